using Wpmec.Reports;

namespace Wpmec.Sim.Tests;

/// <summary>What the report makes of events inside the slot.</summary>
internal sealed class TimelineTests : ReportSandbox
{
    [Test]
    public void It_shows_every_call_with_its_cause_and_every_arrival()
    {
        Write("tasks.csv", "slot,device,bits,offset\n0,0,100,0.002\n0,1,100,0.007\n");
        var plan = Plan(
            """
            slots: 2
            access_points: {count: 1}
            devices: {count: 2, deadline: 5 ms, initial_energy: 100%}
            arrivals: {type: trace, file: tasks.csv, length: 2, at: any_time}
            scheduler: {type: edf, react: true}
            record: [events]
            """
        );
        var timeline = Drawn(plan, "timeline");

        Assert.That(
            Tips(timeline, "call").Distinct(),
            Is.EqualTo([
                "Regular call\nat 0 s",
                "Call on arrival\nat 2 ms",
                "Call on arrival and done\nat 7 ms",
                "Regular call\nat 10 ms",
                "Call on done\nat 12 ms",
            ])
        );
        Assert.That(Tips(timeline, "arrival").Count(), Is.EqualTo(2));
        Assert.That(Texts(timeline), Does.Contain("Scheduler").And.Contain("task arrived"));
    }

    [Test]
    public void A_scheduler_that_does_not_react_has_no_lane() =>
        Assert.That(
            Texts(Drawn(Plan("slots: 2\ntiming: {decision_delay: 1 ms}\nrecord: [events]"), "timeline")),
            Does.Contain("decision").And.Not.Contain("Scheduler").And.Not.Contain("task arrived")
        );

    [Test]
    public void It_shows_what_devices_lose_and_when_they_are_off_or_receive()
    {
        // Device 0 sends above the capacity during WPT, device 1 runs out at 5 ms, and device 2 gets a result of 1,000 bits.
        Write(
            "plan.csv",
            """
            slot,action,device,ap,power,start,duration,rate
            0,wpt,,0,1,0,0.003,
            0,upload,0,1,0.001,0.002,0.002,2e6
            0,upload,2,1,0.001,0.005,0.001,
            0,download,2,1,0.001,0.007,0.003,
            """
        );
        var plan = Plan(
            """
            slots: 1
            network: {bandwidth: 1 MHz}
            timing: {downloads: scheduled}
            access_points: {count: 2, noise_power: 1 nW}
            devices:
              - {count: 1, overhead: 1, initial_energy: 50%, harvest_while_sending: false}
              - {count: 1, initial_energy: 50 uJ, idle_power: 10 mW, restart_level: 100%}
              - {count: 1, overhead: 1, initial_energy: 50%, result_ratio: 1, receive_power: 1 mW}
            channel: {type: fixed, uplink: 1e-6, downlink: 1e-6}
            harvester: {efficiency: 0.5}
            arrivals: saturated
            scheduler: {type: trace, file: plan.csv}
            record: [events]
            """
        );
        var timeline = Drawn(plan, "timeline");

        Assert.That(Tips(timeline, "lost_harvest"), Has.Exactly(1).Items.And.All.StartWith("Lost harvest, device 0\nat 2 ms for 1 ms"));
        Assert.That(Tips(timeline, "lost_packet").OfType<string>(), Is.EqualTo(["Lost packet, device 0, AP 1\nat 2 ms for 2 ms\n4 kbit"]));
        Assert.That(Tips(timeline, "off"), Has.Exactly(1).Items.And.All.StartWith("Off, device 1\nat 5.000"));
        Assert.That(Tips(timeline, "receive"), Is.EqualTo(["Receiver draws power, device 2\nat 7 ms for 1 ms\n1 µJ"]));
        Assert.That(Texts(timeline), Is.SupersetOf(["lost harvest", "lost packet", "off", "receiver draws power"]));
        Assert.That(plan.Tables[0].Columns.Select(column => column.Title), Is.SupersetOf(["outage", "time off", "lifetime"]));
    }

    [Test]
    public void Only_uploads_that_overlap_share_a_lane()
    {
        LoggedEvent[] uploads = [Upload(0, 0, 4), Upload(0, 1, 2), Upload(1, 1, 2), Upload(0, 2, 5), Upload(0, 5, 6)];
        var rows = LoggedEvent.InRows(uploads.GroupBy(upload => upload.AccessPoint), slackSeconds: 1e-9);

        Assert.That(uploads.Select(upload => rows[upload]), Is.EqualTo([(0, 2), (1, 2), (0, 1), (1, 2), (0, 1)]));

        static LoggedEvent Upload(int accessPoint, double start, double end) => new(0, "upload", accessPoint, 0, start, end, null, null);
    }

    [Test]
    public void With_arrivals_at_any_time_the_summary_has_no_latency_and_its_figure_says_why()
    {
        Study("slots: 50\nsweep: {arrivals.at: [slot_end, any_time]}\nfigures: [{y: latency_s, name: latency}]");
        var results = ResultReader.Read(PathOf("out"));

        Assert.That(SummaryTable.Of(results).Columns.Select(column => column.Title), Does.Contain("mean delay").And.Not.Contain("latency"));
        Assert.That(Drawn(new ReportPlan(results, null), "latency").Caption, Does.Contain("only at the ends of slots"));
    }

    [Test]
    public void Cases_can_be_drawn_against_one_of_their_keys()
    {
        var plan = Plan(
            "sweep: [{timing.slot: 5 ms, slots: 8}, {timing.slot: 20 ms, slots: 2}]\nfigures: [{name: length, x: timing.slot, y: spent_j}]"
        );

        Assert.That(Texts(Drawn(plan, "length")), Does.Contain("Slot length (ms)"));
    }

    private static IEnumerable<string> Tips(DrawnFigure figure, string curve) =>
        All(figure.Drawing.Shapes).OfType<Group>().Single(group => group.Role == ("curve", curve)).Shapes.Select(shape => shape.Tip!);
}
