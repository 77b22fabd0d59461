using System.Text.Json;

namespace Wpmec.Sim.Tests;

internal sealed class SearchTests : Sandbox
{
    // With energy to spare and no radio, a device does 500 MHz × 10 ms / 1000 cycles = 5000 bits a slot, so its capacity is a scale of 5.
    private const string LoneCpu = """
        slots: 2000
        access_points: {count: 1, max_wpt_power: 0}
        devices: {count: 1, battery_capacity: 1 kJ, initial_energy: 100%, max_offload_power: 0}
        arrivals: {type: constant, bits: 1000}
        scheduler: myopic
        """;

    [Test]
    public void It_finds_capacities_that_are_known_by_hand_and_does_no_run_twice()
    {
        Write("s.yaml", LoneCpu + "\nsweep: {devices.max_cpu_frequency: [130 MHz, 500 MHz]}");
        string[] command = ["search", "s.yaml", "--vary", "arrivals.scale=0.2..20", "--highest", "--while", "stable", "--json"];
        var points = JsonElement.Parse(Wpmec(command).Succeeded().Output).GetProperty("points").EnumerateArray().ToList();
        var (page, stored) = (Read("results/s-search/report.html"), Stored("results/s-search"));

        Assert.That(points.Select(point => point.GetProperty("value").GetDouble()), Is.EqualTo(new[] { 1.3, 5 }).Within(1).Percent);
        Assert.That(
            points.Select(point => point.GetProperty("high").GetDouble()).Zip([1.3, 5], (high, capacity) => high / capacity),
            Is.All.InRange(1, 1.01)
        );
        Assert.That(points.Select(point => point.GetProperty("steps").GetInt32()), Is.All.AtMost(13));
        Assert.That(
            Table("results/s-search/figures/search.csv").Select(row => row["Highest arrival scale"]),
            Is.EqualTo(Table("results/s-search/search.csv").Select(row => row["value"]))
        );
        Wpmec(command).Succeeded();
        Wpmec("report", "results/s-search").Succeeded();
        Assert.That((Read("results/s-search/report.html"), Stored("results/s-search")), Is.EqualTo((page, stored)));
    }

    [Test]
    public void The_tables_hold_the_runs_that_the_found_value_gives()
    {
        var found = Search(
            LoneCpu + "\nreplications: 2",
            new(Goal.Lowest, null, [Condition.Read("latency_s <= 11 ms")]),
            "devices.max_cpu_frequency=1 MHz..1 GHz"
        );
        var value = found.Search!.Answers[0].Best!.Value;

        Assert.That(value, Is.EqualTo(1e8).Within(1).Percent);
        Assert.That(found.Runs, Has.Count.EqualTo(2));
        Assert.That(found.Runs[0].Metrics.Values, Is.EqualTo(Run(LoneCpu, Invariant($"devices.max_cpu_frequency={value}")).Values));
    }

    [Test]
    public void Each_scheduler_is_tuned_by_its_own_key()
    {
        var found = Search(
            "slots: 600\ndevices: {count: 4}\narrivals: {scale: 0.2}\nsweep: {scheduler.type: [proposed, priced, round-robin]}",
            new(Goal.Highest, null, [Condition.Read("latency_s<=10")]),
            "scheduler.V=100..200",
            "scheduler.target_delay=20ms..40ms"
        );

        Assert.That(
            found.Search!.Answers.Select(answer => (answer.Range?.Key, answer.Best?.Value, answer.Status)),
            Is.EqualTo(
                new (string?, double?, SearchStatus)[]
                {
                    ("scheduler.V", 200, SearchStatus.AtLimit),
                    ("scheduler.target_delay", 0.04, SearchStatus.AtLimit),
                    (null, null, SearchStatus.NoEffect),
                }
            )
        );
        Assert.That(found.Paired, Has.Count.EqualTo(2));
    }

    [Test]
    public void The_scenario_may_need_the_varied_key_and_may_have_swept_it()
    {
        const string Sweep = "sweep: {timing.download_window: [5%, 10%], scheduler.type: [lco, myopic]}\nbaseline: 10%\n";
        var varied = new VariedScenario(
            Write("s.yaml", Sweep + "devices: {result_ratio: 0.1}\nfigures: [{x: timing.download_window, y: idle_j}, {y: spent_j}]"),
            new(),
            ["timing.download_window=1%..50%"]
        );

        Assert.That(varied.Scenario.Axes.Select(axis => axis.Key), Is.EqualTo(new[] { "scheduler.type" }));
        Assert.That((varied.Scenario.Baseline, varied.Scenario.Study.Figures.Single().Y[0]), Is.EqualTo(((0, 0), "spent_j")));
        Assert.That(varied.Scenario.Warnings, Has.One.Contain("the baseline '10%'"));
    }

