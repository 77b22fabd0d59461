namespace Wpmec.Sim.Tests;

internal sealed class ScenarioErrorTests : Sandbox
{
    [Test]
    public void Every_error_is_named_at_its_line_in_one_pass()
    {
        var errors = Refusal(
            "slots: 10\nslots: 20\nseed:\ntiming:\n\tslot: 3 W\nnetwork: {bandwidth: .nan}\nharvester: {efficiency: 2}\nsheduler: lco\nchannel: rayleih\narrivals: {min: 3 kb}"
        );
        string[] expected =
        [
            "s.yaml:2:1: duplicate key 'slots', first given at line 1",
            "s.yaml:3:6: seed: the value is empty",
            "s.yaml:5:1: a tab indents this line",
            "s.yaml:5:9: timing.slot: 'W' is for a power; give a time",
            "s.yaml:6:22: network.bandwidth: '.nan' is not allowed here",
            "s.yaml:7:25: harvester.efficiency: 2 is out of range; it must be at least 0 and at most 1",
            "s.yaml:8:1: unknown key 'sheduler'; did you mean 'scheduler'?",
            "s.yaml:9:10: unknown channel type 'rayleih'; did you mean 'rayleigh'?",
        ];

        Assert.That(errors.Zip(expected, (error, start) => error[..Math.Min(error.Length, start.Length)]), Is.EqualTo(expected));
    }

    [TestCase("arrivals:\n  scale: 1,5", "2:10", "ambiguous")]
    [TestCase("arrivals: {scale: 1,5}", "1:19", "'1,5' is ambiguous")]
    [TestCase("sweep: {arrivals.scale: [0,5, 0,75]}", "1:26", "'0,5' is ambiguous")]
    [TestCase("slots: 10 000", "1:8", "ambiguous")]
    [TestCase("slots: 1.5", "1:8", "not a whole number")]
    [TestCase("scheduler: {V: 1e999}", "1:16", "beyond double precision")]
    [TestCase("network: {bandwidth: 1 mhz}", "1:22", "m and M")]
    [TestCase("devices: {battery_capacity: 220 mAh}", "1:29", "add the voltage")]
    [TestCase("devices: {result_ratio: 0.1}", "1:25", "timing.download_window")]
    [TestCase("devices: {initial_energy: 1 J}", "1:27", "at most the battery_capacity of 2 mJ")]
    [TestCase("devices: {count: 3, positions: [[1, 1]]}", "1:18", "there are 1 positions")]
    [TestCase("devices: {count: 0}", "1:18", "from 1 to 100000")]
    [TestCase("devices: [{arrivals: {min: 3 kb}}]", "1:28", "min must be at most max")]
    [TestCase("timing: {decision_delay: 6 ms, download_window: 4 ms}", "1:26", "no radio time")]
    [TestCase("slots: 5\nwarmup: 5", "2:9", "none to measure")]
    [TestCase("channel: trace", "1:10", "channel.file is missing")]
    [TestCase("scheduler: {type: lco, placeholders: no}", "1:24", "unknown key 'placeholders' for scheduler 'lco'")]
    [TestCase("scheduler: {type: external, command: python my.py}", "1:38", "as a list")]
    [TestCase("network: {area: [10, 10}", "1:", "bracket")]
    [TestCase("a: &a [*a]", "1:8", "no finished anchor")]
    [TestCase("slots: 1\n---\nslots: 2", "3:1", "second document")]
    [TestCase("version: 2\nnew_key: 1", "1:10", "a later version needs a later wpmec")]
    [TestCase("extends: s.yaml", "1:10", "circle")]
    [TestCase("sweep: {scheduler.W: [1]}", "1:9", "unknown key 'W'")]
    [TestCase("sweep: {slots: {from: 5, to: 1, step: 1}}", "1:16", "the step must lead")]
    [TestCase("sweep: {timing.slot: [10 ms, 0.01]}", "1:30", "comes twice")]
    [TestCase("sweep: {scheduler: [lco, fo]}\nbaseline: lc", "2:11", "did you mean 'lco'?")]
    [TestCase("sweep: {timing.slot: {from: 10 ms, to: 50 ms, step: 10}}", "1:22", "longer than the whole range")]
    [TestCase("scheduler: {type: external, command: [a], parameters: {b: [20 uJ]}}", "1:55", "'20 uJ' has a unit")]
    [TestCase("timing: {slot: ms}", "1:16", "as in 1 ms")]
    [TestCase("slots: 10^4", "1:8", "no arithmetic")]
    [TestCase("channel: {file: \"C:\\Users\\g.csv\"}", "1:", "backslash")]
    [TestCase("figures: [{y: latency}]", "1:15", "did you mean 'latency_s'?")]
    public void A_mistake_is_named_with_its_place_and_cause(string yaml, string place, string cause) =>
        Assert.That(Refusal(yaml), Has.Some.StartWith($"s.yaml:{place}").And.Some.Contain(cause));

