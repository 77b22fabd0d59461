namespace Wpmec.Sim.Tests;

/// <summary>Corners in which buffers, placing and servers meet wakes, delays and lost packets. Times are in milliseconds.</summary>
internal sealed class TaskCornerTests : HandWorked
{
    [Test]
    public void A_task_that_the_cpu_finishes_at_a_wake_is_shown_as_ended()
    {
        var seen = new List<(int Waiting, int Ended)>();
        Given("slots: 1", [new(0, 0, 200)], (slot, decision) =>
        {
            (decision.CpuHertz[0], decision.WakeAtSeconds) = (1e8, slot.NowSeconds == 0 ? 2 * Ms : null);
            seen.Add((slot.WaitingTasks(0).Count, slot.EndedTasks.Count));
        });

        Assert.That(seen, Is.EqualTo(new[] { (1, 0), (0, 1) }));
    }

    [Test]
    public void What_a_buffer_drops_as_a_slot_begins_is_shown_in_that_slots_call()
    {
        var seen = new List<(int Ended, double DroppedBits)>();
        Given("devices: {buffer_tasks: 1, when_full: drop_old}", [new(0, 0, 100), new(10 * Ms, 0, 200)], (slot, _) =>
            seen.Add((slot.EndedTasks.Count, slot.DroppedBits[0]))
        );

        Assert.That(seen, Is.EqualTo(new[] { (0, 0.0), (1, 100), (0, 0), (0, 0) }));
    }

    [Test]
    public void A_packet_that_may_be_lost_keeps_its_room_in_the_buffer()
    {
        // The link carries 1 Mb/s, so the first task's bits come back at 0.5 ms.
        var tasks = Given("slots: 1\ndevices: {buffer: 1000}", [new(0, 0, 1000), new(0.4 * Ms, 0, 700)], (_, decision) =>
            decision.UploadWindows.Add(Upload(0, 0, 0.5) with { BitsPerSecond = 2e6 })
        );

        Close([tasks.Run["backlog_bits"], tasks.Run["dropped_bits"]], 1000, 700);
    }

    [Test]
    public void A_task_in_parts_is_shown_with_the_server_at_which_it_waits()
    {
        // Its first half stands still at AP 0, and AP 1 has finished the second.
        var servers = "access_points: [{count: 1, positions: [[0, 0]], sharing: scheduler}, {count: 1, positions: [[1, 1]]}]";
        var tasks = Given($"slots: 1\n{servers}", [new(0, 0, 2000)], (_, decision) =>
        {
            decision.UploadWindows.Add(Upload(0, 0, 1));
            decision.UploadWindows.Add(Upload(0, 1, 2) with { AccessPoint = 1 });
        });

        Assert.That(tasks.LastOffloaded.Select(task => (task.Place, task.Server)), Is.EqualTo(new[] { (TaskPlace.Edge, (int?)0) }));
    }

    [Test]
    public void A_part_that_was_forwarded_does_not_bind_the_part_for_another_access_point()
    {
        var servers = "access_points: [{count: 1, positions: [[0, 0]], backhaul: {}, forward_above: 0}, {count: 1, positions: [[1, 1]]}]";
        var tasks = Given($"slots: 1\ncloud: {{}}\n{servers}", [new(0, 0, 3000)], (slot, decision) =>
        {
            decision.CopyFrom(slot.Plan);
            if (slot.NowSeconds == 0)
            {
                decision.UploadWindows.Add(Upload(0, 0, 1));
                decision.UploadWindows.Add(Upload(0, 1, 4) with { AccessPoint = 1 });
                decision.WakeAtSeconds = 2 * Ms;
                return;
            }

            var task = slot.WaitingTasks(0)[0];
            decision.Place(task.Id, task.AccessPoint, task.Server);
        });

        Assert.That(tasks.Ended[0].Server, Is.EqualTo(1));
    }

    [Test]
    public void A_placed_task_keeps_its_place_when_its_packet_is_lost()
    {
        var tasks = Given("access_points: {count: 2}", [new(0, 0, 3000)], (slot, decision) =>
        {
            decision.CopyFrom(slot.Plan);
            if (slot is { Index: 0, NowSeconds: 0 })
            {
                decision.UploadWindows.Add(Upload(0, 0, 1));
                decision.UploadWindows.Add(Upload(0, 1, 2) with { AccessPoint = 1, BitsPerSecond = 2e6 });
                decision.WakeAtSeconds = 1.5 * Ms;
            }
            else if (slot.Index < 2)
            {
                decision.Place(0, 1);
                decision.Upload(0, 1, 1e-3, slot.Index * 5 * Ms);
            }
        });

        Close(tasks.EndsInMs, 12);
    }

    [Test]
    public void An_order_for_a_task_that_has_ended_during_the_delay_changes_nothing([Values] bool isPlaced)
    {
        // The CPU has reserved only the first task, and the time that its drop frees at 3.5 ms stays unused.
        GivenTask[] given = [new(0, 0, 900, null, 3.5 * Ms), new(0, 0, 100)];
        var tasks = Given("slots: 1\ntiming: {decision_delay: 1 ms}", given, (slot, decision) =>
        {
            (decision.CpuHertz[0], decision.WakeAtSeconds) = (1e8, slot.NowSeconds == 0 ? 3 * Ms : null);
            (isPlaced && slot.NowSeconds > 0 ? decision : null)?.Place(0);
        });

        Close(tasks.Run["local_bits"], 250);
    }

    [Test]
    public void The_cpu_turns_to_unplaced_tasks_when_its_last_placed_one_is_dropped()
    {
        var tasks = Given("slots: 1", [new(0, 0, 2000, null, 3 * Ms), new(0, 0, 100)], (_, decision) =>
        {
            decision.CpuHertz[0] = 1e8;
            decision.Place(0);
        });

        Close(tasks.Run["local_bits"], 400);
    }

    [Test]
    public void A_speed_that_is_all_but_zero_does_not_spoil_a_task()
    {
        var tasks = Given("access_points: {sharing: scheduler}", [new(0, 0, 1000)], (slot, decision) =>
        {
            decision.Upload(0, 0, 1e-3, 5 * Ms);
            (slot.Index < 2 ? decision : null)?.Serve(0, slot.Index == 0 ? 1e-310 : 1e9);
        });

        Close(tasks.EndsInMs, 11);
    }

    [Test]
    public void A_cpu_that_reserves_afresh_as_its_window_is_cut_begins_no_task()
    {
        // The second task displaces the first an instant before the decision that stops the CPU takes effect.
        var keys = "timing: {decision_delay: 1 ms}\ndevices: {offloading: binary, buffer_tasks: 1, when_full: drop_old}";
        var tasks = Given(keys, [new(0, 0, 1000), new(Math.BitDecrement(3 * Ms), 0, 1000)], (slot, decision) =>
        {
            (decision.CpuHertz[0], decision.WakeAtSeconds) = slot is { Index: 0, NowSeconds: 0 } ? (1e8, 2 * Ms) : (0.0, (double?)null);
            decision.Upload(0, 0, 1e-3, slot.Index * Ms);
        });

        Close(tasks.EndsInMs, 3, 12);
    }
}
