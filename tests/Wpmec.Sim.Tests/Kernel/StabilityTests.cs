namespace Wpmec.Sim.Tests;

internal sealed class StabilityTests : Sandbox
{
    // The CPU carries 1,000 bits a slot, and never lacks energy.
    private const string OneCpu = """
        access_points: {count: 1}
        devices: {count: 1, max_cpu_frequency: 100 MHz, max_offload_power: 0, positions: [[5, 6]]}
        scheduler: max-weight

        """;

    [TestCase(1040, 10_000, Stability.Unstable)]
    [TestCase(1040, 100_000, Stability.Unstable)]
    [TestCase(1005, 200, Stability.Unstable)]
    [TestCase(1001, 200, Stability.Unclear)]
    [TestCase(1000, 10_000, Stability.Stable)]
    [TestCase(2000, 63, Stability.Unclear)]
    public void A_steady_load_is_held_to_the_capacity(int bits, int slots, Stability expected)
    {
        var run = Run(OneCpu + $"slots: {slots}\narrivals: {{type: constant, bits: {bits}}}");

        Assert.That((run.Stability, run[Metric.UnstableDevices]), Is.EqualTo((expected, expected == Stability.Unstable ? 1 : 0)));
    }

    [TestCase("{type: uniform, scale: 0.68}", 1000)]
    [TestCase("{type: uniform, scale: 0.68}", 10_000)]
    [TestCase("{type: exponential, scale: 0.68}", 4000)]
    [TestCase("{type: periodic, bits: 102_000, period_slots: 100}", 1000)]
    public void An_overload_of_two_percent_is_never_stable(string arrivals, int slots) =>
        Assert.That(Verdicts(OneCpu + $"slots: {slots}\nreplications: 200\narrivals: {arrivals}"), Has.None.EqualTo(Stability.Stable));

    [TestCase("scheduler: proposed")]
    [TestCase("scheduler: max-weight\ndevices: {count: 4}\naccess_points: {count: 2}")]
    public void Light_bursts_are_unstable_in_at_most_one_run_in_a_hundred(string system)
    {
        var verdicts = Verdicts(
            $"replications: 200\n{system}\n" + "arrivals: {type: on-off, mean_on_slots: 20, mean_off_slots: 500, bits: 5000}"
        );

        Assert.That(verdicts.Count(verdict => verdict == Stability.Unstable), Is.LessThanOrEqualTo(2));
        Assert.That(verdicts.Count(verdict => verdict == Stability.Stable), Is.GreaterThan(100), "Always 'unclear' would say nothing.");
    }

    [TestCase("access_points: {count: 1, cpu_frequency: 990 MHz}")]
    [TestCase("access_points: {count: 1, download_power: 1 uW}\ntiming: {download_window: 1 ms}", "devices.result_ratio=0.101")]
    public void An_access_point_that_is_one_percent_short_is_unstable(string changes, params string[] overrides)
    {
        // Ten devices send 1,000 bits each. The server needs 1 GHz for them, and the window carries 1,000 bits of results.
        var settings = Settings(
            $$"""
            {{changes}}
            slots: 1000
            network: {bandwidth: 1 MHz}
            devices: {count: 10, overhead: 1, battery_capacity: 1 J, initial_energy: 100%}
            channel: {type: fixed, uplink: 1e-3, downlink: 1e-3}
            arrivals: {type: constant, bits: 1000}
            """,
            overrides
        );
        var run = new Observed(settings, (_, decision) => Enumerable.Range(0, 10).ToList().ForEach(i => decision.Upload(i, 0, 1e-3, 5e-4)));

        Assert.That((run.Metrics.Stability, run[Metric.UnstableDevices]), Is.EqualTo((Stability.Unstable, 10)));
    }

    [Test]
    public void Growth_that_fades_or_has_just_begun_is_unclear()
    {
        double[] fading = [.. Enumerable.Range(0, 64).Select(block => 1e4 * (1 - Math.Exp(-block / 20.0)))];
        double[] late = [.. Enumerable.Range(0, 64).Select(block => 1e3 * Math.Max(0, block - 36))];

        Assert.That(
            new[] { fading, late }.Select(floors => QueueTrend.Judge(floors, 1e5, 1e5, 5000, floors[^1])),
            Is.All.EqualTo(Stability.Unclear)
        );
    }

    [Test]
    public void Levels_that_only_scatter_by_less_than_a_slots_arrivals_are_stable()
    {
        var random = new Random(8);
        var verdicts = Enumerable
            .Range(0, 20_000)
            .Select(_ =>
                QueueTrend.Judge([.. Enumerable.Range(0, 64).Select(_ => 1000 + 500 * random.NextDouble())], 7.5e6, 7.5e6, 5000, 1500)
            );

        Assert.That(verdicts.Distinct(), Is.EqualTo(new[] { Stability.Stable }));
    }

    [Test]
    public void A_queue_that_is_hardly_served_is_never_stable([Values(0.0003, 0.001)] double probability, [Values(0, 500)] int hertz)
    {
        var scenario = Load(
            $$"""
            replications: 100
            access_points: {count: 1, max_wpt_power: 0}
            devices: {count: 1, max_cpu_frequency: {{hertz}}, max_offload_power: 0, initial_energy: 100%}
            channel: fixed
            arrivals: {type: bernoulli, task_size: 1 kb}
            scheduler: max-weight
            """,
            FormattableString.Invariant($"arrivals.probability={probability}")
        );
        var runs = RunPlan.Of(scenario).Select(run => run.Execute(null, null, default)).ToLookup(run => run["arrived_bits"] > 0);

        Assert.That(runs[true].Select(run => run.Stability), Is.Not.Empty.And.None.EqualTo(Stability.Stable));
        Assert.That(runs[false].Select(run => run.Stability), Is.All.EqualTo(Stability.Stable));
    }

