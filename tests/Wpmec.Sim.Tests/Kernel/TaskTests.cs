namespace Wpmec.Sim.Tests;

/// <summary>One device gets one task of 5,000 bits, 10 ms into the run.</summary>
internal sealed class TaskTests : HandWorked
{
    private const string SlowEdge = "access_points: {cpu_frequency: 1 GHz}\n";

    [TestCase(0.5, 1)]
    [TestCase(2, 0)]
    public void A_drop_hits_the_task_that_the_scheduler_saw_or_nothing(double delayMs, int droppedByScheduler)
    {
        // Slot 2 sees tasks of 10 ms and 0 ms. The older one's deadline falls 1 ms into the slot.
        Write("a.csv", "slot,device,bits\n0,0,100\n1,0,100\n3,0,0");
        var dropped = new List<double>();
        var run = InEverySlot(
            Invariant(
                $"timing: {{decision_delay: {delayMs} ms}}\ndevices: {{count: 1, deadline: 11 ms}}\narrivals: {{type: trace, file: a.csv}}"
            ),
            (slot, decision) =>
            {
                dropped.Add(slot.DroppedBits[0]);
                if (slot.Index == 2)
                {
                    decision.Drop(0);
                    decision.CpuHertz[0] = 1e8;
                }
            }
        );

        Close([run["tasks_completed"], run["tasks_dropped"], run["tasks_dropped_by_scheduler"]], 1, 1, droppedByScheduler);
        Close(dropped, 0, 0, 0, 100);
    }

    [Test]
    public void A_task_that_expires_as_the_decision_takes_effect_reserves_nothing()
    {
        // Slot 2 sees two tasks of 900 bits, and its CPU has room for one. The older one's deadline falls with the delay.
        Write("a.csv", "slot,device,bits\n0,0,900\n1,0,900\n3,0,0");
        var run = InEverySlot(
            "timing: {decision_delay: 1 ms}\n" + One("deadline: 11 ms") + "\narrivals: {type: trace, file: a.csv}",
            (slot, decision) => decision.CpuHertz[0] = slot.Index == 2 ? 1e8 : 0
        );

        Close([run["tasks_completed"], run["tasks_dropped_at_device"]], 1, 1);
    }

    [Test]
    public void A_window_that_fits_whole_tasks_exactly_does_not_begin_the_next()
    {
        var tasks = Enumerable.Repeat((0, 0.0, 100.0), 100).ToArray();
        for (var count = 1; count < 100; count++)
        {
            WithTasks("slots: 2\n" + One("offloading: binary"), tasks, (slot, decision) =>
            {
                Assert.That(slot.WaitingTasks(0)[0].AccessPoint, Is.Null, $"after {count} tasks");
                decision.Upload(0, 0, 1e-3, count * 0.1 * Ms);
            });
        }
    }

    [Test]
    public void A_deadline_during_computing_keeps_what_was_computed_and_stops_the_cpu()
    {
        var run = InSlotOne(One("deadline: 4 ms, stop_when_done: true, cycles_per_bit: 100"), decision => decision.CpuHertz[0] = 1e8);

        Close([run["local_bits"], run["dropped_bits"], run["spent_j"], run["tasks_dropped_at_cpu"]], 4000, 1000, 4e-6, 1);
        Close(run.Milliseconds(Phase.Drop), 14, 14);
    }

    [Test]
    public void Without_stop_when_done_the_cpu_pays_for_the_whole_slot()
    {
        var run = InSlotOne(One("deadline: 1 s, cycles_per_bit: 100"), decision => decision.CpuHertz[0] = 1e8);

        Close([run["task_delay_mean_s"], run["spent_j"], run["idle_j"], run["drop_ratio"]], 5 * Ms, 10e-6, 5e-6, 0);
    }

    [Test]
    public void A_deadline_during_an_upload_loses_what_was_sent()
    {
        var run = InSlotOne(One("deadline: 3 ms, stop_when_done: true"), decision => decision.Upload(0, 0, 1e-3, 10 * Ms));

        Close([run["offloaded_bits"], run["dropped_bits"], run["spent_j"], run["tasks_dropped_at_radio"]], 3000, 5000, 3e-6, 1);
        Close([run["edge_energy_per_slot_j"], run["in_flight_bits"], run["throughput_bps"]], 0, 0, 0);
    }

