using System.Text.RegularExpressions;

namespace Wpmec.Sim.Tests;

/// <summary>The starters of <c>wpmec new --from</c> are a second implementation of the paper's schedulers, and check the tuned ones.</summary>
internal sealed partial class StarterTests : Sandbox
{
    private const double Tolerance = 1e-9;

    private static readonly string[] Sources = ["proposed", "lco", "fo", "myopic"];

    private readonly HashSet<string> seen = [];

    [Test]
    [Category("Slow")]
    public void A_starter_decides_as_the_tuned_scheduler(
        [Values("scheduler", "python-scheduler")] string kind,
        [ValueSource(nameof(Sources))] string source
    )
    {
        var isPython = kind == "python-scheduler";
        var python = isPython ? System.Text.Json.JsonSerializer.Serialize(Needs.Python()) : "";
        Wpmec("new", kind, "copy", "--from", source).Succeeded();
        var random = new Random(12);
        seen.Clear();

        for (var k = 0; k < (isPython ? 10 : 100); k++)
        {
            // The first is the paper's network, where many devices compete for each access point.
            var yaml = k == 0 ? "slots: 150\ndevices: {initial_energy: 5%}" : SchedulerLine().Replace(RandomScenarios.Next(random), "");
            var options = RandomOptions(random, source);
            string[] overrides = isPython ? ["harvester=linear"] : [];
            var copy = isPython
                ? $"scheduler: {{type: external, command: [{python}, copy/algorithm.py], parameters: {{{options}}}}}"
                : $"scheduler: {{type: copy, {options}}}\nplugins: [copy/Scheduler.cs]";
            Compare(
                Settings($"{yaml}\nscheduler: {{type: {source}, {options}}}", overrides),
                Settings($"{yaml}\n{copy}", overrides),
                $"{yaml}\n{copy}"
            );
        }

        string[] expected = source switch
        {
            "lco" => ["wpt", "no wpt", "cpu"],
            "fo" => ["wpt", "no wpt", "several uploads"],
            _ => ["wpt", "no wpt", "cpu", "several uploads", "split"],
        };
        Assert.That(seen, Is.EquivalentTo(expected), "The scenarios must reach every step.");
    }

    [TestCase("scheduler", "proposed")]
    [TestCase("python-scheduler", "LCO")]
    public void Its_scenario_compares_it_with_the_bundled_one(string kind, string source)
    {
        Environment["WPMEC_PYTHON"] = kind == "python-scheduler" ? Needs.Python() : "";
        Wpmec("new", kind, "my idéa", "--from", source).Succeeded();

        Wpmec("run", "my idéa", "--set", "slots=200", "--set", "replications=1", "--out", "out", "--no-report").Succeeded();

        var runs = Table("out/runs.csv");
        Assert.That(runs, Has.Count.EqualTo(2));
        Assert.That(runs[0].Values, Does.Contain(source.ToLowerInvariant()));
        Assert.That(runs[1].Values, Does.Contain("my-idéa"));
        Assert.That(Number(runs[1]["local_bits"]), Is.Positive.And.EqualTo(Number(runs[0]["local_bits"])).Within(1e-4).Percent);
    }

    [Test]
    public void The_Python_starter_refuses_a_harvester_that_it_cannot_see()
    {
        Environment["WPMEC_PYTHON"] = Needs.Python();
        Wpmec("new", "python-scheduler", "copy", "--from", "lco").Succeeded();

        Wpmec("run", "copy", "--set", "harvester=logistic", "--set", "replications=1").Exited(1, "needs linear harvesters");
    }

    [TestCase("channel", "lco", "--from is for the kinds scheduler and python-scheduler, not for 'channel'")]
    [TestCase("scheduler", "priced", "--from has no starter for 'priced'; it takes proposed, lco, fo, myopic")]
    public void A_wrong_source_is_refused_and_nothing_is_written(string kind, string source, string message)
    {
        Wpmec("new", kind, "copy", "--from", source).Exited(2, message);

        Assert.That(PathOf("copy"), Does.Not.Exist);
    }

    private static string RandomOptions(Random random, string source) =>
        Invariant($"V: {random.LogUniform(0.1, 1e4)}, battery_weight: {random.LogUniform(1e7, 1e12)}")
        + (source == "myopic" ? "" : Invariant($", queue_weight: {random.LogUniform(1e-7, 1e-3)}"))
        + (source == "proposed" ? Invariant($", alpha: {random.Pick(0, 3e-4, 0.05)}, r: {random.Pick(0, 50)}") : "");

    /// <summary>Both see every slot of the tuned scheduler's run, so that a difference in rounding cannot grow.</summary>
    private void Compare(RunSettings tunedSettings, RunSettings starterSettings, string scenario)
    {
        var tuned = new RunBuilder(tunedSettings, tunedSettings.Seed).BuildScheduler().Model;
        var starter = new RunBuilder(starterSettings, starterSettings.Seed).BuildScheduler().Model;
        using var child = starter as IDisposable;
        var differences = new List<string>();
        _ = new Observed(tunedSettings, (slot, decision) =>
        {
            var copied = new Decision(slot.Network.Devices.Count);
            tuned.Decide(slot, decision);
            starter.Decide(slot, copied);
            differences.AddRange(Differences(slot, decision, copied).Select(what => $"slot {slot.Index}: {what}"));
            Note(slot, decision);
        });
        Assert.That(differences, Is.Empty, scenario);
    }

    private static IEnumerable<string> Differences(Slot slot, Decision tuned, Decision copied)
    {
        if (!tuned.Wpt.SequenceEqual(copied.Wpt))
        {
            yield return "WPT";
        }

        for (var i = 0; i < slot.Network.Devices.Count; i++)
        {
            if (!(Math.Abs(tuned.CpuHertz[i] - copied.CpuHertz[i]) <= Tolerance * tuned.CpuHertz[i]))
            {
                yield return $"device {i} runs at {copied.CpuHertz[i]} Hz, not {tuned.CpuHertz[i]}";
            }

            // A power is what the CPU leaves of the battery, so its rounding error scales with the battery.
            var (expected, actual) = (UploadOf(tuned, i), UploadOf(copied, i));
            if (
                actual with { Watts = expected.Watts } != expected
                || !(Math.Abs(actual.Watts - expected.Watts) * expected.Seconds <= Tolerance * slot.BatteryJoules[i])
            )
            {
                yield return $"{actual}, not {expected}";
            }
        }
    }

    private static UploadWindow UploadOf(Decision decision, int device) =>
        decision.Uploads.ToArray().SingleOrDefault(upload => upload.Device == device);

    private void Note(Slot slot, Decision decision)
    {
        (string Step, bool IsTaken)[] steps =
        [
            (decision.Wpt.IsEmpty ? "no wpt" : "wpt", true),
            ("cpu", decision.CpuHertz.ContainsAnyExcept(0)),
            ("several uploads", decision.Uploads.Length > 1),
            ("split", decision.Uploads.ToArray().Any(IsSplit)),
        ];
        seen.UnionWith(steps.Where(step => step.IsTaken).Select(step => step.Step));

        bool IsSplit(UploadWindow upload)
        {
            var (network, i) = (slot.Network, upload.Device);
            var cpuJoules = Physics.CpuJoules(network.Devices[i], decision.CpuHertz[i], network.Timing.ComputeSeconds);
            return cpuJoules > 0 && cpuJoules + upload.Watts * upload.Seconds > (1 - Tolerance) * slot.BatteryJoules[i];
        }
    }

    [GeneratedRegex("^scheduler:.*", RegexOptions.Multiline)]
    private static partial Regex SchedulerLine();
}
