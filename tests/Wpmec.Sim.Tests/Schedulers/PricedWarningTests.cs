namespace Wpmec.Sim.Tests;

internal sealed class PricedWarningTests : Sandbox
{
    [Test]
    public void A_missed_target_is_reported_by_the_run_by_its_reuse_and_in_a_later_report()
    {
        const string Missed = "more than a fifth above the target of 5 ms";
        Write("s.yaml", "slots: 1000\narrivals: {scale: 0.5}\nscheduler: priced\nsweep: {scheduler.target_delay: [5 ms, 30 ms]}");

        for (var attempt = 0; attempt < 2; attempt++)
        {
            var outcome = Wpmec("run", "s.yaml", "--out", "out", "--no-report").Succeeded();
            Assert.That(outcome.Error, Does.Contain("a warning from scheduler 'priced'").And.Contain(Missed).And.Not.Contain("of 30 ms"));
        }

        var stored = ResultReader.Read(PathOf("out"));
        Assert.That(stored.Runs.Select(run => run.Metrics.Warnings.Count), Is.EqualTo(new[] { 1, 0 }));
        Assert.That(Reports.Caveats.Warnings(stored), Has.One.Contain(Missed));
    }

    [Test]
    public void A_warning_from_a_constructor_is_not_repeated_with_the_run()
    {
        const string System = "slots: 10\narrivals: saturated\ndevices: {deadline: 1 s}\nscheduler: priced";

        Assert.That(Load(System).Warnings, Is.Not.Empty);
        Assert.That(Run(System).Warnings, Is.Empty);
    }
}
