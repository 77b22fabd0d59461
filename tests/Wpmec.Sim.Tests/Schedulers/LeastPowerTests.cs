namespace Wpmec.Sim.Tests;

/// <summary>An upload at the least power leaves no remainder, which would cost the circuit's energy for a further window.</summary>
internal sealed class LeastPowerTests : Sandbox
{
    [Test]
    public void A_backlog_that_fits_one_window_is_sent_in_one(
        [Values("equal-share", "round-robin", "edf", "max-weight")] string scheduler,
        [Values("100 kHz", "1 GHz")] string bandwidth,
        [Values(1, 7)] int channelUpdates
    )
    {
        var run = Observe(
            $$"""
            slots: 300
            network: {bandwidth: {{bandwidth}}}
            timing: {channel_updates: {{channelUpdates}}}
            access_points: {count: 1, max_wpt_power: 0}
            devices: {count: 1, max_cpu_frequency: 0, battery_capacity: 1 kJ, initial_energy: 100%, circuit_power: 10 mW}
            channel: {type: fixed, uplink: 1e-2, downlink: 0}
            arrivals: {type: bernoulli, probability: 0.2, task_size: 1 kb}
            scheduler: {{scheduler}}
            """
        );

        var uploads = run.Bits.Select(slot => slot.Offloaded[0]).Where(bits => bits > 0);
        Assert.That(uploads, Is.Not.Empty.And.All.EqualTo(1000).Within(1e-9));
    }
}
