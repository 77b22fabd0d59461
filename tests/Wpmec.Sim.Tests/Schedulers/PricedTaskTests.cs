namespace Wpmec.Sim.Tests;

internal sealed class PricedTaskTests : Sandbox
{
    private const string Whole = "offloading: binary, stop_when_done: true";

    // One device with a full battery, next to an access point that sends no power.
    private const string Lone =
        "slots: 400\naccess_points: {count: 1, max_wpt_power: 0, energy_per_cycle: 0}\nchannel: {type: fixed, uplink: 1e-4, downlink: 0}\n";

    [TestCase($"devices: {{count: 6, deadline: 10 ms, {Whole}}}\narrivals: {{type: bernoulli, probability: 0.2, task_size: 1 kb}}")]
    [TestCase($"devices: {{deadline: 20 ms, {Whole}}}\narrivals: {{type: bernoulli, probability: 0.3, task_size: 2500 b}}")]
    [TestCase($"devices: {{deadline: 60 ms, {Whole}}}\narrivals: {{type: poisson, tasks_per_slot: 0.1, task_size: 8 kb}}")]
    [TestCase("devices: {deadline: 80 ms}\narrivals: {type: poisson, tasks_per_slot: 0.06, task_size: 12 kb}")]
    [TestCase($"devices: {{buffer_tasks: 2, {Whole}}}\narrivals: {{type: bernoulli, probability: 0.3, task_size: 2500 b}}")]
    [Category("Slow")]
    public void It_drops_under_a_percent_and_no_baseline_beats_it_on_both_counts(string system)
    {
        (double Drops, double Joules) Of(string scheduler) =>
            Run($"seed: 5\nslots: 4000\nwarmup: 2000\n{system}\nscheduler: {scheduler}") is var run
                ? (run[Metric.DropRatio]!.Value, run[Metric.Energy]!.Value)
                : default;
        var own = Of("priced");

        Assert.That(own.Drops, Is.LessThan(0.01));
        Assert.That(
            new[] { "edf", "max-weight", "myopic" }.Select(Of).Where(run => run.Drops < own.Drops && run.Joules < own.Joules),
            Is.Empty
        );
    }

    [Test]
    public void A_lone_task_runs_at_the_steady_speed_that_just_meets_its_deadline([Values("partial", "binary")] string offloading)
    {
        var run = Run(
            $"devices: {{count: 1, max_offload_power: 0, deadline: 35 ms, offloading: {offloading}}}\nslots: 3000\nwarmup: 1000\n"
                + "access_points: {count: 1}\nchannel: {type: fixed, uplink: 1e-4, downlink: 1e-3}\n"
                + "arrivals: {type: periodic, period_slots: 50, bits: 7 kb}\nscheduler: priced"
        );

        // 7 Mcycles in 35 ms are 200 MHz, which take 28 uJ.
        Assert.That(run[Metric.DropRatio], Is.Zero);
        Assert.That(run["spent_j"] / 40, Is.InRange(28e-6 * (1 - 1e-6), 28e-6 * 1.15));
    }

    [Test]
    public void A_task_too_large_for_the_cpu_and_for_one_upload_is_sent_over_several()
    {
        // A slot at full power carries 12.1 kb.
        var run = Run(
            $"{Lone}devices: {{count: 1, max_cpu_frequency: 10 MHz, battery_capacity: 1 J, initial_energy: 100%, deadline: 50 ms, {Whole}}}\n"
                + "arrivals: {type: periodic, period_slots: 20, bits: 30 kb}\nscheduler: priced"
        );

        Assert.That(run[Metric.DropRatio], Is.Zero);
        Assert.That(run["offloaded_bits"], Is.EqualTo(20 * 30_000).Within(1));
    }

