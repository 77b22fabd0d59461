namespace Wpmec.Sim.Tests;

/// <summary>Tasks with their own cycles and deadlines, buffers, and placing. Times are in milliseconds.</summary>
internal sealed class OwnTaskTests : HandWorked
{
    [Test]
    public void Each_task_takes_its_own_cycles_on_the_cpu_and_at_the_edge([Values("next_slot", "at_once")] string rule)
    {
        var tasks = Given(
            $"timing: {{harvest_usable: {rule}}}\ndevices: {{stop_when_done: true}}\naccess_points: {{cpu_frequency: 1 GHz}}",
            [new(1 * Ms, 0, 100, 3000), new(2 * Ms, 0, 400, 2000), new(3 * Ms, 1, 1000, 4000)],
            (_, decision) =>
            {
                decision.CpuHertz[0] = 1e8;
                decision.Upload(1, 0, 1e-3, 10 * Ms);
            }
        );

        Close(tasks.EndsInMs, 4, 12, 8);
        Close(tasks.Run["spent_j"], 11e-6 + 1e-6);
        Close(tasks.Run["edge_energy_per_slot_j"], 4e-3 / 4);
        Close(tasks.Run["local_bits"], 500);
    }

    [Test]
    public void A_later_task_may_fall_due_first()
    {
        var tasks = Given("", [new(1 * Ms, 0, 100, null, 25 * Ms), new(2 * Ms, 0, 100, null, 3 * Ms), new(3 * Ms, 0, 100)], (_, _) => { });

        Close(tasks.EndsInMs, 26, 5);
        Assert.That((tasks.Run["backlog_bits"], tasks.Run["tasks_dropped_at_device"]), Is.EqualTo((100, 2)));
    }

    [TestCase("buffer_tasks: 2", new long[] { 2 }, new[] { 5.0, 9, 3, 13 })]
    [TestCase("buffer_tasks: 2, when_full: drop_old", new long[] { 0, 1 }, new[] { 3.0, 6, 10, 14 })]
    [TestCase("buffer: 750", new long[] { 2 }, new[] { 5.0, 9, 3, 13 })]
    [TestCase("buffer: 650", new long[] { 1, 3 }, new[] { 5.0, 2, 9, 6 })]
    [TestCase("buffer: 750, when_full: drop_old", new long[] { 0, 1 }, new[] { 3.0, 3, 7, 11 })]
    [TestCase("buffer: 399, when_full: drop_old", new long[] { 0, 1, 2, 3 }, new[] { 1.0, 2, 3, 6 })]
    public void A_full_buffer_drops_whole_tasks(string keys, long[] dropped, double[] ends)
    {
        // Each takes 4 ms. At 2 ms the first has 300 bits left, and at 3 ms 200.
        var tasks = Given(
            $"devices: {{{keys}}}",
            [new(1 * Ms, 0, 400), new(2 * Ms, 0, 400), new(3 * Ms, 0, 400), new(6 * Ms, 0, 400)],
            (_, decision) => decision.CpuHertz[0] = 1e8
        );

        Close(tasks.EndsInMs, ends);
        Assert.That(tasks.Dropped, Is.EqualTo(dropped));
        Assert.That(tasks.Run["tasks_dropped_by_buffer"], Is.EqualTo(dropped.Length));
    }

    [TestCase("drop_new", 40)]
    [TestCase("drop_old", 10)]
    public void A_buffer_also_limits_what_arrives_at_the_end_of_a_slot(string rule, double oldestArrivalFromEnd)
    {
        var ages = new List<double>();
        var run = InEverySlot($"slots: 5\narrivals: {{period_slots: 1}}\ndevices: {{buffer: 7 kb, when_full: {rule}}}", (slot, _) =>
            ages.AddRange(slot.WaitingTasks(0).Select(task => task.AgeSeconds / Ms + 10))
        );

        Assert.That((ages.Count, run["backlog_bits"], run["tasks_dropped"]), Is.EqualTo((4, 10_000, 8)));
        Close(ages[^1], oldestArrivalFromEnd);
    }

    [Test]
    public void Placed_tasks_go_first_in_the_order_of_their_last_placing([Values("partial", "binary")] string offloading)
    {
        GivenTask[] given = [.. Enumerable.Repeat(new GivenTask(0, 0, 200), 6)];
        var tasks = Given($"devices: {{offloading: {offloading}}}", given, (slot, decision) =>
        {
            if (slot.Index == 0)
            {
                decision.Place(3);
                decision.Place(2, 0);
                decision.Place(4, 0);
                decision.Place(2);
                decision.Place(3);
                decision.Place(1, 0);
                decision.ComputeWindows.Add(Compute(0, 0, 6));
                decision.Upload(0, 0, 1e-3, 5 * Ms);
            }
        });

        Close(tasks.EndsInMs, 6, 0.4, 2, 4, 0.2, 0.6);
    }

