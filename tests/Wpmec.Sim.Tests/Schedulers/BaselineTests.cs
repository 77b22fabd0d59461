namespace Wpmec.Sim.Tests;

internal sealed class BaselineTests : OneSlot
{
    [Test]
    public void Round_robin_rotates_the_charger_and_the_uploaders()
    {
        var run = Observe(
            "slots: 7\ndevices: {count: 3, initial_energy: 100%}\naccess_points: {count: 2}\narrivals: {scale: 1000}\nchannel: fixed\nscheduler: round-robin"
        );

        Assert.That(run.Slots.Select(slot => slot.WptAccessPoint), Is.EqualTo(new[] { 0, 1, 0, 1, 0, 1, 0 }));
        Assert.That(run.Of(Phase.Upload).Select(upload => upload.Device), Is.EqualTo(new[] { 0, 1, 2, 0, 1, 2 }));
    }

    [Test]
    public void Max_weight_prefers_backlog_times_rate_to_either_alone()
    {
        var (_, decision) = Ask("devices: {count: 3}\naccess_points: {count: 2}\nscheduler: max-weight", slot =>
        {
            new[] { 9e6, 6e6, 1e6 }.CopyTo(slot.Backlog, 0);
            slot.Battery.AsSpan(0, 3).Fill(2e-6);
            new[] { 1e-5, 1e-4, 1e-3, 0, 0, 0 }.CopyTo(slot.UplinkGains, 0);
            new[] { 0, 0, 3e-4, 1e-4, 0, 0 }.CopyTo(slot.DownlinkGains, 0);
        });

        Assert.That(decision.Wpt[0].AccessPoint, Is.EqualTo(1));
        Assert.That(decision.Uploads.ToArray().Select(upload => (upload.Device, upload.AccessPoint)), Is.EqualTo(new[] { (1, 0) }));
    }

    [Test]
    public void Harvest_then_transmit_equals_a_grid_search_over_modes_and_shares([Values(0, 0.03)] double gap)
    {
        const string System = """
            network: {bandwidth: 2 MHz}
            access_points: {count: 1, noise_power: 1e-10}
            devices: {count: 2, cpu_energy_coefficient: 1e-26, cycles_per_bit: 100, max_cpu_frequency: 1e12, max_offload_power: 1e3, battery_capacity: 1}
            harvester: {efficiency: 0.7}
            scheduler: {type: harvest-then-transmit, weights: [1, 1.5]}
            """;
        var random = new Random(9);
        var modes = new HashSet<int>();
        for (var trial = 0; trial < 25; trial++)
        {
            double[] gains = [random.LogUniform(3e-7, 3e-5), random.LogUniform(3e-7, 3e-5)];
            var (_, decision) = Ask(Invariant($"{System}\ntiming: {{slot: 1, switch_time: {gap}, harvest_usable: at_once}}"), slot =>
            {
                gains.CopyTo(slot.UplinkGains, 0);
                gains.CopyTo(slot.DownlinkGains, 0);
            });
            var shares = new double[2];
            Array.ForEach(decision.Uploads.ToArray(), upload => shares[upload.Device] = upload.Seconds);
            var grid =
                from first in Enumerable.Range(0, 300)
                from second in Enumerable.Range(0, 300)
                select Rate(1 - (first + second) / 300.0 - gap * (Math.Sign(first) + Math.Sign(second)), first / 300.0, second / 300.0);

            Assert.That(Rate(decision.Wpt[0].Seconds, shares) / grid.Max(), Is.InRange(1 - 1e-9, 1.001));
            modes.Add(decision.Uploads.Length);

            double Rate(double wpt, params double[] uploads) =>
                wpt <= 0
                    ? 0
                    : Enumerable
                        .Range(0, 2)
                        .Sum(i =>
                            (1 + 0.5 * i)
                            * (
                                uploads[i] > 0
                                    ? uploads[i] * 2e6 / 1.1 * Math.Log2(1 + 2.1 * gains[i] * wpt / uploads[i] * gains[i] / 1e-10)
                                    : Math.Cbrt(2.1 * gains[i] * wpt / 1e-26) / 100
                            )
                        );
        }

        Assert.That(modes, Has.Count.GreaterThan(1));
    }

    [Test]
    public void The_descent_of_harvest_then_transmit_comes_within_a_thousandth_of_trying_every_choice([Values(0, 0.2)] double gap)
    {
        var yaml = Invariant(
            $$"""
            slots: 40
            timing: {harvest_usable: at_once, switch_time: {{gap}} ms}
            access_points: {count: 1}
            devices: [{count: 7, max_cpu_frequency: 1e12, max_offload_power: 1e3}, {count: 1, max_cpu_frequency: 0, max_offload_power: 1e3}]
            arrivals: saturated
            scheduler: harvest-then-transmit
            """
        );

        var descent = Run(yaml, "scheduler.exhaustive_up_to=0");

        Assert.That(descent[Metric.Throughput] / Run(yaml)[Metric.Throughput], Is.InRange(0.999, 1 + 1e-6));
        Assert.That(descent["offloaded_bits"], Is.Positive);
    }

    [Test]
    public void With_several_access_points_harvest_then_transmit_takes_the_best_for_the_whole_slot()
    {
        var (_, decision) = Ask(
            "timing: {harvest_usable: at_once}\ndevices: {count: 1}\naccess_points: {count: 3}\nscheduler: harvest-then-transmit",
            slot =>
            {
                new[] { 1e-4, 1e-3, 1e-5 }.CopyTo(slot.UplinkGains, 0);
                new[] { 1e-4, 1e-3, 1e-5 }.CopyTo(slot.DownlinkGains, 0);
            }
        );

        Assert.That((decision.Wpt[0].AccessPoint, decision.Uploads[0].AccessPoint), Is.EqualTo((1, 1)));
    }
}
