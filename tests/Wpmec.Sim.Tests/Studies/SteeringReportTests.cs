using Wpmec.Reports;

namespace Wpmec.Sim.Tests;

/// <summary>What reports and explanations make of beams, controls and access points that move.</summary>
internal sealed class SteeringReportTests : SteeringSandbox
{
    [TestCase(true)]
    [TestCase(false)]
    public void The_map_has_the_path_of_the_first_run_that_flies(bool isRecorded)
    {
        var swept = Scenario.Replace($"scheduler: {Trace}", $"sweep: {{scheduler: [lco, {Trace}]}}");
        Study(isRecorded ? swept : swept.Replace("record:", "#"));
        var results = ResultReader.Read(PathOf("out"));
        var map = Drawn(new ReportPlan(results, PathOf("out")), "network-map");

        Assert.That(results.Layout.Run, Is.EqualTo(1));
        Assert.That(results.Layout.AccessPointPaths[0], Is.EqualTo(new Position[] { new(1, 1), new(2, 1), new(2, 1.5) }));
        Assert.That(All(map.Drawing.Shapes).Select(shape => shape.Tip), Does.Contain("The path of access point 0"));
    }

    [Test]
    public void A_trace_that_counts_from_1_does_so_along_every_axis()
    {
        var fromZero = Study(Scenario).Runs[0].Metrics["harvested_j"];
        var shifted = Table("plan.csv")
            .Select(row =>
                row.Select(cell =>
                    cell is { Key: "slot" or "ap" or "axis" or "element" or "window" or "beam" or "antenna", Value: not "" }
                        ? $"{Number(cell.Value) + 1}"
                        : cell.Value
                )
            );
        Write("plan.csv", string.Join('\n', shifted.Prepend(Table("plan.csv")[0].Keys).Select(row => string.Join(',', row))));

        Assert.That(Study(Scenario).Runs[0].Metrics["harvested_j"], Is.EqualTo(fromZero).And.Positive);
    }

    [Test]
    public void The_summary_and_the_timeline_show_flight_apart_from_wpt()
    {
        var plan = Plan(Scenario);
        double? Cell(string title) => plan.Tables[0].Columns.Single(column => column.Title == title).Cells[0].Order;

        Assert.That(Cell("of which WPT"), Is.EqualTo(0.01 / 3).Within(1).Percent);
        Assert.That(Cell("of which controls"), Is.EqualTo(1.25 / 3).Within(1).Percent);
        Assert.That(Texts(Drawn(plan, "timeline")), Is.SupersetOf(["Channel", "power of the controls"]));
    }

    [Test]
    public void Explain_shows_beams_controls_and_one_devices_vectors()
    {
        Study(Scenario);
        var lines = new Explainer(new PastRun(PathOf("out"), 0, new LoadOptions()), 0, 1)
            .Explain(default)
            .Split('\n', StringSplitOptions.TrimEntries);

        Assert.That(
            lines,
            Is.SupersetOf([
                "observed.device_xy_m, device 1, by axis: 5 m, 1 m",
                "beam 0 of WPT window 0: 0.6+0j, 0-0.8j",
                "controls.velocity, ap 0, by axis: 100 m/s, 0 m/s",
                "From 0 s to 10 ms, the channel's controls cost 1 J.",
            ])
        );
        Assert.That(lines, Has.One.Matches(@"^uplink_vectors, device 1, ap 0, by antenna: \S+j, \S+j$"));
        Assert.That(lines, Has.None.Contains("device 0, ap 0").And.None.Contains("phases"));
    }
}
