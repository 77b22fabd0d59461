namespace Wpmec.Sim.Tests;

/// <summary>Tasks that arrive at their own instants.</summary>
internal sealed class TimedArrivalTests : HandWorked
{
    [TestCase(false, 20e-6, 14e-6)]
    [TestCase(true, 6e-6, 0)]
    public void A_cpu_with_time_to_spare_takes_tasks_as_they_arrive(bool stops, double spentJoules, double idleJoules)
    {
        // The second task waits for the first. The third runs on into the next slot.
        var run = WithTasks(
            $"slots: 2\ndevices: {{count: 1, stop_when_done: {stops}}}",
            [(0, 1, 200), (0, 2, 100), (0, 8.5, 300)],
            (_, decision) => decision.CpuHertz[0] = 1e8
        );

        Close(run.Of(Phase.Done).Select(task => task.AgeSeconds!.Value / Ms), 2, 2, 3);
        Close([run["spent_j"], run["idle_j"]], spentJoules, idleJoules);
    }

    [Test]
    public void An_open_upload_takes_what_the_cpu_has_no_time_for([Values("next_slot", "at_once")] string usable)
    {
        // At 6 ms the CPU has room for 400 bits. The radio, which had stopped, sends the other 2,000.
        var run = WithTasks(
            $"slots: 1\ntiming: {{harvest_usable: {usable}}}\ndevices: {{count: 1, stop_when_done: true}}",
            [(0, 6, 2400)],
            (_, decision) =>
            {
                decision.CpuHertz[0] = 1e8;
                decision.Upload(0, 0, 1e-3, 10 * Ms);
            }
        );

        Close(run.Milliseconds(Phase.Upload), 6, 8);
        Close([run["local_bits"], run["task_delay_mean_s"], run["battery_j"]], 400, 4 * Ms, 94e-6);
    }

    [Test]
    public void Age_and_deadline_count_from_the_arrival()
    {
        var ages = new List<double>();
        var run = WithTasks("devices: {deadline: 5 ms}", [(0, 2, 100), (1, 7, 100), (0, 20, 100)], (slot, _) =>
            ages.AddRange(slot.WaitingTasks(0).Concat(slot.WaitingTasks(1)).Select(task => task.AgeSeconds / Ms))
        );

        Close(run.Milliseconds(Phase.Drop), 7, 7, 12, 12, 25, 25);
        Close(ages, 3, 0);
    }

    [Test]
    public void The_counts_and_sizes_are_those_of_arrivals_at_the_slots_end([Values("poisson", "uniform", "on-off")] string type)
    {
        Observed With(string at) =>
            Observe($"slots: 50\narrivals: {{type: {type}, at: {at}}}\ndevices: {{stop_when_done: true}}", (_, _) => { });
        var (atEnd, anyTime) = (With("slot_end"), With("any_time"));

        Assert.That(anyTime.Bits.Select(slot => slot.Arrived), Is.EqualTo(atEnd.Bits.Select(slot => slot.Arrived)).Within(1e-9));
        Assert.That(anyTime["tasks_arrived"], Is.EqualTo(atEnd["tasks_arrived"]));
        Assert.That(anyTime.Of(Phase.Arrival).Average(task => task.StartSeconds), Is.EqualTo(5 * Ms).Within(1 * Ms));
    }

    [Test]
    public void Times_that_do_not_rise_fail_the_run() =>
        Assert.That(
            Assert.Throws<RunFailedException>(() => WithTasks("", [(0, 5, 1), (0, 4, 1)], (_, _) => { }))!.Message,
            Does.Contain("arrivals 'test', slot 0: device 0: a task arrives at 0.004 s")
        );
}
