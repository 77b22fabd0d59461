using System.Text.Json;
using Wpmec.Reports;

namespace Wpmec.Sim.Tests;

/// <summary>A mean over only some of the runs or devices says so, wherever it is shown.</summary>
internal sealed class CoverageTests : ReportSandbox
{
    // The device finishes a task in time only in the layouts that put it near the access point.
    private const string SomeRuns = """
        slots: 300
        replications: 10
        access_points: {count: 1}
        devices: {count: 1, deadline: 10 ms, stop_when_done: true}
        channel: fixed
        arrivals: {type: constant, bits: 1400}
        scheduler: edf

        """;

    [Test]
    public void The_summary_counts_the_runs_that_have_a_value()
    {
        var outcome = Wpmec("run", Write("s.yaml", SomeRuns), "--out", "out").Exited(0, "task_delay_mean_s in only some replications");
        var summary = Table("out/summary.csv").Single();

        Assert.That(Table("out/runs.csv").Count(run => run[Metric.TaskDelay].Length > 0), Is.EqualTo(3));
        Assert.That((summary["runs"], summary["task_delay_mean_s_runs"], summary["drop_ratio_runs"]), Is.EqualTo(("10", "3", "10")));
        Assert.That(new[] { outcome.Output, Read("out/report.html") }, Is.All.Contain("(3 of 10 runs)"));
    }

    [Test]
    public void So_do_differences_figures_and_LaTeX()
    {
        var plan = Plan(
            SomeRuns
                + "sweep: {devices.cycles_per_bit: [1000, 999]}\nbaseline: 1000\n"
                + "figures: [{y: task_delay_mean_s, name: a}, {kind: tradeoff, x: task_delay_mean_s, y: spent_j, name: b}]"
        );
        var tables = plan.Tables.ToDictionary(table => table.Name, table => Latex.Tabular(table, [0]));

        Assert.That(Table("out/paired.csv").Single()["task_delay_mean_s_difference_pairs"], Is.EqualTo("3"));
        Assert.That(tables["summary"], Does.Contain("(3 of 10 runs)"));
        Assert.That(tables["paired"], Does.Contain("(3 of 10 pairs)"));
        Assert.That(new[] { Drawn(plan, "a").Caption, Drawn(plan, "b").Caption }, Is.All.Contain("as few as 3 of 10"));
        Assert.That(Drawn(plan, "a-paired").Caption, Does.Contain("3 of its 10 pairs"));
    }

    [Test]
    [Category("Slow")]
    public void So_does_a_search()
    {
        string[] question = ["--vary", "arrivals.bits=1000..1400", "--highest", "--while", "task_delay_mean_s<=10ms"];
        var outcome = Wpmec(["search", Write("s.yaml", SomeRuns), .. question, "--json", "--out", "out"]).Succeeded();
        var point = JsonElement.Parse(outcome.Output).GetProperty("points")[0];
        Wpmec("report", "out").Succeeded();

        Assert.That((point.GetProperty("runs").GetInt32(), point.GetProperty("task_delay_mean_s_runs").GetInt32()), Is.EqualTo((10, 3)));
        Assert.That(point.GetProperty("note").GetString(), Does.Contain("over only 3 of the 10 runs"));
        Assert.That(Table("out/search_steps.csv").Single(step => step["value"] == "1400")["task_delay_mean_s_runs"], Is.EqualTo("3"));
        Assert.That(Read("out/report.html"), Does.Contain("over only the runs that have a value"));
    }

    [Test]
    public void One_device_with_tasks_does_not_hide_the_latency_of_the_others()
    {
        var plan = Plan(
            """
            slots: 2000
            devices: [{count: 29}, {count: 1, stop_when_done: true, arrivals: {type: bernoulli, task_size: 10 b}}]
            arrivals: {scale: 0.75}
            sweep: {scheduler.type: [max-weight, myopic]}
            """
        );
        var columns = plan.Tables[0].Columns.ToDictionary(column => column.Title, column => column.Cells);

        Assert.That(columns["latency"].Select(cell => cell.Order), Is.EqualTo(new[] { 0.0103, 0.0934 }).Within(0.00005));
        Assert.That(columns["devices with tasks"].Select(cell => cell.Text), Is.All.EqualTo("1 of 30"));
        Assert.That(
            Table("out/summary.csv")[0],
            Has.ItemAt("task_devices_mean").EqualTo("1").And.ItemAt("queued_devices_mean").EqualTo("30")
        );
        Assert.That(Drawn(plan, "task_delay_mean_s-vs-scheduler.type").Caption, Does.Contain("only the devices with tasks"));
        Assert.That(Drawn(plan, "latency_s-vs-scheduler.type").Caption, Does.Not.Contain("only"));
    }

    [TestCase("devices: [{count: 2}, {count: 1, arrivals: saturated}]", "2 of 3")]
    [TestCase("sweep: {devices.stop_when_done: [true, false]}", null)]
    public void Latency_is_shown_with_the_devices_that_it_covers(string yaml, string? covered)
    {
        var columns = Plan($"slots: 100\nscheduler: max-weight\n{yaml}").Tables[0].Columns;

        Assert.That(columns.Select(column => column.Title), Does.Contain("latency").And.Not.Contain("devices with tasks"));
        Assert.That(columns.SingleOrDefault(column => column.Title == "devices with a latency")?.Cells[0].Text, Is.EqualTo(covered));
    }
}
