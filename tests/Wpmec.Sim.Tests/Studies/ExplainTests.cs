using System.IO.Compression;
using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Tests;

internal sealed class ExplainTests : StudySandbox
{
    /// <summary>Two devices with a constant load, whose decisions are a trace.</summary>
    private const string Traced = """
        slots: 4
        devices: {count: 2, initial_energy: 1 mJ}
        access_points: {count: 1}
        arrivals: {type: constant, bits: 1000}
        scheduler: {type: trace, file: d.csv}
        """;

    private const string Decisions = """
        slot,action,device,ap,frequency,power,duration
        0,compute,0,,0,,
        2,compute,1,,5e7,,
        2,wpt,,0,,2,0.004
        3,compute,0,,0,,
        """;

    [Test]
    public void A_slot_is_told_with_the_numbers_of_the_closed_forms()
    {
        Write("d.csv", Decisions);
        RunStudy(Traced);
        var before = Contents("out");

        var text = Explain(run: 0, slot: 2);

        // 50 MHz for 10 ms at 1000 cycles a bit is 500 bit, and costs 1e-28 · f³ · t = 125 nJ. 2 W for 4 ms is 8 mJ.
        Assert.That(text, Does.Match(@"\n  1 +2 kbit +1 mJ +1 kbit "));
        Assert.That(
            text,
            Does.Contain("wpt: ap 0, power 2 W, duration 4 ms\n  compute: device 1, frequency 50 MHz\n  Nothing for device 0.")
        );
        Assert.That(text, Does.Contain("From 0 s to 4 ms, access point 0 sent power, which cost 8 mJ."));
        Assert.That(text, Does.Contain("From 0 s to 10 ms, device 1 computed 500 bit with 125 nJ."));
        Assert.That(text, Does.Match(@"\n  1 +1 kbit +500 bit +0 bit .* 125 nJ +2.5 kbit "));
        Assert.That(text, Does.Not.Contain("warning"));
        Assert.That(Explain(run: 0, slot: 2, device: 0), Does.Contain("Nothing for device 0.").And.Not.Contain("device 1"));
        Assert.That(Contents("out"), Is.EqualTo(before));
    }

    [Test]
    public void Every_call_and_event_of_a_woken_scheduler_is_told()
    {
        var reacting = Repository.PathOf("scenarios/timing/reaction-delay.yaml").Replace('\\', '/');
        RunStudy(
            $"extends: '{reacting}'",
            [
                "sweep={}",
                "scheduler.react=true",
                "figures=[]",
                "baseline=null",
                "replications=1",
                "slots=12",
                "warmup=0",
                "record=[events]",
                "timing.decision_delay=1 ms",
            ]
        );
        var events = Table("out/runs/0/events.csv").Where(row => row["event"] != "battery").ToLookup(row => row["slot"]);
        var busiest = events.MaxBy(slot => slot.Count(row => row["cause"] != ""))!;

        var lines = Explain(run: 0, slot: (long)Number(busiest.Key), verifies: true).Split('\n');

        Assert.That(
            lines.Count(line => line.Contains(" was woken at ")),
            Is.EqualTo(busiest.Count(row => row["cause"] != "")).And.Positive
        );
        Assert.That(
            lines.Count(line => line.StartsWith("  At ", StringComparison.Ordinal) || line.StartsWith("  From ", StringComparison.Ordinal)),
            Is.EqualTo(busiest.Count())
        );
        Assert.That(lines, Has.Some.EqualTo("  plan:").And.Some.Contains("gives the results that the folder holds"));
    }

    [Test]
    public void Fields_and_events_that_it_does_not_know_are_shown()
    {
        var network = new RunBuilder(Settings("devices: {count: 2}"), seed: 1).Network;
        var heat = new Field<Slot>("heat_k", "K", "") { Shape = [Dimension.Device] };
        var thrust = new Field<Decision>("thrust", "W", "") { Shape = [Dimension.Device] };
        network.Fields = network.Fields.With(heat).With(thrust);
        var (slot, decision, wording) = (new Slot(network), new Decision(2), new FieldWording(network, device: 1));
        (heat.In(slot, network)[1], thrust.In(decision, network)[1]) = (300, 0.25);

        Assert.That(wording.Seen(slot), Has.Some.EndsWith("heat_k").And.Some.EndsWith("300 K"));
        Assert.That(wording.Decided(decision), Is.EqualTo((string[])["thrust: device 1, thrust 250 mW"]));
        Assert.That(EventWording.Of(new PhaseRecord((Phase)99, 0, 0, Device: 1, Joules: 2)), Is.EqualTo("At 0 s, 99, device 1, 2 J."));
    }

