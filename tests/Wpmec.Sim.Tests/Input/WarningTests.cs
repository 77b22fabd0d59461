namespace Wpmec.Sim.Tests;

internal sealed class WarningTests : Sandbox
{
    [TestCase("arrivals: {scale: 0.5}\nsweep: {arrivals: [uniform, poisson]}", "2:29", "not from the scenario's scale")]
    [TestCase("channel: {path_loss_exponent: 3}\nsweep: {channel.type: [rayleigh, {type: rician}]}", "2:34", "path_loss_exponent")]
    [TestCase("scheduler: {V: 5, placeholders: false}\nsweep: {scheduler: [proposed, lco, priced]}", "2:31", "give V here too")]
    [TestCase("devices: [{count: 1}, {arrivals: poisson}]\nsweep: {arrivals.scale: [1, 2]}", "1:34", "their own scale")]
    public void A_setting_that_misses_its_mark_is_named(string yaml, string place, string cause) =>
        Assert.That(Load(yaml).Warnings.Single(), Does.Contain($"s.yaml:{place}: ").And.Contain(cause));

    [TestCase("arrivals: {scale: 0.5}\nsweep: {arrivals.type: [uniform, poisson]}")]
    [TestCase("arrivals: {scale: 0.5}\nsweep: {arrivals: [{label: base}, {type: poisson, scale: 1}]}")]
    [TestCase("scheduler: {V: 1e4}\nsweep: {scheduler: [proposed, lco]}")]
    [TestCase("scheduler: {V: 5}\nsweep: {scheduler: [proposed, lco], scheduler.V: [1, 2]}")]
    [TestCase("arrivals: {scale: 0.5}\ndevices: {arrivals: {type: poisson, scale: 1}}")]
    public void One_that_is_plainly_meant_is_not(string yaml) => Assert.That(Load(yaml).Warnings, Is.Empty);

    [Test]
    public void A_swept_key_that_changes_nothing_is_named_after_the_runs()
    {
        Write("s.yaml", "slots: 50\ndevices: {arrivals: poisson}\nsweep: {arrivals.scale: [0.5, 1], devices.count: [2, 3]}");
        var outcome = Wpmec("run", "s.yaml").Exited(0, "warning: s.yaml:2:21", "Every value of arrivals.scale gave the same results");

        Assert.That(outcome.Error, Does.Not.Contain("Every value of devices.count"));
    }
}
