namespace Wpmec.Sim.Tests;

internal sealed class SubjectTests : Sandbox
{
    [TestCase("devices: {deadline: 25 ms}", @"energy per slot \(mJ\) +dropped \(%\) +task delay", "fate-of-tasks")]
    [TestCase("arrivals: saturated", @"throughput \S+ +worst device \S+ +offloaded \(%\)\n", "throughput")]
    [TestCase("access_points: {max_wpt_power: 0}\nambient: constant", @"devices' energy per slot \(µJ\) +latency", "energy-of-devices")]
    public void The_summary_and_the_figures_show_what_the_study_is_about(string yaml, string header, string figure)
    {
        var outcome = Wpmec("run", Write("s.yaml", $"slots: 100\nscheduler: lco\n{yaml}"), "--out", "out").Succeeded();

        Assert.That(outcome.Output.ReplaceLineEndings("\n"), Does.Match(header));
        Assert.That(PathOf($"out/figures/{figure}.svg"), Does.Exist);
    }

    [Test]
    public void A_replayed_drop_and_share_show_in_the_recordings()
    {
        Write("d.csv", "slot,action,device,ap,power,duration,share\n1,upload,0,0,1e-3,0.004,0.25\n2,drop,1,,,,\n2,drop,1,,,,");
        Write(
            "s.yaml",
            "slots: 3\nnetwork: {access: fdma}\ndevices: {count: 2, deadline: 1 s, initial_energy: 50%}\nambient: constant\n"
                + "scheduler: {type: trace, file: d.csv}\nrecord: [slots, devices, events]"
        );
        Wpmec("run", "s.yaml", "--out", "out").Succeeded();
        var events = Table("out/runs/0/events.csv").ToLookup(row => row["event"]);

        Assert.That(events["drop"].Select(row => $"{row["place"]} {row["age_s"]}"), Is.EqualTo(new[] { "scheduler 0.01", "scheduler 0" }));
        Assert.That(events["upload"].Single()["share"], Is.EqualTo("0.25"));
        Assert.That(Table("out/runs/0/slots.csv")[2], Has.ItemAt("tasks_dropped").EqualTo("2").And.ContainKey("ambient_j"));
        Assert.That(Table("out/runs/0/devices.csv")[^1]["waiting_tasks"], Is.EqualTo("1"));
        Assert.That(Read("out/figures/timeline.svg"), Does.Contain("task dropped"));
    }
}