    [Test]
    public void A_task_that_is_placed_at_its_arrival_is_not_begun_by_an_open_window([Values("next_slot", "at_once")] string rule)
    {
        var tasks = Given($"timing: {{harvest_usable: {rule}}}", [new(1 * Ms, 0, 1000), new(1.5 * Ms, 0, 100)], (slot, decision) =>
        {
            decision.CopyFrom(slot.Plan);
            if (slot.NowSeconds == 0)
            {
                (decision.CpuHertz[0], decision.WakeOn) = (1e8, WakeCauses.Arrival);
                decision.Upload(0, 0, 1e-3, 10 * Ms);
            }

            foreach (var task in slot.WaitingTasks(0).Where(task => task.Place == TaskPlace.Device))
            {
                decision.Place(task.Id, task.Id == 0 ? 0 : null);
            }
        });

        Close(tasks.EndsInMs, 2, 2.5);
        Close([tasks.Run["local_bits"], tasks.Run["offloaded_bits"], tasks.Run["spent_j"]], 100, 1000, 4 * 20e-6);
    }

    [Test]
    public void Placing_the_running_task_again_lets_another_overtake_it([Values] bool isSent)
    {
        var bits = isSent ? 1000 : 100;
        var tasks = Given("devices: {offloading: binary}", [new(0, 0, 5 * bits), new(2 * Ms, 0, bits)], (slot, decision) =>
        {
            (decision.CpuHertz[0], decision.WakeOn) = (1e8, WakeCauses.Arrival);
            decision.Upload(0, 0, 1e-3, 10 * Ms - slot.NowSeconds);
            foreach (var task in slot.WaitingTasks(0).OrderBy(task => task.Bits))
            {
                decision.Place(task.Id, isSent ? 0 : null);
            }
        });

        Close(tasks.EndsInMs, 6, 3);
    }

    [Test]
    public void A_task_that_is_begun_elsewhere_during_the_delay_stays_there()
    {
        var tasks = Given("timing: {decision_delay: 1 ms}\ndevices: {offloading: binary}", [new(2 * Ms, 0, 300)], (slot, decision) =>
        {
            (decision.CpuHertz[0], decision.WakeOn) = (1e8, WakeCauses.Arrival);
            (slot.NowSeconds > 0 ? decision : null)?.Place(0, 0);
        });

        Close(tasks.EndsInMs, 5);
        Assert.That(tasks.Ended[0].AccessPoint, Is.Null);
    }

    [Test]
    public void Any_task_can_be_dropped_and_the_cpu_goes_on_to_the_next_placed_one()
    {
        var tasks = Given("devices: {offloading: binary}", [new(0, 0, 5000), new(0, 0, 100), new(0, 0, 100)], (slot, decision) =>
        {
            decision.CpuHertz[0] = 1e8;
            if (slot is { Index: 0, NowSeconds: 0 })
            {
                decision.WakeAtSeconds = 2 * Ms;
                decision.Place(0);
                decision.Place(2);
                decision.DropTask(1);
            }

            (slot.NowSeconds > 0 ? decision : null)?.DropTask(0);
        });

        Close(tasks.EndsInMs, 2, 0, 3);
        Assert.That((tasks.Run["tasks_dropped_by_scheduler"], tasks.Run["local_bits"]), Is.EqualTo((2, 300)));
    }

    [TestCase(9, null, null, "task 9 is placed, but there is no such task; the ids so far run from 0 to 2")]
    [TestCase(0, null, null, "task 0 is placed, but it has already ended")]
    [TestCase(1, 0, null, "task 1 has been begun, so it cannot be placed elsewhere")]
    [TestCase(2, 1, null, "task 2 is placed with AP 1; the indexes run from 0 to 0")]
    [TestCase(2, null, 0, "task 2 is placed with a server, but no ap")]
    [TestCase(2, 0, -1, "task 2 is placed with server -1")]
    [TestCase(2, 0, Cloud.Server, "task 2 is placed with the cloud, but the scenario has none")]
    public void A_bad_place_names_the_task(int id, int? accessPoint, int? server, string message) =>
        Assert.That(() => Given("", [new(0, 0, 100), new(0, 0, 5000), new(0, 0, 100)], (slot, decision) =>
                {
                    decision.CpuHertz[0] = 1e8;
                    (slot.Index == 1 ? decision : null)?.Place(id, accessPoint, server);
                }), Throws.TypeOf<RunFailedException>().With.Message.Contains($"slot 1: {message}"));

    [Test]
    public void A_law_with_one_value_gives_the_results_of_the_devices_key([Range(0, 9)] int seed)
    {
        var scenario = RandomScenarios.Next(new Random(seed), "round-robin");
        var plain = Run(scenario, "devices.deadline=23 ms", "devices.cycles_per_bit=700");
        var drawn = Run(scenario, "arrivals.deadline={choice: [23 ms]}", "arrivals.cycles_per_bit={uniform: [700, 700]}");

        Assert.That(drawn.Values, Is.EqualTo(plain.Values));
    }
}