    [Test]
    public void A_baseline_may_lie_in_the_middle_of_a_long_axis() =>
        Assert.That(Load("baseline: 0.25\nsweep: {timing.slot: {from: 1 ms, to: 500 ms, step: 1 ms}}").Baseline, Is.EqualTo((0, 249)));

    private static IEnumerable<TestCaseData> Runaways()
    {
        var bomb =
            "x-0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
            + string.Concat(
                Enumerable.Range(1, 20).Select(k => $"x-{k}: &a{k} [{string.Join(", ", Enumerable.Repeat($"*a{k - 1}", 9))}]\n")
            );
        (string Limit, string Yaml)[] cases =
        [
            ("characters", new string('#', 5_000_000)),
            ("deep", "a: " + new string('[', 1_000_000)),
            ("aliases", bomb),
            ("keys", string.Concat(Enumerable.Range(0, 100_000).Select(k => $"k{k}: 1\n"))),
            ("devices × access points", "devices: {count: 1e5}\naccess_points: {count: 1e4}"),
            ("at most 1e9", "slots: 1e12"),
            ("200000 values", "sweep: {scheduler.V: {from: 1, to: 1e15, step: 1}}"),
            ("200000 points", "sweep: {scheduler.V: {from: 1, to: 1000, step: 1}, slots: {from: 1, to: 1000, step: 1}}"),
            ("did you mean 'lco'", "baseline: lc\nsweep: {scheduler: [fo, lco], seed: {from: 1, to: 1e5, step: 1}}"),
            ("none to measure", "sweep: {warmup: {from: 1, to: 400, step: 1}, slots: {from: 899, to: 400, step: -1}}"),
            ("1000000 runs", "replications: 1e6\nsweep: {slots: [1, 2]}"),
        ];
        return cases.Select(one => new TestCaseData(one.Yaml, one.Limit).SetArgDisplayNames(one.Limit));
    }

    [TestCaseSource(nameof(Runaways))]
    public void A_runaway_file_is_refused_in_a_small_heap(string yaml, string limit)
    {
        Environment["DOTNET_GCHeapHardLimit"] = "0x8000000";

        Wpmec("run", Write("s.yaml", yaml)).Exited(2, "s.yaml:", limit);
        Assert.That(Directory.GetDirectories(Folder), Is.Empty);
    }

    [Test]
    public void Extends_has_a_limit_of_depth()
    {
        Enumerable.Range(0, 20).ToList().ForEach(k => Write($"{k}.yaml", $"extends: {k + 1}.yaml"));

        Assert.That(Refusal("extends: 0.yaml").Single(), Does.Contain("more than 16 files deep"));
    }

    [TestCase("run", "Required argument missing")]
    [TestCase("rnu s.yaml", "did you mean 'run'?")]
    [TestCase("run s.yaml --recrod slots", "did you mean '--record'?")]
    [TestCase("run s.yaml --record slot", "did you mean 'slots'?")]
    [TestCase("run s.yaml --jobs 0", "at least 1")]
    [TestCase("run s.yaml --shard 3/2", "--shard takes I/N")]
    [TestCase("run s.yaml --no-wait", "needs --executor slurm")]
    [TestCase("run s.yaml --set slots", "--set:1:1: 'slots' is not KEY=VALUE")]
    [TestCase("run s.yaml --set seed=1 --set slots=-1", "--set:2:7: slots: -1 is out of range")]
    [TestCase("run missing.yaml", "there is no scenario file missing.yaml")]
    [TestCase("plugins propsed", "did you mean 'proposed'?")]
    [TestCase("report .", "not a finished result folder")]
    [TestCase("check scheduler.py", "check the scenario")]
    [TestCase("new schedular x", "did you mean 'scheduler'?")]
    public void A_wrong_command_line_exits_with_two(string line, string message)
    {
        Write("s.yaml", "");

        Assert.That(Wpmec(line.Split(' ')).Exited(2, message).Output, Is.Empty);
    }
}