    [Test]
    public void Rare_tasks_that_are_served_are_stable() =>
        Assert.That(
            Verdicts(OneCpu + "replications: 50\narrivals: {type: bernoulli, probability: 0.0003, task_size: 1 kb}"),
            Is.All.EqualTo(Stability.Stable)
        );

    [TestCase("50 MHz", "unstable", 1.0 / 3)]
    [TestCase("50 GHz", "", 0.92)]
    public void Saturated_devices_have_a_verdict_only_where_their_server_falls_behind(string server, string verdict, double fromEdge)
    {
        Write(
            "s.yaml",
            $$"""
            slots: 2000
            access_points: {count: 1, max_wpt_power: 0, cpu_frequency: {{server}}}
            devices: {count: 1, battery_capacity: 1 kJ, initial_energy: 100%, max_cpu_frequency: 100 MHz}
            channel: {type: fixed, uplink: 1e-4, downlink: 0}
            arrivals: saturated
            scheduler: {type: max-weight, wpt_share: 0}
            """
        );
        var outcome = Wpmec("run", "s.yaml", "--out", "out").Succeeded();
        var run = Table("out/runs.csv").Single();
        var (local, delivered) = (Number(run["local_bits"]), Number(run[Metric.DeliveredBits]));

        Assert.That((run["stability"], run["saturated_devices"]), Is.EqualTo((verdict, "1")));
        Assert.That(delivered / (local + delivered), Is.EqualTo(fromEdge).Within(0.005));
        Assert.That(outcome.Output, Does.Match($@" {Math.Round(100 * fromEdge)}\s").And.Not.Contain("latency"));
        Assert.That(outcome.Error.Contains("a backhaul or a download keeps growing"), Is.EqualTo(verdict == "unstable"));
    }

    [Test]
    public void Drops_that_end_with_the_start_up_have_not_settled([Values("1e-4", "1.6e-4")] string v, [Values(0, 1500)] int warmup)
    {
        var scenario = Load(
            """
            slots: 2000
            replications: 3
            network: {bandwidth: 1 MHz}
            timing: {slot: 2 ms}
            access_points: {positions: [[0, 0]], max_wpt_power: 0, noise_power: 1e-13 W, energy_per_cycle: 0}
            devices:
              positions: [[10, 0]]
              cycles_per_bit: 737.5
              max_cpu_frequency: 1.5 GHz
              max_offload_power: 1 W
              overhead: 1
              battery_capacity: 1 J
              deadline: 2 ms
              offloading: binary
              stop_when_done: true
            channel: {uplink_gain: 1.6e-11, path_loss_exponent: 0}
            arrivals: {type: bernoulli, probability: 0.6, task_size: 1000 b}
            ambient: {type: uniform, max: 24 mW}
            scheduler: {type: lodco}
            """,
            $"scheduler.V={v}",
            $"warmup={warmup}"
        );

        Assert.That(RunPlan.Of(scenario).Select(run => run.Execute(null, null, default).HasSettled), Is.All.EqualTo(warmup > 0));
    }

    [TestCase(nameof(SlotTotals.DroppedTasks), 100, false)]
    [TestCase(nameof(SlotTotals.DroppedTasks), 5, true)]
    [TestCase(nameof(SlotTotals.LocalBits), 100, false)]
    [TestCase(nameof(SlotTotals.SpentJoules), 100, false)]
    [TestCase(nameof(SlotTotals.OffloadedBits), 800, false)]
    public void Each_main_figure_can_be_unsettled_alone(string figure, int slotsOfStartUp, bool hasSettled)
    {
        var settling = new Settling(warmupSlots: 0, slots: 1600);
        for (var slot = 0; slot < 1600; slot++)
        {
            double Early(string name) => name == figure && slot < slotsOfStartUp ? 1 : 0;
            settling.EndSlot(
                slot,
                new SlotTotals
                {
                    ArrivedBits = 1,
                    CompletedTasks = 1,
                    DroppedTasks = Early(nameof(SlotTotals.DroppedTasks)),
                    LocalBits = Early(nameof(SlotTotals.LocalBits)),
                    SpentJoules = Early(nameof(SlotTotals.SpentJoules)),
                    OffloadedBits = Early(nameof(SlotTotals.OffloadedBits)),
                }
            );
        }

        Assert.That(settling.HasSettled, Is.EqualTo(hasSettled));
    }

    [TestCase(100, false)]
    [TestCase(0, true)]
    public void Hovering_does_not_hide_the_start_up_of_the_power_transfer(int slotsOfStartUp, bool hasSettled)
    {
        var settling = new Settling(warmupSlots: 0, slots: 1600);
        for (var slot = 0; slot < 1600; slot++)
        {
            settling.EndSlot(slot, new SlotTotals { ChannelJoules = 1.68, WptJoules = slot < slotsOfStartUp ? 0.03 : 0.001 });
        }

        Assert.That(settling.HasSettled, Is.EqualTo(hasSettled));
    }

    [TestCase("", false)]
    [TestCase("slots: 60_000\nwarmup: 30_000", true)]
    [TestCase("scheduler: priced", true)]
    public void The_default_runs_latency_is_mostly_start_up(string yaml, bool hasSettled) =>
        Assert.That(Run(yaml + "\nseed: 1").HasSettled, Is.EqualTo(hasSettled));

    private List<Stability?> Verdicts(string yaml) => [.. RunPlan.Of(Load(yaml)).Select(run => run.Execute(null, null, default).Stability)];
}