    [Test]
    public void A_condition_that_never_holds_gives_no_value_and_no_row()
    {
        var found = Search(LoneCpu, new(Goal.Highest, null, [Condition.Read("stable")]), "arrivals.scale=6..9");
        Reports.Report.Write(ResultReader.Read(PathOf("out")), PathOf("out"));

        Assert.That(found.Search!.Answers[0], Has.Property("Best").Null.And.Property("Status").EqualTo(SearchStatus.NeverHolds));
        Assert.That(Table("out/summary.csv"), Is.Empty);
        Assert.That(Read("out/report.html"), Does.Contain("never holds among the 9 values"));
    }

    [Test]
    public void A_count_stays_whole_and_decibels_stay_decibels()
    {
        var question = new SearchQuestion(Goal.Highest, null, [Condition.Read("arrived_bits<=14.5 Mb")]);
        var count = Search(LoneCpu, question, "devices.count=1..40").Search!.Answers[0];
        var noise = Search(LoneCpu, question, "access_points.noise_power=-90 dBm..-30 dBm").Search!.Answers[0];

        Assert.That((count.Low!.Value, count.High!.Value), Is.EqualTo((7, 8)));
        Assert.That(noise.Steps.Select(step => step.Shown), Is.EqualTo(new[] { -90, -75, -60, -45, -30 }));
        Assert.That(noise.Best!.Value, Is.EqualTo(1e-6));
    }

    [Test]
    public void A_count_that_may_be_unlimited_stays_whole()
    {
        // A device that never works keeps as many tasks of 1,000 bits as its buffer holds.
        const string Idle = "slots: 30\ndevices: {count: 1, max_cpu_frequency: 0}\narrivals: {type: constant, bits: 1000}\nscheduler: lco";
        var question = new SearchQuestion(Goal.Lowest, null, [Condition.Read("tasks_dropped<=23")]);
        var count = Search(Idle, question, "devices.buffer_tasks=1..20").Search!.Answers[0];

        Assert.That((count.Low!.Value, count.High!.Value), Is.EqualTo((6, 7)));
    }

    [Test]
    public void A_gain_that_is_searched_in_decibels_is_given_as_a_ratio()
    {
        const string Link = """
            slots: 400
            access_points: {count: 1, max_wpt_power: 1 W}
            devices: {count: 1, max_cpu_frequency: 0, overhead: 1, battery_capacity: 1 J}
            channel: {type: fixed, uplink: 1e-4, downlink: 1e-3}
            arrivals: saturated
            scheduler: equal-share
            """;
        var question = new SearchQuestion(Goal.Lowest, null, [Condition.Read("throughput_bps>=200kb/s")]);
        var steps = Search(Link, question, "channel.uplink=-60dB..-20dB").Search!.Answers[0].Steps;

        Assert.That(Number(Table("out/search.csv").Single()["value"]), Is.EqualTo(2.96e-5).Within(1).Percent);
        Assert.That(steps.Select(step => 10 * Math.Log10(step.Value)), Is.EqualTo(steps.Select(step => step.Shown)).Within(1e-9));
    }

    /// <summary>The CPU does 100 bits a slot, so a burst of a scale up to k has finished after k slots.</summary>
    [Test]
    [Category("Slow")]
    public void A_limit_written_in_other_units_gives_the_same_search()
    {
        var random = new Random(22);
        var limits = Enumerable.Range(0, 5).Select(_ => (Slots: random.Next(3, 13), SlotMs: 0.3m * random.Next(1, 40))).Prepend((9, 1m));
        foreach (var (slots, slotMs) in limits)
        {
            var yaml = Invariant(
                $$"""
                slots: 100
                timing: {slot: {{slotMs}} ms}
                access_points: {count: 1, max_wpt_power: 0}
                devices: {count: 1, battery_capacity: 1 kJ, initial_energy: 100%, max_offload_power: 0, max_cpu_frequency: {{100
                    / slotMs}} MHz}
                channel: fixed
                arrivals: {type: periodic, bits: 100 b, period_slots: 20}
                scheduler: max-weight
                """
            );
            var ms = slots * slotMs;
            FormattableString[] conditions =
            [
                $"<={ms} ms",
                $"<={ms / 1000}",
                $"<={ms * 1000}us",
                $"<={ms / 60_000} min",
                $"<{ms + slotMs} ms",
                $"<={ms + slotMs / 2} ms",
            ];
            var answers = Array.ConvertAll(conditions, limit =>
                Search(
                    yaml,
                    new(Goal.Highest, null, [Condition.Read("delay_p99_s" + Invariant(limit))]),
                    "arrivals.scale=1..15"
                ).Search!.Answers[0]
            );

            Assert.That(
                answers.Select(answer => answer.Steps.Select(step => step.Value)),
                Is.All.EqualTo(answers[0].Steps.Select(step => step.Value))
            );
            Assert.That(answers[0].Best!.Value, Is.EqualTo(slots / 0.99).Within(1).Percent, yaml);
        }
    }

