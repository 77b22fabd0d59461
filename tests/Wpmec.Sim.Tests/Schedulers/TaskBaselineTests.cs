namespace Wpmec.Sim.Tests;

/// <summary>Slots of edf, equal-share and lodco, worked by hand. The batteries are full, so there is no WPT; σ²/hU is 1 mW.</summary>
internal sealed class TaskBaselineTests : OneSlot
{
    private const string Radio = """
        network: {bandwidth: 100 kHz}
        access_points: {count: 1}
        channel: {type: fixed, uplink: 1e-6, downlink: 0}
        """;

    private const string Device = "overhead: 1, battery_capacity: 1, initial_energy: 100%";
    private const string OneTask = "arrivals: {type: periodic, bits: 1000, period_slots: 100}";

    [Test]
    public void Edf_spreads_a_task_over_the_time_to_its_deadline([Values("partial", "binary")] string offloading)
    {
        var run = Observe(
            $"{Radio}\n{OneTask}\nslots: 5\nscheduler: edf\ndevices: {{count: 1, {Device}, deadline: 25 ms, offloading: {offloading}}}"
        );

        Assert.That(run.Slots.Select(slot => slot.LocalBits), Is.EqualTo(new double[] { 0, 400, 400, 200, 0 }).Within(1e-6));
        Assert.That(run[Metric.TaskDelay], Is.EqualTo(0.025).Within(1e-9));
    }

    [Test]
    public void Edf_gives_the_access_point_to_the_earliest_deadline()
    {
        var group = $"count: 1, {Device}, max_cpu_frequency: 0, offloading: binary";
        var run = Observe(
            $"{Radio}\n{OneTask}\nslots: 4\nscheduler: edf\ndevices: [{{{group}, deadline: 20 ms}}, {{{group}, deadline: 5 ms}}]"
        );

        // 2 bit/s/Hz need 3 mW for 5 ms, and 1 bit/s/Hz needs 1 mW for 10 ms.
        Assert.That(run.Of(Phase.Upload).Select(upload => upload.Device), Is.EqualTo([1, 0]));
        Assert.That(run.Of(Phase.Upload).Select(upload => upload.Joules!.Value), Is.EqualTo([15e-6, 10e-6]).Within(1e-12));
        Assert.That(run["tasks_completed"], Is.EqualTo(2));
    }

    [TestCase("tdma", 15e-6, 15e-6)]
    [TestCase("fdma", 15e-6, 15e-6)]
    [TestCase("noma", 20e-6, 10e-6)]
    public void Equal_share_carries_two_backlogs_with_the_least_power(string access, double firstJoules, double secondJoules)
    {
        var radio = Radio.Replace("100 kHz", $"100 kHz, access: {access}");
        var run = Observe($"{radio}\n{OneTask}\nslots: 2\nscheduler: equal-share\ndevices: {{count: 2, {Device}, max_cpu_frequency: 0}}");

        Assert.That(run.Bits[1].Offloaded, Is.All.EqualTo(1000).Within(1e-6));
        Assert.That(
            run.Of(Phase.Upload).OrderBy(upload => upload.Device).Select(upload => upload.Joules!.Value),
            Is.EqualTo([firstJoules, secondJoules]).Within(1e-12)
        );
    }

    [Test]
    public void Equal_share_takes_the_strongest_sources_that_are_allowed()
    {
        var run = Observe(
            """
            slots: 1
            network: {wpt_sources: 2}
            access_points: {count: 3}
            devices: {count: 1}
            channel: {type: fixed, uplink: 0, downlink: [[2e-3, 1e-3, 4e-3]]}
            scheduler: equal-share
            """
        );

        Assert.That(run.Slots[0].HarvestedJoules, Is.EqualTo(0.51 * 3 * 6e-3 * 0.005).Within(1e-15));
    }

    [Test]
    public void Lodco_drops_a_new_task_although_an_older_one_expires_during_the_decision_delay()
    {
        var yaml =
            $"{Radio}\nslots: 2\ntiming: {{decision_delay: 2 ms}}\nscheduler: lodco\ndevices: {{count: 1, deadline: 11 ms, stop_when_done: true}}";
        var (_, decision) = Ask(yaml, slot =>
            slot.Tasks[0] = [new WaitingTask { Bits = 10, AgeSeconds = 0.01 }, new WaitingTask { Bits = 1000 }]
        );

        Assert.That(decision.Drops.ToArray(), Is.EqualTo([0, 0]));
    }

    [Test]
    public void Lodco_gives_an_access_point_to_one_device_and_the_other_computes()
    {
        // Above θ energy is free, so both go as fast as they can: 0.1 W, and 500 MHz.
        var run = Observe($"{Radio}\n{OneTask}\nslots: 2\nscheduler: lodco\ndevices: {{count: 2, {Device}, stop_when_done: true}}");

        Assert.That(run.Of(Phase.Done).Select(done => done.Device), Is.EqualTo([0, 1]));
        Assert.That(run.Of(Phase.Done).Select(done => done.AgeSeconds!.Value), Is.EqualTo([0.01 / Math.Log2(101), 0.002]).Within(1e-9));
    }
}
