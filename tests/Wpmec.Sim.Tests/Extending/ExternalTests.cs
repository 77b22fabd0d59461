using System.Diagnostics;
using System.Text.Json;

namespace Wpmec.Sim.Tests;

internal sealed class ExternalTests : Sandbox
{
    private const string Opening = """
        import json, os, struct, subprocess, sys, time
        open("pids", "w").write(str(os.getpid()))
        def say(**message): print(json.dumps(message), flush=True)
        def ready(**more): input(); say(**{"type": "ready", "protocol": 1, **more})

        """;

    [TestCase("sys.exit(3)", "exited with code 3")]
    [TestCase("ready(); input(); say(); input(); raise ValueError('my own words')", "my own words")]
    [TestCase(
        "ready(); open('pids', 'a').write(f' {subprocess.Popen([sys.executable, \"-c\", \"import time; time.sleep(999)\"]).pid}'); time.sleep(999)",
        "did not answer within the timeout of 4 s"
    )]
    [TestCase("print('garbage', flush=True); time.sleep(999)", "sent 'garbage', which is not a JSON object")]
    [TestCase("ready(); input(); print('x' * 9999999, flush=True); time.sleep(999)", "without a message")]
    [TestCase("ready(protocol=2); time.sleep(999)", "speaks protocol 2")]
    [TestCase("ready(); input(); say(cpu_hz=[1, 2]); time.sleep(999)", "sent 2 values in cpu_hz; there are 30 devices")]
    [TestCase("ready(); input(); say(cpu=0); time.sleep(999)", "a decision has cpu_hz, wpt, uploads")]
    [TestCase("ready(encoding='binary'); os.write(1, struct.pack('<IId', 3, 8, 0)); time.sleep(999)", "sent a decision of 8 bytes")]
    [TestCase("ready(encoding='binary'); os.write(1, b'what is this'); time.sleep(999)", "sent a frame of kind")]
    [Category("Slow")]
    public void A_child_that_goes_wrong_gets_a_specific_error_and_is_gone_afterwards(string script, string message)
    {
        Prepare(script);

        Wpmec("run", "s.yaml").Exited(1, "scheduler 'external', slot ", message);
        Assert.That(Read("pids").Split(' ').Where(IsAlive), Is.Empty);
    }

    [Test]
    public void Json_lines_carry_the_state_and_arguments_pass_through_no_shell()
    {
        Prepare(
            """
            print("a banner", flush=True)
            start = json.loads(input()); say(type="ready", protocol=1)
            while (slot := json.loads(input()))["type"] == "slot":
                say(wpt={"ap": 4, "power_w": start["parameters"]["watts"], "duration_s": start["network"]["radio_s"]}, uploads=[])
                last = slot
            json.dump([sys.argv[1], last["previous_energy_j"], last["downlink"][29][3]], open("seen", "w"))
            """
        );

        Wpmec("run", "s.yaml").Exited(0, "a banner");
        var seen = JsonElement.Parse(Read("seen"));
        Assert.That(
            (seen[0].GetString(), seen[1].GetDouble(), seen[2].GetDouble()),
            Is.EqualTo(("a b; $(x) *", 0.02, Observe("slots: 3").Gains[2].Downlink[3 * 30 + 29]))
        );
    }

    [Test]
    [Category("Slow")]
    public void An_unrelated_script_changes_nothing_and_an_edit_in_mid_run_fails_the_run()
    {
        Prepare("ready()\nwhile 'slot' in json.loads(input()): say()");
        Wpmec("run", "s.yaml").Succeeded();
        Write("plots.py", "print(1)");
        Wpmec("run", "s.yaml").Exited(0, "0 of 1 runs to do");

        Prepare("open(__file__, 'a').write(' '); ready()\nwhile 'slot' in json.loads(input()): say()");
        Wpmec("run", "s.yaml").Exited(1, "child.py changed while the sweep was running");
    }

    [Test]
    public void Validate_never_starts_a_command()
    {
        Prepare("");

        Wpmec("validate", "s.yaml").Succeeded();
        Assert.That(PathOf("pids"), Does.Not.Exist);
    }

    [Test]
    public void A_missing_program_is_named() =>
        Wpmec("run", Write("s.yaml", "scheduler: {type: external, command: [no-such-program]}"))
            .Exited(1, "[no-such-program] cannot be started");

