namespace Wpmec.Sim.Tests;

internal sealed class PropertyTests : Sandbox
{
    [Test]
    public void Every_scheduler_keeps_every_rule_in_random_scenarios(
        [ValueSource(typeof(RandomScenarios), nameof(RandomScenarios.Schedulers))] string scheduler
    )
    {
        var random = new Random(scheduler.Length);
        for (var trial = 0; trial < 60; trial++)
        {
            var yaml = RandomScenarios.Next(random, scheduler);
            Observed run = null!;
            Assert.DoesNotThrow(() => run = Observe(yaml), yaml);
            Assert.That(LogAudit.Violations(run), Is.Empty, yaml);
            Assert.That(Run(yaml).Fingerprint, Is.EqualTo(run.Metrics.Fingerprint), "Recording changed the run.");
        }
    }

    [Test]
    public void Random_decisions_under_random_timings_keep_every_rule()
    {
        var random = new Random(7);
        var uploads = 0;
        for (var trial = 0; trial < 150; trial++)
        {
            var yaml = RandomScenarios.Next(random);
            var run = Observe(yaml, (slot, decision) => RandomDecisions.Decide(random, slot, decision));
            Assert.That(LogAudit.Violations(run), Is.Empty, yaml);
            uploads += run.Of(Phase.Result).Count;
        }

        Assert.That(uploads, Is.GreaterThan(3000));
    }

    [Test]
    public void Both_balances_and_the_task_count_hold_over_all_keys()
    {
        var (random, places) = (new Random(8), new HashSet<DropPlace?>());
        for (var trial = 0; trial < 400; trial++)
        {
            var (yaml, keys) = (RandomScenarios.Next(random, "lco", withTasks: true), RandomScenarios.RadioKeys(random));
            var (told, seed) = ($"{yaml}\n{string.Join(' ', keys)}", random.Next());
            Observed run = null!;
            var decisions = new Random(seed);
            Assert.DoesNotThrow(
                () => run = new Observed(Settings(yaml, keys), (slot, decision) => RandomDecisions.Decide(decisions, slot, decision)),
                told
            );
            Assert.That(LogAudit.Violations(run), Is.Empty, told);
            places.UnionWith(run.Of(Phase.Drop).Select(drop => drop.Place));
        }

        Assert.That(places, Is.EquivalentTo(Enum.GetValues<DropPlace>().Except([DropPlace.Backhaul, DropPlace.Cloud, DropPlace.Buffer])));
    }

    [Test]
    public void Delays_equal_those_of_a_bit_by_bit_ledger()
    {
        var run = Observe("slots: 400\ndevices: {count: 6}\naccess_points: {count: 2}\nscheduler: {V: 1000}");
        var delays = new List<(double Slots, double Bits)>();
        foreach (var device in Enumerable.Range(0, 6))
        {
            // The bits that arrived in slot a and left in slot s are the overlap of two stretches of the cumulative counts.
            var arrived = Cumulative(run.Bits.Select(slot => slot.Arrived[device]));
            var left = Cumulative(run.Bits.Select(slot => slot.Local[device] + slot.Offloaded[device]));
            delays.AddRange(
                from a in Enumerable.Range(0, 400)
                from s in Enumerable.Range(0, 400)
                let bits = Math.Min(arrived[a + 1], left[s + 1]) - Math.Max(arrived[a], left[s])
                where bits > 0
                select ((double)(s - a), bits)
            );
        }

        var total = delays.Sum(delay => delay.Bits);
        var p95 = Enumerable
            .Range(0, 400)
            .First(slots => delays.Where(delay => delay.Slots <= slots).Sum(delay => delay.Bits) >= 0.95 * total);
        Assert.That(run["offloaded_bits"], Is.Positive);
        Assert.That(run["delay_mean_s"], Is.EqualTo(0.01 * delays.Sum(delay => delay.Slots * delay.Bits) / total).Within(1e-7).Percent);
        Assert.That(run["delay_p95_s"], Is.EqualTo(0.01 * p95).Within(1e-12));
    }

    [Test]
    public void Every_scheduler_sees_the_same_positions_gains_and_arrivals()
    {
        var runs = RandomScenarios.Schedulers.Select(scheduler => Observe($"slots: 20\ndevices: {{count: 7}}\nscheduler: {scheduler}"));
        var inputs = runs.Select(run =>
            string.Join(
                ' ',
                [
                    .. run.Network.Devices.Select(device => device.Position.X + device.Position.Y),
                    .. run.Gains.SelectMany(slot => slot.Uplink.Concat(slot.Downlink)),
                    .. run.Bits.SelectMany(slot => slot.Arrived),
                ]
            )
        );

        Assert.That(inputs.Distinct().Count(), Is.EqualTo(1));
    }

    [Test]
    public void Awkward_systems_give_finite_answers(
        [ValueSource(typeof(RandomScenarios), nameof(RandomScenarios.Schedulers))] string scheduler,
        [Values(
            "devices.count=1",
            "access_points.count=1",
            "arrivals.scale=0",
            "devices.initial_energy=100%",
            "devices.positions=[[5, 5]]",
            "channel.range=0"
        )]
            string change
    )
    {
        var metrics = Run(
            $"slots: 300\ndevices: {{count: 4}}\naccess_points: {{count: 9, placement: grid}}\nscheduler: {scheduler}",
            change
        );

        Assert.That(metrics.Values.OfType<double>(), Is.All.InRange(0, 1e12));
        Assert.That(
            metrics["local_bits"] + metrics["offloaded_bits"] + metrics["backlog_bits"],
            Is.EqualTo(metrics["arrived_bits"]).Within(1e-6)
        );
        if (change == "channel.range=0")
        {
            Assert.That((metrics["local_bits"], metrics["offloaded_bits"], metrics["unstable_devices"]), Is.EqualTo((0, 0, 4)));
        }
    }

    [Test]
    public void A_stable_run_allocates_nothing_per_slot(
        [Values(
            "",
            "devices: {deadline: 25 ms}",
            "devices: {stop_when_done: true}\nscheduler: max-weight",
            "devices: {deadline: 15 ms, result_ratio: 1}\ntiming: {download_window: 1 ms}\naccess_points: {cpu_frequency: 100 MHz}",
            "timing: {harvest_usable: at_once, channel_updates: 2}\nambient: uniform\nnetwork: {access: noma}\nscheduler: equal-share"
        )]
            string changes
    )
    {
        using var setup = new RunBuilder(Settings($"slots: 6000\narrivals: {{scale: 0.75}}\n{changes}"), 1).Build();
        var meter = new AllocationMeter();
        new SimulationRun(setup, meter).Run();

        // Less than any object; what is left is a queue that grows now and then.
        Assert.That((meter.At[5999] - meter.At[3000]) / 2999.0, Is.LessThan(8));
    }

    private static double[] Cumulative(IEnumerable<double> values) =>
        [.. values.Aggregate(new List<double> { 0 }, (sums, value) => [.. sums, sums[^1] + value])];

    private sealed class AllocationMeter : IProbe
    {
        public long[] At { get; } = new long[6000];

        public void SlotEnded(SlotReport report) => At[report.Slot] = GC.GetAllocatedBytesForCurrentThread();
    }
}