    [Test]
    public void An_amount_is_the_same_number_in_every_unit()
    {
        var random = new Random(22);
        (string Name, Unit Unit, decimal Size)[] units =
        [
            ("min", Unit.Seconds, 60),
            ("h", Unit.Seconds, 3600),
            ("d", Unit.Seconds, 86_400),
            ("mWh", Unit.Joules, 3.6m),
            ("kB", Unit.Bits, 8000),
        ];
        for (var trial = 0; trial < 1000; trial++)
        {
            var (amount, (name, unit, size)) = (random.Next(1, 100_000) / 1000m, units[trial % units.Length]);

            Assert.That(
                Quantity.Read(Invariant($"{amount} {name}")).In(unit),
                Is.EqualTo(Quantity.Read(Invariant($"{amount * size}")).Number)
            );
            Assert.That(
                Quantity.Read(Invariant($"{amount * 3.6m} km/h")).In(Unit.MetresPerSecond),
                Is.EqualTo(Quantity.Read(Invariant($"{amount}")).Number)
            );
        }
    }

    [Test]
    public void Any_threshold_is_bracketed_within_the_tolerance(
        [Values(Goal.Highest, Goal.Lowest)] Goal goal,
        [Values(0.01, 2, -30)] double from
    )
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var threshold = 2 + 8 * random.NextDouble();
            var (search, steps) = Follow(new("key", from, 10), goal, value => goal == Goal.Highest ? (value <= threshold ? -value : null)
                : value >= threshold ? value
                : null);

            Assert.That(threshold, Is.InRange(search.Bracket.Low!.Value, search.Bracket.High!.Value));
            Assert.That(search.Bracket.High / search.Bracket.Low, Is.AtMost(1.01));
            Assert.That((search.IsIrregular, steps <= 15), Is.EqualTo((false, true)));
        }
    }

    [Test]
    public void A_minimum_is_bracketed_inside_the_range_or_at_a_constraint([Values(3.7, 9)] double limit)
    {
        var (search, _) = Follow(new("key", 0, 10), Goal.Minimise, value => value <= limit ? Math.Pow(value - 6.1, 2) : null);

        Assert.That(
            Math.Min(limit, 6.1),
            Is.InRange(search.Bracket.Low!.Value, search.Bracket.High!.Value).And.EqualTo(search.Best!.Value).Within(1).Percent
        );
        Assert.That(search.IsIrregular, Is.False);
    }

    [Test]
    public void A_gap_in_the_condition_and_a_second_valley_are_noticed()
    {
        Assert.That(Follow(new("key", 0, 10), Goal.Highest, value => value is < 2 or (> 4 and < 6) ? -value : null).Search.IsIrregular);
        Assert.That(Follow(new("key", 0, 10), Goal.Minimise, value => Math.Cos(value * 1.25)).Search.IsIrregular);
    }

    [TestCase("arrivals.scale=1", "KEY=FROM..TO")]
    [TestCase("arrivals.scale=2..1", "the lower end first")]
    [TestCase("arrivals.scal=1..2", "did you mean 'scale'")]
    [TestCase("arrivals.scale=-1..2", "--vary: arrivals.scale: -1 is out of range")]
    [TestCase("timing.slot=1 W..2 W", "is for a power")]
    public void A_wrong_range_is_refused(string vary, string message) =>
        Assert.That(
            () => new VariedScenario(Write("s.yaml", LoneCpu), new(), [vary]),
            Throws.TypeOf<InputException>().With.Message.Contain(message)
        );

    [TestCase("latency_s", "a shell needs quotes")]
    [TestCase("latency<=1", "did you mean 'latency_s'")]
    [TestCase("latency<=1 ms", "did you mean 'latency_s'")]
    [TestCase("wait<=1 ms", "A metric of your own has a unit only if its name ends in one")]
    [TestCase("latency_s<=5 mW", "give a time")]
    public void A_wrong_condition_is_refused(string text, string message) =>
        Assert.That(
            () => new SearchQuestion(Goal.Highest, null, [Condition.Read(text)]).CheckMetrics(Load("slots: 1").MetricNames),
            Throws.TypeOf<InputException>().With.Message.Contain(message)
        );

    [TestCase("throughput_bps>=2 Mb/s", 2e6)]
    [TestCase("throughput_bps>2 kbps", 2e3)]
    [TestCase("drop_ratio<5%", 0.05)]
    public void A_limit_has_its_metrics_unit(string text, double limit) => Assert.That(Condition.Read(text).Limit, Is.EqualTo(limit));

    private static (Bracketing Search, int Steps) Follow(SearchRange range, Goal goal, Func<double, double?> cost)
    {
        var (search, steps) = (new Bracketing(range, goal, SearchQuestion.DefaultTolerance), 0);
        for (; search.Next() is [_, ..] values; steps += values.Count)
        {
            values.ForEach(value => search.Add(value, cost(value)));
        }

        return (search, steps);
    }

    private int Stored(string folder) => Directory.GetFiles(PathOf(folder + "/wpmec-store"), "*.json", SearchOption.AllDirectories).Length;

    private StudyResults Search(string yaml, SearchQuestion question, params string[] vary) =>
        new Search(
            new VariedScenario(Write("s.yaml", yaml), new(), vary),
            question,
            ReportSandbox.Runner,
            ResultFolder.Claim(PathOf("out"))
        ).Run();
}