    [Test]
    public void A_program_that_never_calls_the_socket_is_told_how()
    {
        Prepare("time.sleep(999)");

        Wpmec("run", "s.yaml", "--set", "scheduler={transport: socket, timeout: 0.2 s}").Exited(1, "connects to WPMEC_PORT");
    }

    [Test]
    public void The_matlab_helper_carries_a_decision_exactly_and_leaves_the_streams_alone()
    {
        NeedOctave();
        Write(
            "mine.m",
            """
            disp('{"a banner": 1}');
            wpmec_serve(@(slot) struct('cpu_hz', [1e7 / 3; 0; 0], 'wpt', [1, pi / 3, 0.01], 'uploads', [3, 2, 1e-3 / 7, 0.002; 2, 2, 1e-4, 0.003]));
            """
        );
        const string System = "slots: 3\ndevices: {count: 3, initial_energy: 100%}\naccess_points: {count: 2}\n";
        Write(
            "octave.yaml",
            System + "scheduler: {type: external, transport: socket, command: [octave-cli, --norc, --no-history, mine.m]}"
        );

        var expected = Observe(System, (_, decision) =>
        {
            decision.CpuHertz[0] = 1e7 / 3;
            decision.TransferPower(0, Math.PI / 3, 0.01);
            decision.Upload(2, 1, 1e-3 / 7, 0.002);
            decision.Upload(1, 1, 1e-4, 0.003);
        });
        var outcome = Wpmec("run", "octave.yaml", "--json", "--no-report").Exited(0, "a banner");
        Assert.That(outcome.Fingerprints.Single(), Is.EqualTo(expected.Metrics.Fingerprint));
    }

    [Test]
    public void Serve_speaks_json_lines_and_survives_a_broken_decision()
    {
        const string Reset = "{\"type\": \"reset\", \"seed\": 2}\n";
        var outcome = Shell
            .Finish(
                StartWpmec("serve", "--set", "slots=1", "--set", "devices.count=1"),
                Reset + "{\"cpu_hz\": 1e8}\n" + Reset + Reset + "{}\n"
            )
            .Succeeded();
        var types = outcome
            .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonElement.Parse(line).GetProperty("type").GetString());

        Assert.That(string.Join(' ', types), Is.EqualTo("start slot error start slot start slot slot end"));
    }

    [Test]
    public void The_matlab_helper_reads_infinite_parameters_and_refuses_complex_decisions()
    {
        NeedOctave();
        Write(
            "mine.m",
            "wpmec_serve(@(slot) struct('cpu_hz', fprintf(2, '<%g %g %s>', slot.parameters.limits, slot.parameters.word) * 1i));"
        );
        Write(
            "s.yaml",
            """
            devices: {count: 1}
            scheduler:
              type: external
              transport: socket
              command: [octave-cli, --norc, --no-history, mine.m]
              parameters: {word: 'a":1e999\', limits: [.inf, -.inf]}
            """
        );

        Wpmec("run", "s.yaml", "--no-report").Exited(1, "<Inf -Inf a\":1e999\\>", "cpu_hz has complex values");
    }

    public static void NeedOctave()
    {
        var loading = Shell.Run(Needs.Program("octave-cli"), ["--norc", "--eval", "pkg load instrument-control"], Repository.Root);
        Needs.Require(loading.Code == 0 ? "" : null, "Octave's package instrument-control");
    }

    private static bool IsAlive(string id)
    {
        try
        {
            using var process = Process.GetProcessById((int)Number(id));

            // An orphan that nobody has reaped yet is dead all the same.
            return !process.HasExited && !(OperatingSystem.IsLinux() && File.ReadAllText($"/proc/{id}/stat").Contains(") Z "));
        }
        catch (Exception exception) when (exception is ArgumentException or IOException)
        {
            return false;
        }
    }

    private void Prepare(string script)
    {
        Environment["WPMEC_PYTHON"] = Needs.Python();
        Write("child.py", Opening + script);
        Write(
            "s.yaml",
            "slots: 3\nscheduler: {type: external, command: [python3, child.py, 'a b; $(x) *'], timeout: 4 s, parameters: {watts: 2}}"
        );
    }
}
