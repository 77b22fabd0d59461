namespace Wpmec.Sim.Tests;

internal sealed class HarvesterTests : Sandbox
{
    [Test]
    public void The_logistic_harvester_is_the_formula_of_Boshkovska_et_al([Values(0, 1e-9, 1e-6, 4e-4, 2e-3, 1)] double watts)
    {
        var (m, a, b) = (1.61e-3, 1014, 0.4306e-3);
        var (psi, omega) = (m / (1 + Math.Exp(-a * (watts - b))), 1 / (1 + Math.Exp(a * b)));

        Assert.That(
            Harvester("{type: logistic, M: 1.61 mW, a: 1.014/mW, b: 0.4306 mW}").HarvestedWatts(watts),
            Is.EqualTo((psi - m * omega) / (1 - omega)).Within(1e-17)
        );
    }

    [Test]
    public void The_piecewise_harvester_has_a_dead_zone_a_slope_and_a_ceiling()
    {
        var harvester = Harvester("{type: piecewise, sensitivity: 1 mW, efficiency: 50%, saturation: 5 mW}");

        Assert.That(new[] { 0.5e-3, 3e-3, 1 }.Select(harvester.HarvestedWatts), Is.EqualTo(new[] { 0, 1e-3, 2e-3 }).Within(1e-18));
    }

    [TestCase("{type: logistic, M: 20 mW, a: 6400, b: 0.003}", "more power than comes in")]
    [TestCase("{type: logistic, M: 1 mW, a: 2100, b: 0}", "more power than comes in")]
    [TestCase("{type: logistic, M: 1.02, a: 1e6, b: 1}", "more power than comes in")]
    [TestCase("{type: piecewise, efficiency: 1.2}", "at most 1")]
    [TestCase("{type: piecewise, sensitivity: 2 mW, saturation: 1 mW}", "saturation must be above sensitivity")]
    public void Impossible_parameters_are_refused(string harvester, string reason) =>
        Assert.That(Refusal($"harvester: {harvester}"), Has.One.Items.And.All.StartWith("s.yaml:1:").And.All.Contain(reason));

    private IHarvester Harvester(string yaml) => new RunBuilder(Settings($"harvester: {yaml}"), seed: 1).Network.Devices[0].Harvester;
}
