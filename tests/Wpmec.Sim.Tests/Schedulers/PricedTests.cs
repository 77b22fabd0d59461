namespace Wpmec.Sim.Tests;

internal sealed class PricedTests : Sandbox
{
    [Test]
    public void On_ten_layouts_it_nearly_reaches_the_bound_at_a_fraction_of_the_latency()
    {
        var scenario = Load("seed: 501\nreplications: 10\narrivals: {scale: 0.75}\nsweep: {scheduler: [priced, proposed]}");
        var runs = RunPlan.Of(scenario);
        var metrics = runs.Select(run => run.Execute(null, null, default)).Chunk(10).ToList();
        var bound = Bounds.Find(scenario, runs, null, 2, new StudyProgress(), default).Values.Average(one => one.Joules);

        Assert.That(metrics[0].Average(run => run[Metric.Energy]) / bound, Is.InRange(1, 1.15));
        Assert.That(metrics[0].Average(run => run[Metric.Latency]) / metrics[1].Average(run => run[Metric.Latency]), Is.LessThan(0.6));
    }

    [Test]
    public void It_beats_proposed_on_both_counts(
        [Values(
            "arrivals.scale=0.1",
            "arrivals.scale=0.9",
            "access_points.count=10",
            "devices.count=14",
            "devices.count=50",
            "network.swipt=false"
        )]
            string change
    )
    {
        var (priced, proposed) = (Run("arrivals: {scale: 0.75}\nscheduler: priced", change), Run("arrivals: {scale: 0.75}", change));

        Assert.That(priced[Metric.Energy], Is.LessThan(proposed[Metric.Energy]!.Value));
        Assert.That(priced[Metric.Latency], Is.LessThan(proposed[Metric.Latency]!.Value));
    }

    [Test]
    public void A_longer_target_buys_energy_with_latency()
    {
        var runs = new[] { 15, 25, 50 }
            .Select(ms =>
                (Target: ms / 1000.0, Metrics: Run($"arrivals: {{scale: 0.75}}\nscheduler: {{type: priced, target_delay: {ms} ms}}"))
            )
            .ToList();

        Assert.That(runs.Select(run => run.Metrics[Metric.Latency] / run.Target), Is.All.InRange(0.8, 1.2));
        Assert.That(runs.Select(run => run.Metrics[Metric.Energy]), Is.Ordered.Descending);
    }

    [TestCase(300, 1200)]
    [TestCase(1200, 500)]
    [TestCase(0, 1000)]
    public void It_follows_a_change_in_load(int before, int after)
    {
        Write(
            "a.csv",
            "slot,device,bits\n"
                + string.Concat(
                    from slot in Enumerable.Range(0, 8000)
                    from i in Enumerable.Range(0, 12)
                    select $"{slot},{i},{(slot < 3000 ? before : after)}\n"
                )
        );
        const string System = "slots: 8000\nwarmup: 4000\ndevices: {count: 12}\nscheduler: priced\n";
        var changed = Run(System + "arrivals: {type: trace, file: a.csv}");
        var steady = Run(System + $"arrivals: {{type: constant, bits: {after}}}");

        Assert.That(changed[Metric.Energy], Is.LessThan(1.1 * steady[Metric.Energy]!.Value));
        Assert.That(changed[Metric.Latency], Is.LessThan(1.25 * steady[Metric.Latency]!.Value));
    }

    [Test]
    public void It_knows_nothing_of_the_runs_length()
    {
        var (brief, longer) = (Observe("slots: 100\nscheduler: priced"), Observe("slots: 300\nscheduler: priced"));

        Assert.That(longer.Slots[..100], Is.EqualTo(brief.Slots));
    }
}
