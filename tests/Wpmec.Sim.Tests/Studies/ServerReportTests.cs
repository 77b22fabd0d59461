using Wpmec.Reports;

namespace Wpmec.Sim.Tests;

/// <summary>What reports and explanations make of shared servers, backhauls and the cloud.</summary>
internal sealed class ServerReportTests : CloudSandbox
{
    [Test]
    public void The_parts_of_the_energy_add_up_and_the_summary_has_the_clouds_share()
    {
        var results = Study(Scenario);
        var plan = new ReportPlan(results, PathOf("out"));

        Assert.That(Tips(plan, "energy-of-access-points"), Is.EqualTo(["edge computing: 500 µJ", "backhaul: 250 µJ", "cloud: 500 µJ"]));
        Assert.That(results.Runs[0].Metrics[Metric.Energy], Is.EqualTo(1.25e-3).Within(1e-12));
        Assert.That(plan.Tables[0].Columns.Single(column => column.Title == "cloud").Cells[0].Order, Is.EqualTo(1 / 3.0).Within(1).Percent);
    }

    [Test]
    public void The_summary_of_forwarded_bits_counts_their_time_on_the_backhaul()
    {
        // The bits of each slot are sent in the first 1 ms of the next, and are back two latencies later.
        Write("plan.csv", Header + "0,upload,0,0,,0.001,0.001,,\n");
        var results = Study(
            """
            slots: 20
            network: {bandwidth: 1 MHz}
            access_points: {count: 1, backhaul: {latency: 20 ms}, forward_above: 0}
            cloud: {}
            devices: {count: 1, overhead: 1, initial_energy: 100%}
            channel: {type: fixed, uplink: 1e-6, downlink: 1e-3}
            arrivals: {type: constant, bits: 1000}
            scheduler: {type: trace, file: plan.csv, length: 1, repeat: true}
            """
        );

        Assert.That(SummaryTable.Of(results).Columns.Select(column => column.Title), Does.Contain("mean delay").And.Not.Contain("latency"));
        Assert.That(results.Runs[0].Metrics["delay_mean_s"], Is.EqualTo(0.041).Within(1e-6));
    }

    [Test]
    public void The_energy_of_a_channels_controls_is_a_part_too()
    {
        var plan = Plan(
            "slots: 2\nchannel: {type: rayleigh, surface: {position: [1, 1], elements: 4, element_power: 1 W}}\nrecord: [slots]"
        );

        Assert.That(Tips(plan, "energy-of-access-points"), Does.Contain("the channel's controls: 40 mJ"));
        Assert.That(Table("out/runs/0/slots.csv").Select(row => Number(row["channel_energy_j"])), Has.All.EqualTo(0.04).Within(1e-12));
    }

    [Test]
    public void The_figure_of_tasks_has_every_place_of_a_drop()
    {
        // One task is refused by the buffer, and at 5.5 ms the others are in the cloud, in its latency and on the link.
        Write("tasks.csv", "slot,device,bits,offset\n" + string.Concat(Enumerable.Repeat("0,0,1000,0\n", 4)));
        Write("plan.csv", Header + "0,upload,0,0,,0.001,0.003,,\n");
        var plan = Plan(
            Scenario.Replace("offloading: binary", "buffer_tasks: 3, deadline: 6.5 ms").Replace("sharing: tasks", "forward_above: 0")
        );

        Assert.That(Tips(plan, "fate-of-tasks"), Is.EqualTo(["by a full buffer: 1", "on a backhaul: 2", "in the cloud: 1"]));
    }

    [Test]
    public void The_timeline_has_jobs_side_by_side_and_lanes_for_the_way_to_the_cloud()
    {
        var timeline = Drawn(Plan(Scenario), "timeline");
        var boxes = All(timeline.Drawing.Shapes).OfType<Box>().Where(box => box.Tip is not null).ToList();
        Box First(string tip) => boxes.First(box => box.Tip!.StartsWith(tip, StringComparison.Ordinal));
        string[] downwards =
        [
            "Edge computing, task 0",
            "Edge computing, task 2",
            "Backhaul, task 1",
            "Latency, task 1",
            "Cloud computing, task 1",
        ];

        Assert.That(Texts(timeline), Is.SupersetOf(["Edge 0", "Backhaul 0", "Latency 0", "Cloud"]));
        foreach (var (upper, lower) in downwards.Zip(downwards.Skip(1)))
        {
            Assert.That(First(upper).Area.Bottom, Is.LessThanOrEqualTo(First(lower).Area.Top + 1e-9), lower);
        }
    }