    [Test]
    public void A_task_that_cannot_be_in_time_gets_no_energy([Values("partial", "binary")] string offloading)
    {
        var run = Run(
            $"{Lone}devices: {{count: 1, max_offload_power: 0, initial_energy: 100%, deadline: 20 ms, offloading: {offloading}}}\n"
                + "arrivals: {type: periodic, period_slots: 20, bits: 11 kb}\nscheduler: priced"
        );

        Assert.That((run[Metric.DropRatio], run["spent_j"]), Is.EqualTo((1, 0)));
    }

    [Test]
    public void An_urgent_task_overtakes_older_ones()
    {
        // The CPU does 3 kb in a slot, so it could not clear what waits before an urgent task.
        const string System =
            $"{Lone}devices: {{count: 1, max_offload_power: 0, max_cpu_frequency: 300 MHz, battery_capacity: 1 J, initial_energy: 100%}}\n"
            + "arrivals: {type: bernoulli, probability: 0.9, task_size: 2900 b, deadline: {choice: [10 ms, 1 s]}}\nscheduler: priced";

        Assert.That(Run(System)[Metric.DropRatio], Is.Zero);
    }

    [Test]
    public void It_uploads_the_tasks_that_need_many_cycles_for_their_bits()
    {
        var run = Run(
            $"slots: 2000\nwarmup: 1000\naccess_points: {{energy_per_cycle: 0}}\ndevices: {{deadline: 30 ms, {Whole}}}\nscheduler: priced\n"
                + "arrivals: {type: bernoulli, probability: 0.1, task_size: 2 kb, cycles_per_bit: {choice: [10, 10000]}}"
        );

        // The heavy half would need 667 MHz, and the light half costs a CPU next to nothing.
        Assert.That(run[Metric.DropRatio], Is.LessThan(0.01));
        Assert.That(run["offloaded_bits"] / run["arrived_bits"], Is.InRange(0.45, 0.6));
    }

    [Test]
    public void A_lower_cost_of_a_drop_trades_tasks_for_energy()
    {
        const string System =
            $"slots: 2000\nwarmup: 1000\ndevices: {{count: 10, deadline: 20 ms, {Whole}}}\n"
            + "arrivals: {type: bernoulli, probability: 0.3, task_size: {uniform: [500 b, 5 kb]}}\nscheduler: priced";
        var runs = new[] { "1 J", "10 mJ", "1 mJ" }.Select(cost => Run(System, $"scheduler.drop_cost={cost}")).ToList();

        Assert.That(runs.Select(run => run[Metric.DropRatio]), Is.Ordered.Ascending.And.Unique);
        Assert.That(runs.Select(run => run[Metric.Energy]), Is.Ordered.Descending.And.Unique);
    }

    [Test]
    public void It_uses_all_the_cores_of_a_server()
    {
        const string System = "slots: 3000\nwarmup: 1500\ndevices: {count: 12}\narrivals: {scale: 0.9}\nscheduler: priced\n";
        double? Offloaded(int cores) => Run(System + $"access_points: {{cpu_frequency: 20 MHz, cores: {cores}}}")["offloaded_bits"];

        // One core on each of the five servers could take 1.5 Mb in that time.
        Assert.That(Offloaded(1), Is.LessThan(1.6e6));
        Assert.That(Offloaded(16), Is.GreaterThan(3e6));
    }

    [Test]
    public void A_whole_task_is_forwarded_by_the_rule_of_its_access_point()
    {
        var run = Run(
            $"slots: 1500\nwarmup: 500\ndevices: {{count: 10, max_cpu_frequency: 0, deadline: 40 ms, {Whole}}}\ncloud: {{}}\nscheduler: priced\n"
                + "access_points: {cpu_frequency: 1 MHz, forward_above: 0 s, backhaul: {latency: 8 ms}}\n"
                + "arrivals: {type: bernoulli, probability: 0.1, task_size: 2 kb}"
        );

        Assert.That(run[Metric.DropRatio], Is.LessThan(0.01));
        Assert.That(run["cloud_bits"] / run["arrived_bits"], Is.GreaterThan(0.98));
    }
}
