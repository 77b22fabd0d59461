namespace Wpmec.Sim.Tests;

/// <summary>The bound and <c>priced</c> with several antennas.</summary>
internal sealed class BeamPricingTests : Sandbox
{
    // 1000 bits a slot take a CPU 1 uJ, and a device at 1 m stores 0.51e-3 of what one antenna sends.
    private const double OneAntennaJoules = 1e-6 / 0.51e-3;

    [Test]
    public void A_beam_divides_the_energy_of_a_lone_device_by_the_antennas([Values(2, 4)] int antennas)
    {
        var system = Computing("[[1, 0]]", antennas, "fixed");

        Assert.That(Bound(system).Joules, Is.EqualTo(OneAntennaJoules / antennas).Within(0.5).Percent);
        Assert.That(
            Run(system + "slots: 6000\nwarmup: 3000\nscheduler: priced")[Metric.Energy],
            Is.EqualTo(OneAntennaJoules / antennas).Within(6).Percent
        );
    }

    [TestCase("[[1, 0], [1, 0]]", 1, TestName = "Devices_in_one_direction_share_a_beam")]
    [TestCase("[[1, 0], [0, 1]]", 2, TestName = "Devices_with_orthogonal_channels_each_need_their_own")]
    public void Two_devices(string positions, int beams) =>
        Assert.That(Bound(Computing(positions, 2, "fixed")).Joules, Is.EqualTo(beams * OneAntennaJoules / 2).Within(1).Percent);

    [Test]
    public void Under_fading_a_lone_device_is_charged_when_its_two_antennas_together_are_strongest()
    {
        // ‖h‖² has the density g·e^−g. Above t, that has the chance (1 + t)·e^−t and brings (2 + 2t + t²)·e^−t.
        var threshold = MathNet.Numerics.FindRoots.OfFunction(t => 0.03 * (2 + 2 * t + t * t) * Math.Exp(-t) / OneAntennaJoules - 1, 0, 30);
        var bound = Bound(Computing("[[1, 0]]", 2, "rayleigh"));

        Assert.That(bound.Joules, Is.EqualTo(0.03 * (1 + threshold) * Math.Exp(-threshold)).Within(4 * bound.StandardErrorJoules!.Value));
        Assert.That(bound.StandardErrorJoules / bound.Joules, Is.LessThan(0.02));
    }

    [Category("Slow")]
    [TestCase("access_points.beam=isotropic")]
    [TestCase("access_points.beam=steered")]
    [TestCase("channel={type: rician, k_factor: 5}")]
    [TestCase("access_points=[{positions: [[2, 2]], antennas: 3}, {positions: [[5, 5]]}]")]
    public void No_stable_run_falls_below_the_bound_and_priced_comes_closest(string change)
    {
        const string System =
            "slots: 15_000\nnetwork: {area: [7, 7]}\ndevices: {count: 6}\naccess_points: {count: 2, antennas: 4}\narrivals: {scale: 0.7}\n";
        var bound = Bound(System, change).Joules!.Value;
        var stable = RandomScenarios
            .Schedulers.SkipLast(1)
            .Select(scheduler => (Name: scheduler, Metrics: Run($"{System}scheduler: {scheduler}", change)))
            .Where(run => run.Metrics["backlog_bits"] < 0.004 * run.Metrics["arrived_bits"])
            .Select(run => (run.Name, Ratio: run.Metrics[Metric.Energy] / bound))
            .OrderBy(run => run.Ratio)
            .ToList();

        Assert.That(stable.Select(run => run.Ratio).ToList(), Has.Count.GreaterThan(2).And.All.GreaterThan(0.99));
        Assert.That(stable[0].Name, Is.EqualTo("priced"));
        Assert.That(stable[0].Ratio, Is.LessThan(1.2));
    }

    [Test]
    [Category("Slow")]
    public void With_four_antennas_on_the_default_scenario_it_is_within_6_percent_of_the_bound()
    {
        const string System = "access_points: {antennas: 4}\nscheduler: priced";

        Assert.That(Run(System)[Metric.Energy] / Bound(System).Joules, Is.InRange(1, 1.06));
    }

    [Test]
    public void The_bound_leaves_out_sdma() =>
        Assert.That(Bound("access_points: {antennas: 4}\nnetwork: {access: sdma}").Reason, Does.Contain("network.access=sdma"));

    private static string Computing(string positions, int antennas, string channel) =>
        $"access_points: {{positions: [[0, 0]], antennas: {antennas}}}\ndevices: {{positions: {positions}, max_offload_power: 0}}\n"
        + $"channel: {channel}\narrivals: {{type: constant, bits: 1000}}\n";

    private BoundResult Bound(string yaml, params string[] overrides)
    {
        var scenario = Load(yaml, overrides);
        return EnergyBound.Compute(new RunBuilder(scenario.Points[0].Settings, RunPlan.Of(scenario)[0].Seed), default);
    }
}