    [Test]
    public void A_deadline_at_the_edge_frees_the_server_and_keeps_its_energy_spent()
    {
        // The first device's task runs from 2.5 ms until its deadline at 6. The second's then takes 5 ms.
        var run = InSlotOne(SlowEdge + Two("deadline: 6 ms", "deadline: 1 s"), decision =>
        {
            decision.Upload(0, 0, 3e-3, 2.5 * Ms);
            decision.Upload(1, 0, 3e-3, 2.5 * Ms);
        });

        Close(run.Milliseconds(Phase.Edge), 12.5, 16, 16, 20, 20, 21);
        Close([4 * run["edge_energy_per_slot_j"], run["tasks_dropped_at_edge"], run["task_delay_mean_s"]], 8.5e-3, 1, 11 * Ms);
    }

    [Test]
    public void A_deadline_during_a_download_lets_the_next_result_go()
    {
        var run = InSlotOne(
            "timing: {download_window: 4 ms}\n" + Two("deadline: 7 ms, result_ratio: 1", "deadline: 1 s, result_ratio: 1"),
            decision =>
            {
                decision.Upload(0, 0, 3e-3, 2.5 * Ms);
                decision.Upload(1, 0, 3e-3, 2.5 * Ms);
            }
        );

        Close(run.Milliseconds(Phase.Download), 16, 17, 17, 19.5);
        Close([run["tasks_dropped_at_download"], run["dropped_bits"], 4 * run["download_energy_per_slot_j"]], 1, 5000, 3.5 * 3e-9);
    }

    [Test]
    public void A_result_on_the_deadline_is_in_time(
        [Values("cpu", "radio", "edge", "download")] string place,
        [Values(0, 0.5e-7, 1e-5)] double lateness
    )
    {
        var (changes, milliseconds) = place switch
        {
            "edge" => (SlowEdge, 10),
            "download" => ("timing: {download_window: 4 ms}\n", 8.5),
            _ => ("", 5),
        };
        var device = Invariant($"deadline: {milliseconds * (1 - lateness)} ms, result_ratio: {(place == "download" ? 1 : 0)}");
        var run = InSlotOne(changes + One(device + (place == "cpu" ? ", cycles_per_bit: 100" : "")), decision =>
        {
            decision.CpuHertz[0] = place == "cpu" ? 1e8 : 0;
            decision.Upload(0, 0, 1e-3, place == "cpu" ? 0 : 6 * Ms);
        });

        Assert.That((run["tasks_completed"], run["tasks_dropped"]), Is.EqualTo(lateness < 1e-7 ? (1, 0) : (0, 1)));
    }

    [Test]
    public void A_task_is_split_between_cpu_and_radio_and_ends_with_its_later_part()
    {
        var run = InSlotOne(One("stop_when_done: true"), decision =>
        {
            decision.CpuHertz[0] = 1e8;
            decision.Upload(0, 0, 1e-3, 10 * Ms);
        });

        Close([run["local_bits"], run["offloaded_bits"], run["task_delay_mean_s"], run["spent_j"]], 1000, 4000, 10 * Ms, 14e-6);
        Close(run["delay_mean_s"], (1000 * 10 + 4000 * 4) / 5000.0 * Ms);
    }

    [Test]
    public void A_part_sent_binary_task_stays_with_its_access_point()
    {
        var seen = new List<WaitingTask>();
        var run = InEverySlot("access_points: {count: 2}\n" + One("offloading: binary"), (slot, decision) =>
        {
            seen.AddRange(slot.WaitingTasks(0));
            decision.CpuHertz[0] = slot.Index == 2 ? 1e8 : 0;
            decision.Upload(0, slot.Index == 2 ? 1 : 0, 1e-3, 3 * Ms);
        });

        Assert.That(seen.Select(task => task.AccessPoint), Is.EqualTo(new int?[] { null, 0, 0 }));
        Close(seen.SelectMany(task => new[] { task.Bits, task.AgeSeconds }), 5000, 0, 2000, 10 * Ms, 2000, 20 * Ms);
        Close(run.Milliseconds(Phase.Edge), 32, 32);
        Close([run["local_bits"], run["task_delay_mean_s"]], 0, 22 * Ms);
    }