    [TestCase("backhaul: {rate: 10 kb/s}", "unlimited", "backhaul capacity")]
    [TestCase("backhaul: {latency: 1 ms}", "10 MHz", "cloud capacity")]
    public void The_map_and_the_warning_name_what_is_lacking(string backhaul, string cloudHertz, string lack)
    {
        Write("plan.csv", Header + "0,upload,0,0,,0.001,0.002,,\n");
        var plan = Plan(
            $$"""
            slots: 500
            network: {bandwidth: 1 MHz}
            access_points: {count: 1, forward_above: 0, {{backhaul}}}
            cloud: {cpu_frequency: {{cloudHertz}}}
            devices: {count: 1, initial_energy: 100%}
            channel: {type: fixed, uplink: 1e-6, downlink: 1e-3}
            arrivals: {type: constant, bits: 1000}
            scheduler: {type: trace, file: plan.csv, length: 1, repeat: true}
            """
        );

        Assert.That(plan.PageWarnings, Has.Some.Contains($"Device 0 lacks {lack}."));
        Assert.That(plan.Figures.SelectMany(figure => Texts(figure.ForScreen())), Does.Contain($"unstable: lacks {lack}"));
    }

    [Test]
    public void Explain_tells_of_places_speeds_and_the_way_to_the_cloud()
    {
        Study(Scenario);

        Assert.That(
            Explained(0),
            Is.SupersetOf([
                "Task 3 of device 1 had no place (1 kbit, 1000000 cycles left, age 0 s).",
                "Place task 0 of device 0 on the server of access point 0.",
                "Place task 1 of device 0 on the cloud, through access point 0.",
                "Place task 3 of device 1 on its own CPU.",
                "Serve task 1 of device 0 at 250 MHz.",
                "From 3 ms to 5 ms, the backhaul of access point 0 carried 1 kbit for task 1 of device 0 with 1 mJ.",
                "From 8 ms to 10 ms, the cloud computed 500 bit for task 1 of device 0 with 1 mJ.",
                "The network spent 2.9 mJ, of which 1 mJ on backhauls and 1 mJ in the cloud.",
            ])
        );
        Assert.That(
            Explained(1),
            Does.Contain("Task 1 of device 0 was on the cloud (1 kbit, 500000 cycles left, age 10 ms).")
                .And.Contain("Drop task 3 of device 1.")
        );
        Assert.That(Explained(0, device: 1), Has.None.Contains("of device 0"));
        Assert.That(Explained(0, device: 1), Has.Some.Contains("Place task 3"));
    }

    [Test]
    public void Explain_stays_short_when_many_tasks_wait()
    {
        Write("tasks.csv", "slot,device,bits,offset\n" + string.Concat(Enumerable.Repeat("0,0,10,0\n", 900)));
        Write("plan.csv", Header + "0,upload,0,0,,0.001,0.005,,\n");
        Study(Scenario.Replace("100 MHz", "1 MHz"));
        var lines = Explained(1);

        Assert.That(lines, Does.Contain("And 397 more tasks at device 0.").And.Contain("And 480 more tasks had been uploaded."));
        Assert.That(lines, Has.Some.Contains("did 480 more pieces of work"));
        Assert.That(lines, Has.Length.LessThan(80));
    }

    private static IEnumerable<string> Tips(ReportPlan plan, string figure) =>
        All(Drawn(plan, figure).Drawing.Shapes).Select(shape => shape.Tip?.Split('\n')[1]).OfType<string>();

    private string[] Explained(long slot, int? device = null) =>
        new Explainer(new PastRun(PathOf("out"), 0, new LoadOptions()), slot, device)
            .Explain(default)
            .Split('\n', StringSplitOptions.TrimEntries);
}
