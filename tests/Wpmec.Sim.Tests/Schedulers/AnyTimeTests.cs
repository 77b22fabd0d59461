namespace Wpmec.Sim.Tests;

/// <summary>The bundled schedulers with tasks that arrive within the slot.</summary>
internal sealed class AnyTimeTests : HandWorked
{
    private const string Reacting = "scheduler: {type: edf, react: true}";

    // The task has 1e5 cycles. Its deadline is at 7 ms, so only a scheduler that reacts sees it.
    [TestCase(0, 2, 7)]
    [TestCase(1, 3, 7)]
    public void Edf_starts_a_task_one_delay_after_it_arrives(int delayMs, double startMs, double endMs)
    {
        var changes = $"timing: {{decision_delay: {delayMs} ms}}\ndevices: {{deadline: 5 ms, stop_when_done: true}}\n";
        var run = WithTasks(changes + Reacting, [(0, 2, 100)]);

        Close(run.Milliseconds(Phase.Compute), startMs, endMs);
        Close(run["spent_j"], 1e-27 * 1e15 / Math.Pow((endMs - startMs) * Ms, 2));
        Assert.That(WithTasks(changes + "scheduler: edf", [(0, 2, 100)])["tasks_dropped"], Is.EqualTo(1));
    }

    [Test]
    public void Another_devices_task_does_not_hurry_one_that_is_under_way()
    {
        // The second call takes effect just before the first deadline. It must count on what the CPU does until then.
        var run = WithTasks($"timing: {{decision_delay: 1 ms}}\ndevices: {{deadline: 5 ms}}\n{Reacting}", [(0, 2, 100), (1, 5.9, 100)]);
        var work = run.Of(Phase.Compute).Where(part => part is { Device: 0, Bits: > 0 }).ToList();

        Close(work.Sum(part => part.Joules!.Value), 1e-27 * 1e15 / Math.Pow(4 * Ms, 2));
        Assert.That(run["tasks_completed"], Is.EqualTo(2));
    }

    [Test]
    public void A_completion_frees_the_access_point_for_the_next_upload()
    {
        var run = WithTasks(
            "timing: {switch_time: 0.5 ms}\ndevices: {deadline: 4 ms, max_cpu_frequency: 0}\nscheduler: {type: edf, react: true, wpt_share: 0}",
            [(0, 1, 1000), (1, 3, 1000)]
        );

        Close(run.Milliseconds(Phase.Upload), 1, 5, 5.5, 7);
        Assert.That(run["tasks_completed"], Is.EqualTo(2));
    }

    [Test]
    public void A_plan_that_counts_on_stopping_is_not_overdrawn_by_the_next_task()
    {
        // The first task has 2 ms left in slot 1, and takes 2 µJ of the 3 µJ. The second arrives while it runs.
        var run = WithTasks(
            "access_points: {max_wpt_power: 0}\ndevices: {deadline: 2 ms, stop_when_done: true, initial_energy: 3 uJ, max_offload_power: 0}\nscheduler: edf",
            [(0, 9.999999, 200), (0, 11.5, 5000)]
        );

        Assert.That((run["tasks_completed"], run["tasks_dropped"]), Is.EqualTo((1, 1)));
    }

    [Test]
    public void In_a_long_queue_edf_knows_every_task([Values] bool reacts)
    {
        var yaml = $$"""
            slots: 300
            access_points: {count: 1}
            devices: {count: 1, deadline: 1004 ms, battery_capacity: 1 J, initial_energy: 100%}
            arrivals: {type: exponential, mean: 100 b, at: any_time}
            scheduler: {type: edf, react: {{reacts}}}
            """;
        var (edf, longest) = (new RunBuilder(Settings(yaml), seed: 1).BuildScheduler().Model, 0);
        Observe(yaml, (slot, decision) =>
        {
            edf.Decide(slot, decision);
            var (bits, hertz) = (0.0, 0.0);
            foreach (var task in slot.WaitingTasks(0))
            {
                hertz = Math.Max(hertz, (bits += task.Bits) * 1000 / (1.004 - task.AgeSeconds));
            }

            longest = Math.Max(longest, slot.WaitingTasks(0).Count);
            Assert.That(decision.CpuHertz[0], Is.EqualTo(hertz).Within(1e-4).Percent);
        });

        Assert.That(longest, Is.GreaterThan(64));
    }

    [Test]
    public void With_ample_energy_a_reacting_edf_drops_nothing_whatever_the_slot(
        [Values(3, 10, 200)] int slotMs,
        [Values(0, 0.5)] double delayMs
    )
    {
        var run = Run(
            Invariant(
                $$"""
                slots: {{6000 / slotMs}}
                timing: {slot: {{slotMs}} ms, decision_delay: {{delayMs}} ms}
                devices: {count: 4, deadline: 8 ms, battery_capacity: 1 kJ, initial_energy: 100%, max_cpu_frequency: 100 GHz}
                arrivals: {type: poisson, tasks_per_slot: {{0.1 * slotMs}}, task_size: 100 b, at: any_time}
                {{Reacting}}
                """
            )
        );

        Assert.That(run["tasks_completed"], Is.GreaterThan(2000));
        Assert.That(run["tasks_dropped"], Is.Zero);
    }

    [Test]
    public void Lodco_serves_a_task_in_the_time_that_it_has_left_and_pays_for_no_other()
    {
        // With V near 0 it spends as little as the deadline allows. That is at 14 ms for the first task, and the second waits for slot 2.
        var run = WithTasks(
            "devices: {deadline: 10 ms, stop_when_done: true, max_offload_power: 0}\n"
                + "scheduler: {type: lodco, V: 1e-20, drop_cost: 1e8 s, min_energy: 1e-8, max_energy: 1e-6}",
            [(0, 4, 100), (0, 12, 100)]
        );

        Close(run.Milliseconds(Phase.Compute), 10, 14, 20, 22);
        Assert.That(run["tasks_completed"], Is.EqualTo(2));
    }

    [Test]
    public void The_target_of_priced_includes_the_wait_for_the_first_decision()
    {
        double? Latency(string at) =>
            Run(
                $"slots: 4000\nwarmup: 2000\ndevices: {{stop_when_done: true}}\narrivals: {{at: {at}}}\nscheduler: {{type: priced, target_delay: 30 ms}}"
            )[Metric.Latency];

        Assert.That(Latency("slot_end"), Is.EqualTo(30 * Ms).Within(1.5 * Ms));
        Assert.That(Latency("any_time") + 5 * Ms, Is.EqualTo(30 * Ms).Within(1.5 * Ms));
    }
}