    [Test]
    public void The_cpu_takes_whole_tasks_and_the_radio_those_after_them()
    {
        // The CPU has room for 1,000 bits, so it reserves two tasks of 800, and finishes the second in the next slot.
        Write("log.csv", "time,bits\n0,800\n0.001,800\n0.002,800");
        var run = InEverySlot(
            One("offloading: binary") + "\narrivals: {type: log, file: log.csv, size_column: bits, length: 4}",
            (slot, decision) =>
            {
                decision.CpuHertz[0] = 1e8;
                decision.Upload(0, 0, 1e-3, 2 * Ms);
            }
        );

        Close(run.Of(Phase.Done).Select(task => task.AgeSeconds!.Value), 0.8 * Ms, 8 * Ms, 16 * Ms);
        Close([run["local_bits"], run["offloaded_bits"]], 1600, 800);
    }

    [Test]
    public void A_scheduler_drops_the_oldest_task_when_its_decision_takes_effect()
    {
        var run = InSlotOne("timing: {decision_delay: 1 ms}\n" + One("offloading: binary"), decision => decision.Drop(0));

        Close(run.Milliseconds(Phase.Drop), 11, 11);
        Close([run["tasks_dropped_by_scheduler"], run["drop_ratio"], run["backlog_bits"]], 1, 1, 0);
        Assert.That(Failure("", decision => decision.Drop(1)), Does.Contain("device 1 has no tasks to drop"));
    }

    [Test]
    public void With_stop_when_done_the_battery_need_only_cover_what_is_spent()
    {
        const string Device = "cycles_per_bit: 100, initial_energy: 5 uJ";

        Close(InSlotOne(One($"stop_when_done: true, {Device}"), decision => decision.CpuHertz[0] = 1e8)["spent_j"], 5e-6);
        Assert.That(Failure(One($"deadline: 1 s, {Device}"), decision => decision.CpuHertz[0] = 1e8), Does.Contain("energy causality"));
    }

    [TestCase(0.3, 3)]
    [TestCase(0.9, 6)]
    public void A_queue_with_deadlines_agrees_with_its_markov_chain(double probability, int deadlineSlots)
    {
        // A task needs two slots of the CPU, which works on it until it is done or dropped. With w slots of work ahead, a new task
        // makes that min(w + 2, D), and is lost if w + 2 > D. So w steps up by one with an arrival and down by one without, between 0 and
        // D − 1; its weights are geometric, and only an arrival that finds D − 1 is lost.
        var ratio = probability / (1 - probability);
        var expected = Math.Pow(ratio, deadlineSlots - 1) * (1 - ratio) / (1 - Math.Pow(ratio, deadlineSlots));
        var settings = Settings(
            Invariant(
                $$"""
                slots: 20_000
                access_points: {count: 1}
                devices: {count: 20, deadline: {{10 * deadlineSlots}} ms, battery_capacity: 1, initial_energy: 1}
                arrivals: {type: bernoulli, probability: {{probability}}, task_size: 2 kb}
                """
            )
        );
        using var setup = new RunBuilder(settings, 1).Build(
            new("test", new Observed.Deciding((_, decision) => decision.CpuHertz.Fill(1e8)))
        );

        Assert.That(new SimulationRun(setup).Run()["drop_ratio"], Is.EqualTo(expected).Within(0.005));
    }

    [Test]
    public void Tasks_that_pile_up_stop_the_run_at_the_limit() =>
        Assert.That(
            Assert
                .Throws<RunFailedException>(() =>
                    Run("devices: {offloading: binary}\nscheduler: lco\narrivals: {type: poisson, tasks_per_slot: 5000}")
                )!
                .Message,
            Does.Contain("more than 2000000 tasks are waiting")
        );

    [Test]
    public void A_saturated_device_has_throughput_from_the_first_slot_and_no_latency()
    {
        var run = InEverySlot("arrivals: saturated", (_, decision) =>
        {
            decision.CpuHertz[0] = 1e8;
            decision.Upload(1, 0, 1e-3, 3 * Ms);
        });

        Close([run["throughput_bps"], run["worst_device_throughput_bps"], run["arrived_bits"], run["backlog_bits"]], 4e5, 1e5, 16_000, 0);
        Assert.That(new object?[] { run.Metrics["latency_s"], run.Metrics["delay_mean_s"], run.Metrics.Stability }, Is.All.Null);
    }

    private static string One(string keys) => $"devices: {{count: 1, {keys}}}";

    private static string Two(string first, string second) => $"devices: [{Group(first)}, {Group(second)}]";

    private static string Group(string keys) => $"{{count: 1, overhead: 1, initial_energy: 100 uJ, {keys}}}";
}
