namespace Wpmec.Sim.Tests;

internal sealed class RelativeValueTests : DataSandbox
{
    [Test]
    public void Noise_as_a_density_follows_the_band_also_in_the_effective_scenario()
    {
        var scenario = ScenarioLoader.Load(CasePath("noise-density/scenario.yaml"), new());

        Assert.That(
            scenario.Points.Select(point => point.Settings.AccessPoints[0].NoiseWatts),
            Is.EqualTo(new[] { 3.981072e-16, 3.981072e-15 }).Within(1e-4).Percent
        );
        Assert.That(
            RunPlan.Of(Load(scenario.EffectiveYaml)).Select(run => run.Key),
            Is.EqualTo(RunPlan.Of(scenario).Select(run => run.Key))
        );
    }

    [Test]
    public void Each_group_has_its_own_density_in_any_unit() =>
        Assert.That(
            Settings("access_points: [{noise_power: 2 fW/Hz}, {noise_power: 1 nW}, {noise_power: −90dBW / MHz}]")
                .AccessPoints.Select(group => group.NoiseWatts),
            Is.EqualTo(new[] { 2e-10, 1e-9, 1e-10 }).Within(1e-10).Percent
        );

    [TestCase("slots: 1 h", 360_000, 0)]
    [TestCase("slots: 0.3 s\nwarmup: 0.1s\ntiming: {slot: 0.1}", 3, 1)]
    [TestCase("slots: 2 d\nwarmup: 12", 48, 12, "timing.slot=1 h")]
    [TestCase("slots: 7", 6000, 0, "slots=1min")]
    public void A_length_may_be_a_time(string yaml, long slots, long warmup, params string[] overrides)
    {
        var scenario = Load(yaml, overrides);

        Assert.That((scenario.Points[0].Settings.Slots, scenario.Points[0].Settings.Warmup), Is.EqualTo((slots, warmup)));
        Assert.That(scenario.Warnings, Is.Empty);
    }

    [Test]
    public void A_time_stays_one_where_the_slot_is_swept_and_is_cut_to_whole_slots()
    {
        var scenario = Load("sweep: {slots: {from: 1 s, to: 2 s, step: 1 s}, timing.slot: [10 ms, 300 ms]}");

        Assert.That(Load(scenario.EffectiveYaml).Points.Select(point => point.Settings.Slots), Is.EqualTo(new[] { 100, 3, 200, 6 }));
        Assert.That(scenario.Axes[0].Labels, Is.EqualTo(new[] { "1 s", "2 s" }));
        Assert.That(scenario.Warnings, Has.Some.Contains("'1 s' is not a whole number of slots of 300 ms, so it is cut to 3"));
        Assert.That(Load("sweep: {slots: [1 s, 2 s]}").Axes[0].Labels, Is.EqualTo(new[] { "100", "200" }));
    }

    [TestCase("slots: 1 ms", "s.yaml:1:8: slots: '1 ms' must last from 1 to")]
    [TestCase("slots: 1000 d", "must last from 1 to")]
    [TestCase("slots: 1 s\nwarmup: 1 s", "leaves none to measure")]
    [TestCase("slots: 1 s\ntiming: {slot: x}", "'x' is not a number")]
    [TestCase("duration: 1 h", "as in slots: 2 h")]
    [TestCase("devices: {idle_power: -174 dBm/Hz}", "give a power")]
    public void A_wrong_one_is_refused_once(string yaml, string message) => Assert.That(Refused(yaml), Does.Contain(message));
}
