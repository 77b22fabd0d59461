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
            Assert.That(Violations(run), Is.Empty, yaml);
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
            var run = Observe(yaml, (slot, decision) => DecideAtRandom(random, slot, decision));
            Assert.That(Violations(run), Is.Empty, yaml);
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
                () => run = new Observed(Settings(yaml, keys), (slot, decision) => DecideAtRandom(decisions, slot, decision)),
                told
            );
            Assert.That(Violations(run), Is.Empty, told);
            places.UnionWith(run.Of(Phase.Drop).Select(drop => drop.Place));
        }

        Assert.That(places, Has.Count.EqualTo(TaskLedger.Places));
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
    public void A_stable_run_allocates_nothing_per_slot()
    {
        using var setup = new RunBuilder(Settings("slots: 6000\narrivals: {scale: 0.75}"), 1).Build();
        var meter = new AllocationMeter();
        new SimulationRun(setup, meter).Run();

        // Less than any object; what is left is a queue that grows now and then.
        Assert.That((meter.At[5999] - meter.At[3000]) / 2999.0, Is.LessThan(8));
    }

    private static double[] Cumulative(IEnumerable<double> values) =>
        [.. values.Aggregate(new List<double> { 0 }, (sums, value) => [.. sums, sums[^1] + value])];

    private static void DecideAtRandom(Random random, Slot slot, Decision decision)
    {
        var (network, timing) = (slot.Network, slot.Network.Timing);
        var free = network.AccessPoints.Select(_ => timing.RadioSeconds).ToArray();
        foreach (var charger in Enumerable.Range(0, free.Length).OrderBy(_ => random.Next()).Take(network.WptSources))
        {
            var seconds = random.Pick(0, 1, random.NextDouble(), random.NextDouble()) * timing.RadioSeconds;
            decision.TransferPower(charger, random.NextDouble() * network.AccessPoints[charger].MaxWptWatts, seconds);
            var left = seconds > 0 ? timing.RadioSeconds - seconds - timing.SwitchSeconds : timing.RadioSeconds;
            free = [.. free.Select((before, index) => index == charger || !network.Swipt ? Math.Min(before, left) : before)];
        }

        foreach (var (index, device) in network.Devices.Index().OrderBy(_ => random.Next()))
        {
            decision.CpuHertz[index] = Physics.AffordableHertz(
                device,
                random.Pick(0, 0.1, 1) * slot.BatteryJoules[index],
                timing.ComputeSeconds
            );
            var spare = Math.Max(0, slot.BatteryJoules[index] - Physics.CpuJoules(device, decision.CpuHertz[index], timing.ComputeSeconds));
            if (slot.WaitingTasks(index).Count > 0 && random.Next(30) == 0)
            {
                decision.Drop(index);
            }

            var accessPoint = random.Next(free.Length);
            if (
                random.Pick(0, 1, random.NextDouble(), random.NextDouble()) * free[accessPoint] is > 0 and var window
                && spare >= device.CircuitWatts * window
            )
            {
                decision.Upload(
                    index,
                    accessPoint,
                    Math.Min(
                        device.MaxUploadWatts,
                        random.Pick(1, random.NextDouble()) * Math.Max(0, spare / window - device.CircuitWatts)
                    ),
                    window
                );
                free[accessPoint] -= network.Access == MultipleAccess.Tdma ? window + timing.SwitchSeconds : 0;
            }
        }
    }

    /// <summary>Checks a run from its event log alone, which is apart from the kernel's own checks and totals.</summary>
    private static IEnumerable<string> Violations(Observed run)
    {
        const double Instant = 1e-9;
        var timing = run.Network.Timing;
        foreach (var slot in run.Events.GroupBy(entry => entry.Slot, entry => entry.Record))
        {
            var lanes = slot.Where(record =>
                    record.Phase is Phase.Wpt or Phase.Download or Phase.Edge
                    || (record.Phase is Phase.Upload && run.Network.Access == MultipleAccess.Tdma)
                )
                .GroupBy(record => (record.AccessPoint, record.Phase == Phase.Edge));
            foreach (var (before, after) in lanes.SelectMany(lane => lane.Zip(lane.Skip(1))))
            {
                if (after.StartSeconds < before.EndSeconds + (after.Phase == Phase.Upload ? timing.SwitchSeconds : 0) - Instant)
                {
                    yield return $"slot {slot.Key}: {before} overlaps {after}";
                }
            }

            var wptEnd = slot.Where(record => record.Phase == Phase.Wpt && !run.Network.Swipt)
                .Select(record => record.EndSeconds + timing.SwitchSeconds)
                .DefaultIfEmpty(0)
                .Max();
            foreach (
                var record in slot.Where(record =>
                    record.Phase switch
                    {
                        Phase.Upload => record.StartSeconds < Math.Max(wptEnd, timing.DecisionDelaySeconds) - Instant
                            || record.EndSeconds > timing.SlotSeconds - timing.DownloadWindowSeconds + Instant,
                        Phase.Download => record.StartSeconds < timing.SlotSeconds - timing.DownloadWindowSeconds - Instant
                            || record.EndSeconds > timing.SlotSeconds,
                        Phase.Battery => !(
                            record.Joules >= 0 && record.Joules <= run.Network.Devices[record.Device!.Value].BatteryCapacityJoules
                        ),
                        _ => false,
                    }
                )
            )
            {
                yield return $"slot {slot.Key}: {record} is out of its place";
            }
        }

        double Joules(params Phase[] phases) => phases.SelectMany(run.Of).Sum(record => record.Joules!.Value);
        double Bits(params Phase[] phases) => phases.SelectMany(run.Of).Sum(record => record.Bits!.Value);
        var closing = run.Of(Phase.Battery).GroupBy(level => level.Device).Sum(levels => levels.Last().Joules!.Value);
        (string Name, double In, double Out)[] balances =
        [
            (
                "device energy",
                run.Network.Devices.Sum(device => device.InitialJoules) + run["harvested_j"],
                Joules(Phase.Compute, Phase.Upload, Phase.Idle) + run["overflow_j"] + closing
            ),
            ("access point energy", run["energy_per_slot_j"] * run.Slots.Count, Joules(Phase.Wpt, Phase.Edge, Phase.Download)),
            (
                "bits",
                Bits(Phase.Arrival) + run.Slots.Sum(slot => slot.SaturatedBits),
                Bits(Phase.Compute, Phase.Result, Phase.Drop) + run["backlog_bits"] + run["in_flight_bits"]
            ),
            (
                "idle energy",
                run.Network.Devices.Sum(device => device.IdleWatts) * timing.SlotSeconds * run.Slots.Count,
                Joules(Phase.Idle) + run["unpaid_idle_j"]
            ),
            ("ambient energy", run["ambient_j"], Joules(Phase.Ambient)),
            (
                "ended tasks",
                (run.Metrics["tasks_completed"] ?? 0) + (run.Metrics["tasks_dropped"] ?? 0),
                run.Of(Phase.Done).Count + run.Of(Phase.Drop).Count
            ),
        ];
        foreach (var (index, device) in run.Network.Devices.Index().Where(device => device.Item.HasTasks))
        {
            // Every task whose deadline has passed has ended, once and in time; no other can have ended more than once.
            var arrivals = run.Events.Where(entry => entry.Record is { Phase: Phase.Arrival } && entry.Record.Device == index).ToList();
            var endings = run.Of(Phase.Done).Concat(run.Of(Phase.Drop)).Where(ending => ending.Device == index).ToList();
            var due = arrivals.Count(entry => (run.Slots.Count - 1 - entry.Slot) * timing.SlotSeconds >= device.DeadlineSeconds);
            if (
                endings.Count < due
                || endings.Count > arrivals.Count
                || endings.Exists(ending => ending.AgeSeconds > device.DeadlineSeconds + Instant)
            )
            {
                yield return $"device {index}: of {arrivals.Count} tasks {due} were due, and {endings.Count} ended";
            }
        }

        foreach (var balance in balances.Where(balance => Math.Abs(balance.In - balance.Out) > 1e-9 * balance.In + 1e-12))
        {
            yield return $"{balance} does not balance";
        }
    }

    private sealed class AllocationMeter : ISlotObserver
    {
        public long[] At { get; } = new long[6000];

        public void SlotEnded(RunState state) => At[state.Clock.Slot] = GC.GetAllocatedBytesForCurrentThread();
    }
}
