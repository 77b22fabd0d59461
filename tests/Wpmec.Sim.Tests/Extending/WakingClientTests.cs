using System.Text.Json;

namespace Wpmec.Sim.Tests;

/// <summary>Other programs that place windows and ask to be woken.</summary>
internal sealed class WakingClientTests : Sandbox
{
    private const string Busy = """
        slots: 6
        devices: {count: 2, initial_energy: 50%, result_ratio: 0.1}
        access_points: {count: 2, download_power: 1}
        timing: {downloads: scheduled}
        arrivals: {type: poisson, tasks_per_slot: 3, at: any_time}

        """;

    [Test]
    public void Octave_returns_the_plan_to_the_last_digit()
    {
        ExternalTests.NeedOctave();
        Write(
            "mine.m",
            """
            1;
            function decision = decide(slot)
                decision = slot.plan;
                decision.uploads = decision.uploads([decision.uploads.device] == 2);
                if isempty(slot.causes)
                    part = (1 + slot.slot) / 7;
                    decision.uploads = [2, 1, 1e-4 * part, 0.004, NaN, 0.001];
                    decision.wpt = [1, part, 0.003, 0.006];
                    decision.computes = [1, 1e8 * part, 0.007, 0.002];
                    decision.downloads = [2, 2, part, 0.005];
                    decision.wake_on = {'arrival', 'sent'};
                    decision.wake_at_s = 0.008;
                else
                    assert(slot.now_s > 0 && all(ismember(slot.causes, {'arrival', 'sent', 'time'})));
                end
            end
            wpmec_serve(@decide);
            disp('<said goodbye>');
            """
        );
        Write("octave.yaml", Busy + "scheduler: {type: external, transport: socket, command: [octave-cli, --norc, --no-history, mine.m]}");

        var expected = Observe(Busy + "scheduler: {type: python, id: test}", (slot, decision) =>
        {
            decision.CopyFrom(slot.Plan);
            if (slot.Causes == WakeCauses.None)
            {
                var part = (1 + slot.Index) / 7.0;
                decision.UploadWindows.Add(new(1, 0, 1e-4 * part, 0.004) { StartSeconds = 0.001 });
                decision.WptWindows.Add(new(0, part, 0.003) { StartSeconds = 0.006 });
                decision.ComputeWindows.Add(new(0, 1e8 * part, 0.007) { StartSeconds = 0.002 });
                decision.DownloadWindows.Add(new(1, 1, part, 0.005));
                (decision.WakeOn, decision.WakeAtSeconds) = (WakeCauses.Arrival | WakeCauses.Sent, 0.008);
            }
        });
        var outcome = Wpmec("run", "octave.yaml", "--json", "--no-report").Exited(0, "<said goodbye>");
        Assert.That(outcome.Fingerprints.Single(), Is.EqualTo(expected.Metrics.Fingerprint));
    }

    [Test]
    public void A_json_client_sees_the_time_the_causes_and_the_plan()
    {
        var slots = Serve(
                hasLayout: true,
                """{"wpt": {"ap": 1, "power_w": 2, "duration_s": 0.003, "start_s": 0.006}, "wake_at_s": 0.005}"""
            )
            .Succeeded()
            .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)[1..]
            .Select(line => JsonElement.Parse(line))
            .ToList();

        Assert.That(
            slots.Select(slot => $"{slot.GetProperty("now_s")} {slot.GetProperty("causes")}"),
            Is.EqualTo(["0 []", "0.005 [\"time\"]"])
        );
        Assert.That(
            slots[1].GetProperty("plan").GetProperty("wpt").GetRawText(),
            Is.EqualTo("""[{"ap":1,"power_w":2,"duration_s":0.003,"start_s":0.006}]""")
        );
    }

    [Test]
    public void Only_a_client_of_protocol_1_may_have_unknown_keys_in_a_record_and_it_cannot_be_woken()
    {
        const string Misspelt = """{"wpt": [{"ap": 1, "power_w": 2, "duration_s": 0.003, "start": 0.006}]}""";

        Serve(hasLayout: true, Misspelt).Exited(2, "\"start\"", "in wpt; each has only ap, power_w, duration_s, start_s");
        Assert.That(Serve(hasLayout: false, Misspelt).Succeeded().Output, Does.Contain("\"slot\":1").And.Not.Contain("now_s"));
        Serve(hasLayout: false, """{"wake_on": ["arrival"]}""").Exited(2, "asked to be woken", "layout");
    }

    [Test]
    public void The_reacting_starter_is_quicker_when_it_reacts()
    {
        Environment["WPMEC_PYTHON"] = Needs.Python();
        Wpmec("new", "reacting-scheduler", "mine").Succeeded();
        Wpmec("run", "mine/scenario.yaml", "--set", "slots=200", "--set", "replications=1", "--out", "out", "--no-report").Succeeded();

        // A task waits half a slot for the next regular call, on average.
        var delays = Table("out/runs.csv").ConvertAll(run => Number(run["delay_mean_s"]));
        Assert.That(delays[0] - delays[1], Is.InRange(0.003, 0.007));
    }

    private Outcome Serve(bool hasLayout, string decision) =>
        Shell.Finish(
            StartWpmec("serve", Write("s.yaml", Busy)),
            $"{{\"type\": \"reset\", \"layout\": {(hasLayout ? "true" : "false")}}}\n{decision}\n"
        );
}
