using System.Numerics;

namespace Wpmec.Sim.Tests;

/// <summary>The paper's WPT step with several antennas, against a search over all beams of two antennas.</summary>
internal sealed class PaperBeamTests : Sandbox
{
    private const int Steps = 60;

    [Test]
    public void No_beam_of_any_access_point_is_cheaper(
        [Values("proposed", "lco", "fo", "myopic")] string scheduler,
        [Values("isotropic", "steered")] string beam
    )
    {
        var (sending, silent) = (0, 0);
        Follow(scheduler, beam, "linear", (slot, cost) =>
        {
            var least = Enumerable.Range(0, 3).SelectMany(ap => Grid(slot, ap).Select(one => Cost(slot, ap, one))).Append(0).Min();

            // The grid is so fine that its best beam delivers within 0.2% of the most.
            Assert.That(cost, Is.InRange(least - 2e-3 * (3e4 - least), least + 1e-9 * 3e4));
            (sending, silent) = cost < 0 ? (sending + 1, silent) : (sending, silent + 1);
        });

        Assert.That(new[] { sending, silent }, Is.All.AtLeast(2));
    }

    [Test]
    public void With_non_linear_harvesters_it_is_never_dearer_than_the_own_beam_and_often_cheaper(
        [Values("logistic", "piecewise")] string harvester,
        [Values("isotropic", "steered")] string beam
    )
    {
        var cheaper = 0;
        Follow("proposed", beam, harvester, (slot, cost) =>
        {
            var own = Enumerable.Range(0, 3).Select(ap => Cost(slot, ap, null)).Append(0).Min();

            Assert.That(cost, Is.AtMost(own + 1e-9 * 3e4));
            cheaper += cost < own - 1 ? 1 : 0;
        });

        Assert.That(cheaper, Is.AtLeast(2));
    }

    private static IEnumerable<Complex[]> Grid(Slot slot, int accessPoint)
    {
        Complex[] single = [1];
        var ofTwo =
            from tilt in Enumerable.Range(0, Steps / 2 + 1)
            from turn in Enumerable.Range(0, Steps)
            select new[]
            {
                Math.Cos(Math.PI * tilt / Steps),
                Complex.FromPolarCoordinates(Math.Sin(Math.PI * tilt / Steps), Math.Tau * turn / Steps),
            };
        return slot.Network.AccessPoints[accessPoint].Antennas == 1 ? [single] : ofTwo;
    }

    /// <summary>cT at the default V, weights and power.</summary>
    private static double Cost(Slot slot, int accessPoint, Complex[]? beam)
    {
        var cost = 1e4 * 3;
        for (var i = 0; i < slot.Network.Devices.Count; i++)
        {
            var (device, sum) = (slot.Network.Devices[i], Complex.Zero);
            for (var antenna = 0; antenna < beam?.Length; antenna++)
            {
                sum += slot.DownlinkVectors(accessPoint, antenna)[i] * beam[antenna];
            }

            var gain = beam is null ? slot.Downlink(accessPoint)[i] : sum.Magnitude * sum.Magnitude;
            cost -= 1e10 * (device.BatteryCapacityJoules - slot.BatteryJoules[i]) * device.Harvester.HarvestedWatts(3 * gain);
        }

        return cost;
    }

    /// <summary>Gives each slot with the cost of the scheduler's WPT. There is no work, so no upload competes with it.</summary>
    private void Follow(string scheduler, string beam, string harvester, Action<Slot, double> check)
    {
        var yaml = $$"""
            slots: 24
            network: {area: [6, 6]}
            access_points: [{count: 2, antennas: 2, beam: {{beam}}, placement: uniform}, {count: 1, placement: uniform}]
            devices:
              - {count: 3, max_offload_power: 0, initial_energy: 40%, harvester: {{harvester}}}
              - {count: 2, max_offload_power: 0, initial_energy: 10%, harvester: {type: linear, efficiency: 0.2} }
            channel: {min_distance: 1}
            arrivals: {scale: 0}
            scheduler: {{scheduler}}
            """;
        var model = new RunBuilder(Settings(yaml), seed: 1).BuildScheduler().Model;
        Observe(yaml, (slot, decision) =>
        {
            model.Decide(slot, decision);
            check(slot, decision.WptWindows.Sum(window => Cost(slot, window.AccessPoint, window.Beams?.ToArray())));
        });
    }
}
