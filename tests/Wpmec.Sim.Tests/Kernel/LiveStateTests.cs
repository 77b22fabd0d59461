namespace Wpmec.Sim.Tests;

/// <summary>The state can be read at any instant.</summary>
internal sealed class LiveStateTests : HandWorked
{
    [TestCase("next_slot", "", 93)]
    [TestCase("at_once", "", 99)]
    [TestCase("next_slot", ", deadline: 1 s", 93)]
    [TestCase("at_once", ", deadline: 1 s", 99)]
    public void In_mid_slot_it_is_that_of_the_work_so_far(string usable, string tasks, double microjoules)
    {
        // By 5 ms the device has harvested for 3 ms, computed for 5 ms and sent for 2 ms. The upload of device 1 came first.
        Write("system.yaml", System);
        var yaml =
            $"timing: {{harvest_usable: {usable}}}\naccess_points: {{count: 2, cpu_frequency: 100 MHz}}\ndevices: {{count: 2{tasks}}}";
        var run = Start(Settings("extends: system.yaml\n" + yaml), (slot, decision) =>
        {
            if (slot.Index == 1)
            {
                decision.TransferPower(0, 2, 3 * Ms);
                decision.CpuHertz[0] = 1e8;
                decision.Upload(0, 0, 1e-3, 4 * Ms);
                decision.Upload(1, 1, 1e-3, 1 * Ms);
            }
        });

        run.RunUntilDecision();
        run.RunUntilDecision();
        run.RunUntil(5 * Ms);

        Close([run.View.BacklogBits[0], run.View.BatteryJoules[0], run.View.EdgeBacklogCycles[1]], 2500, microjoules * 1e-6, 6e5);
        Close(run.View.WaitingTasks(0).SelectMany(task => new[] { task.Bits, task.AgeSeconds }), tasks.Length > 0 ? [2500, 5 * Ms] : []);
    }

    [Test]
    public void Reading_it_changes_nothing_and_both_balances_hold_at_that_instant()
    {
        var (random, busyReadings) = (new Random(24), 0);
        for (var trial = 0; trial < 150; trial++)
        {
            var (yaml, keys) = (RandomScenarios.Next(random, "lco", withTasks: true), RandomScenarios.RadioKeys(random));
            var (settings, seed, told) = (Settings(yaml, [.. keys, "slots=40"]), random.Next(), $"{yaml}\n{string.Join(' ', keys)}");
            var (decisions, again) = (new Random(seed), new Random(seed));
            var unread = new Observed(settings, (slot, decision) => RandomDecisions.Decide(decisions, slot, decision));
            var run = Start(settings, (slot, decision) => RandomDecisions.Decide(again, slot, decision));
            while (run.RunUntilDecision())
            {
                var (backlog, battery) = (run.View.BacklogBits.ToArray(), run.View.BatteryJoules.ToArray());
                var events = unread
                    .Events.Where(entry => entry.Slot == run.View.Index)
                    .ToLookup(entry => entry.Record.Device, entry => entry.Record);
                foreach (var now in Enumerable.Range(0, 3).Select(_ => 9.99 * Ms * random.NextDouble()).Order())
                {
                    run.RunUntil(now);
                    for (var i = 0; i < backlog.Length; i++)
                    {
                        Assert.That(Imbalances(run, i, now, backlog[i], battery[i], [.. events[i]]), Is.Empty, told);
                        busyReadings += run.View.BacklogBits[i] < backlog[i] ? 1 : 0;
                    }
                }
            }

            var metrics = run.Run();
            Assert.That(metrics.Fingerprint, Is.EqualTo(unread.Metrics.Fingerprint), told);
            Assert.That(
                metrics.Values.Select(value => value ?? -1),
                Is.EqualTo(unread.Metrics.Values.Select(value => value ?? -1)).Within(1e-10).Percent,
                told
            );
        }

        Assert.That(busyReadings, Is.GreaterThan(10_000));
    }

