namespace Wpmec.Sim.Tests;

internal sealed class PricedRadioTests : Sandbox
{
    private const string Uploading = "devices: {max_cpu_frequency: 0}\narrivals: {scale: 0.2}\n";

    [Category("Slow")]
    [TestCase("network.access=fdma")]
    [TestCase("network.access=noma")]
    [TestCase("network.access=fdma", "network.shared_band=true", "arrivals.scale=0.1")]
    [TestCase("network.access=sdma", "access_points={count: 2, antennas: 4}", "devices.count=8")]
    public void It_reaches_the_latency_of_equal_share_for_less(params string[] changes)
    {
        const string System = $"slots: 2000\nwarmup: 1000\n{Uploading}";
        var rival = Run(System + "scheduler: equal-share", changes);
        var target = rival[Metric.Latency]!.Value;
        var own = Run(System + Invariant($"scheduler: {{type: priced, target_delay: {target}}}"), changes);

        Assert.That(own[Metric.Latency], Is.LessThan(1.2 * target));
        Assert.That(own[Metric.Energy], Is.LessThan(rival[Metric.Energy]!.Value));
    }

    // An upload of whole tasks has no bit to spare, so a rate that was planned too high would drop one.
    [TestCase("fdma", 1, "mmse")]
    [TestCase("noma", 1, "mmse")]
    [TestCase("sdma", 1, "mmse")]
    [TestCase("noma", 4, "mmse")]
    [TestCase("noma", 4, "zf")]
    [TestCase("sdma", 4, "mmse")]
    [TestCase("sdma", 4, "mr")]
    [TestCase("sdma", 4, "zf")]
    public void Tasks_that_must_all_be_sent_at_once_get_the_rates_that_were_planned(string access, int antennas, string combining) =>
        Assert.That(Crowd(antennas > 1 ? 4 : 3, $"{{access: {access}, combining: {combining}}}", antennas)[Metric.DropRatio], Is.Zero);

    [TestCase("{access: tdma}", 1)]
    [TestCase("{access: sdma, combining: zf}", 2)]
    [TestCase("{access: noma, combining: zf}", 2)]
    public void It_plans_as_many_uploads_as_two_antennas_can_take(string network, int uploads) =>
        Assert.That(Crowd(5, network, antennas: 2)[Metric.DropRatio], Is.EqualTo(1 - uploads / 5.0).Within(1e-9));

    [Test]
    public void Under_fdma_like_senders_spend_what_equal_shares_need()
    {
        var run = Crowd(4, "{access: fdma}", 1, "channel={type: fixed, uplink: 1e-4, downlink: 0}");

        // Each has a quarter of the band and of the noise, for 200 bits with their overhead.
        var watts = (Math.Pow(2, 200 * 1.1 / (0.25 * 1e5 * 0.01)) - 1) * 0.25 * 1e-9 / 1e-4;
        Assert.That(run["spent_j"] / run["offloaded_bits"], Is.EqualTo(watts * 0.01 / 200).Within(1e-4).Percent);
    }

    private RunMetrics Crowd(int devices, string network, int antennas, params string[] changes) =>
        Run(
            $$"""
            slots: 60
            warmup: 10
            network: {{network}}
            access_points: {count: 1, max_wpt_power: 0, antennas: {{antennas}}}
            devices: {count: {{devices}}, max_cpu_frequency: 0, battery_capacity: 1 J, initial_energy: 100%, deadline: 10 ms, offloading: binary}
            arrivals: {type: constant, bits: 200}
            scheduler: priced
            """,
            changes
        );
}
