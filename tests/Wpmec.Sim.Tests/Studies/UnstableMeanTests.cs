namespace Wpmec.Sim.Tests;

/// <summary>The tables that are read keep the delays of unstable runs out of their means. The files keep them.</summary>
internal sealed class UnstableMeanTests : ReportSandbox
{
    // At scale 1, the device harvests enough only in the layouts that put it near the access point.
    private const string Mixed = """
        slots: 1000
        replications: 10
        access_points: {count: 1}
        devices: {count: 1}
        channel: fixed
        arrivals: {type: constant, bits: 1000}
        scheduler: round-robin
        sweep: {arrivals.scale: [0.1, 1, 100]}
        baseline: 0.1
        """;

    [Test]
    public void Latency_is_over_the_runs_that_are_not_unstable()
    {
        var tables = Plan(Mixed).Tables.ToDictionary(table => table.Name);
        var runs = Table("out/runs.csv");
        var kept = Enumerable.Range(10, 10).Where(run => runs[run]["stability"] != "unstable").ToList();
        double Latency(int run) => Number(runs[run][Metric.Latency]);
        var latency = tables["summary"].Columns.Single(column => column.Title == "latency").Cells;
        var difference = tables["paired"].Columns.Single(column => column.Title == "Δ latency").Cells;

        Assert.That(kept, Has.Count.InRange(1, 9));
        Assert.That(latency[0].Text, Does.Not.Contain("runs"));
        Assert.That(latency[1].Text, Does.EndWith($"({kept.Count} of 10 runs)"));
        Assert.That(latency[1].Order, Is.EqualTo(kept.Average(Latency)).Within(1e-12));
        Assert.That(difference[0].Text, Does.EndWith($"({kept.Count} of 10 pairs)"));
        Assert.That(difference[0].Order, Is.EqualTo(kept.Average(run => Latency(run) - Latency(run - 10))).Within(1e-12));
        Assert.That(new[] { latency[2].Text, difference[1].Text }, Is.All.EqualTo("unstable"));
        Assert.That(tables["summary"].Note, Does.Contain("leave out the unstable runs"));
        Assert.That(
            Number(Table("out/summary.csv")[1]["latency_s_mean"]),
            Is.EqualTo(Enumerable.Range(10, 10).Average(Latency)).Within(1e-12)
        );
    }
}