    [TestCase(1e8, null)]
    [TestCase(2e8, "device 0 spends 8E-06 J on computing and uploading, but its battery holds 2E-06 J (energy causality)")]
    public void A_decision_can_be_tried_on_any_state(double hertz, string? message)
    {
        // The task needs 200,000 cycles, and the CPU stops when it is done.
        Write("system.yaml", System);
        using var setup = new RunBuilder(Settings("extends: system.yaml\ndevices: {stop_when_done: true}"), 1).Build();
        var (slot, decision) = (new Slot(setup.Network), new Decision(2));
        (slot.Battery[0], slot.Tasks[0], decision.CpuHertz[0]) = (
            2e-6,
            [Boundary.TaskFields.Given(slot, 0, 200, 20 * Ms, 0, -1, 0)],
            hertz
        );

        Assert.That(SlotTrial.Violation(setup, slot, decision), Is.EqualTo(message));
    }

    private static SimulationRun Start(RunSettings settings, Action<Slot, Decision> decide) =>
        new(new RunBuilder(settings, settings.Seed).Build(new("test", new Observed.Deciding(decide))));

    /// <summary>The reading is held to the balances, and to the event log of the run that was not read.</summary>
    private static IEnumerable<string> Imbalances(
        SimulationRun run,
        int i,
        double now,
        double backlog,
        double battery,
        PhaseRecord[] events
    )
    {
        var (view, report, lane) = (run.View, run.Report, i % Width);
        var account = run.Plant.Accounts.Read(i - lane, now);
        var (harvested, spent) = (account.HarvestedJoules[lane], account.SpentJoules[lane]);
        var isAtOnce = view.Network.Timing.HarvestUsableAtOnce;
        double Share(PhaseRecord one) =>
            one.StartSeconds > now ? 0
            : one.EndSeconds <= now ? 1
            : (now - one.StartSeconds) / (one.EndSeconds - one.StartSeconds);
        double SoFar(Phase phase, Func<PhaseRecord, double?> amount) =>
            events.Where(one => one.Phase == phase).Sum(one => amount(one)!.Value * Share(one));

        // A CPU without tasks runs out of bits before its row ends.
        var computed = report.Setup.HasTasks(i)
            ? SoFar(Phase.Compute, one => one.Bits)
            : events
                .Where(one => one.Phase == Phase.Compute)
                .Sum(one => Math.Min(one.Bits!.Value, BitsOf(view.Network.Devices[i], one) * Share(one)));
        var sent = report.OffloadedBits[i] + (run.Plant.Uplink.Radios[i]?.DoneBy(now) ?? 0);
        var droppedAtDevice = backlog - computed - sent - view.BacklogBits[i];
        var (before, after) = (
            events.Last(one => one.Phase == Phase.Battery && one.StartSeconds <= now),
            events.First(one => one.Phase == Phase.Battery && one.StartSeconds > now)
        );
        var logged = double.Lerp(
            before.Joules!.Value,
            after.Joules!.Value,
            (now - before.StartSeconds) / (after.StartSeconds - before.StartSeconds)
        );
        var hasIdlePower = view.Network.Devices[i].IdleWatts > 0;
        (string Name, double Error, double Scale)[] checks =
        [
            (
                "energy",
                battery + (isAtOnce ? harvested : 0) - spent - account.OverflowJoules[lane] - view.BatteryJoules[i],
                battery + harvested
            ),
            (
                "work",
                isAtOnce && hasIdlePower ? 0 : spent - SoFar(Phase.Compute, one => one.Joules) - SoFar(Phase.Upload, one => one.Joules),
                battery
            ),
            ("level", hasIdlePower ? 0 : logged - view.BatteryJoules[i], battery + harvested),
            ("bits", droppedAtDevice - Math.Clamp(droppedAtDevice, 0, SoFar(Phase.Drop, one => one.Bits)), backlog),
            ("tasks", report.Setup.HasTasks(i) ? view.WaitingTasks(i).Sum(task => task.Bits) - view.BacklogBits[i] : 0, backlog),
        ];
        return checks
            .Where(check => !(Math.Abs(check.Error) <= 1e-9 * check.Scale + (check.Name is "bits" or "tasks" ? 1e-9 : 1e-15)))
            .Select(check => $"slot {view.Index} at {now} s, device {i}: {check}");
    }

    private static double BitsOf(Device device, PhaseRecord computing)
    {
        var seconds = computing.EndSeconds - computing.StartSeconds;
        return Math.Cbrt(computing.Joules!.Value / seconds / device.CpuEnergyCoefficient) * seconds / device.CyclesPerBit;
    }
}