    [Test]
    public void Changed_inputs_are_named_and_verifying_finds_the_difference()
    {
        Write("d.csv", Decisions);
        RunStudy(Traced);
        Write("d.csv", Decisions.Replace("5e7", "6e7"));
        Assert.That(Explain(run: 0, slot: 1), Does.Match("warning: .*d.csv is no longer").And.Contain("--verify"));
        Assert.That(
            Explain(run: 0, slot: 1, verifies: true),
            Does.Contain("not the run that the folder holds: its local_bits is 600, and was 500")
        );

        Write("d.csv", Decisions);
        Write("out/scenario.yaml", Read("out/scenario.yaml").Replace("seed: 1", "seed: 2"));
        Assert.That(Explain(run: 0, slot: 1), Does.Contain("scenario.yaml has been edited"));

        File.Delete(PathOf("d.csv"));
        Assert.That(
            () => Explain(run: 0, slot: 1),
            Throws.TypeOf<InputException>().With.Message.Match("cannot be done again.*\n.*there is no file")
        );
    }

    [TestCase(1, 0, null, "has the runs 0 to 0")]
    [TestCase(-1, 0, null, "there is no run -1")]
    [TestCase(0, 4, null, "the run has the slots 0 to 3")]
    [TestCase(0, -1, null, "there is no slot -1")]
    [TestCase(0, 0, 2, "the run has the devices 0 to 1")]
    public void What_the_folder_does_not_have_is_refused(int run, long slot, int? device, string message)
    {
        RunStudy("slots: 4\ndevices: {count: 2}");
        Assert.That(() => Explain(run, slot, device), Throws.TypeOf<InputException>().With.Message.Contains(message));
    }

    [Test]
    public void A_folder_of_release_1_is_explained()
    {
        var past = new PastRun(Repository.PathOf("tests/fixtures/format-1/results"), run: 1, new LoadOptions());

        var text = new Explainer(past, slot: 2, device: null) { Verifies = true }.Explain(default);

        Assert.That(text, Does.Contain("warning: wpmec 1.0.0 wrote the folder").And.Contain("placeholder_bits"));
        Assert.That(text, Does.EndWith("it gives the results that the folder holds."));
    }

    [Test]
    public void A_run_of_release_2_is_verified_against_that_releases_results()
    {
        RunStudy(File.ReadAllText(Repository.PathOf("tests/fixtures/pinned/edf-deadlines-redrawn.yaml")));
        using var pinned = ZipFile.OpenRead(Repository.PathOf("tests/fixtures/pinned/results.zip"));
        pinned.GetEntry("edf-deadlines-redrawn/runs.csv")!.ExtractToFile(PathOf("out/runs.csv"), overwrite: true);
        Write("out/manifest.json", Read("out/manifest.json").Replace(Manifest.PlanKey, "unknown"));

        Assert.That(
            Explain(run: 0, slot: 3, verifies: true),
            Does.Contain("an earlier build of wpmec").And.EndWith("it gives the results that the folder holds.")
        );
    }

    [Test]
    [Category("Slow")]
    public void Outside_code_and_searches_are_refused()
    {
        RunStudy("slots: 2\nscheduler: {type: external, command: [no-such-program]}");
        Wpmec("explain", "out", "--run", "0", "--slot", "0", "--no-outside-code").Exited(2, "--no-outside-code refuses");
        Wpmec("explain", "out", "--run", "0", "--slot", "1.5").Exited(2, "--slot takes a whole number");

        Write("out/manifest.json", Read("out/manifest.json").Replace("\"figures\"", "\"search\": {}, \"figures\""));
        Wpmec("explain", "out", "--run", "0", "--slot", "0").Exited(2, "holds a search");
    }

    private List<string> Contents(string folder) =>
        [
            .. Directory
                .GetFileSystemEntries(PathOf(folder), "*", SearchOption.AllDirectories)
                .Select(path => $"{path} {File.GetLastWriteTimeUtc(path).Ticks}")
                .Order(),
        ];
}
