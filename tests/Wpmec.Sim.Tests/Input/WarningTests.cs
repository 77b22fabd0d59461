namespace Wpmec.Sim.Tests;

internal sealed class WarningTests : Sandbox
{
    [TestCase("arrivals: {scale: 0.5}\nsweep: {arrivals: [uniform, poisson]}", "2:29", "not from the scenario's scale")]
    [TestCase("channel: {path_loss_exponent: 3}\nsweep: {channel.type: [rayleigh, {type: rician}]}", "2:34", "path_loss_exponent")]
    [TestCase("scheduler: {V: 5, placeholders: false}\nsweep: {scheduler: [proposed, lco, priced]}", "2:31", "give V here too")]
    [TestCase("devices: [{count: 1}, {arrivals: poisson}]\nsweep: {arrivals.scale: [1, 2]}", "1:34", "their own scale")]
    [TestCase("devices: [{count: 1}, {arrivals: poisson}]\narrivals: {at: any_time}", "1:34", "their own at")]
    [TestCase("devices: [{count: 1}, {arrivals: poisson}]\narrivals: {deadline: 1 s}", "1:34", "their own deadline")]
    [TestCase("devices: [{count: 1}, {arrivals: poisson}]\narrivals: {cycles_per_bit: 5}", "1:34", "their own cycles_per_bit")]
    [TestCase("devices: {deadline: 5 ms}\narrivals: {deadline: {exponential: 1 s}}", "1:21", "arrivals.deadline replaces it")]
    [TestCase("devices: {cycles_per_bit: 7}\narrivals: {cycles_per_bit: 5}", "1:27", "arrivals.cycles_per_bit replaces it")]
    [TestCase("channel: {downlink_gain: 30 dB}", "1:10", "takes a minus sign")]
    [TestCase("replications: 5\nsweep: {seed: [1, 2]}", "2:15", "the seeds 1 and 2 overlap")]
    [TestCase("# nothing yet", "1:1", "the file is empty")]
    [TestCase("channel: {type: fixed, uplink: 1e-6, downlink: 1e-3, mobility: {}}", "1:10", "mobility does not change them")]
    [TestCase("slots: 50\nrecord: [events]\nevents: {first_slot: 50}", "3:9", "the run ends with slot 49")]
    [TestCase("slots: 50\nrecord: [events]\nevents: {first_slot: 40, slots: 11}", "3:9", "slots 40 to 50")]
    [TestCase("devices: {positions: [[1, 1], [500, 20]]}", "1:22", "[500, 20] lies far outside")]
    public void A_setting_that_misses_its_mark_is_named(string yaml, string place, string cause) =>
        Assert.That(Load(yaml).Warnings.Single(), Does.Contain($"s.yaml:{place}: ").And.Contain(cause));

    [TestCase("arrivals: {scale: 0.5}\nsweep: {arrivals.type: [uniform, poisson]}")]
    [TestCase("arrivals: {scale: 0.5}\nsweep: {arrivals: [{label: base}, {type: poisson, scale: 1}]}")]
    [TestCase("scheduler: {V: 1e4}\nsweep: {scheduler: [proposed, lco]}")]
    [TestCase("scheduler: {V: 5}\nsweep: {scheduler: [proposed, lco], scheduler.V: [1, 2]}")]
    [TestCase("arrivals: {scale: 0.5}\ndevices: {arrivals: {type: poisson, scale: 1}}")]
    [TestCase("devices: [{deadline: 5 ms}, {deadline: 5 ms, arrivals: {deadline: 1 s}}]")]
    [TestCase("replications: 5\nsweep: {seed: [1, 6]}")]
    [TestCase("slots: 50\nrecord: [events]")]
    [TestCase("devices: {positions: [[-1, 12]]}")]
    public void One_that_is_plainly_meant_is_not(string yaml) => Assert.That(Load(yaml).Warnings, Is.Empty);

    [Test]
    public void A_swept_key_that_changes_only_a_metric_has_an_effect()
    {
        Write("s.yaml", "slots: 50\nmetrics: [fairness]\nsweep: {metrics.of: [harvest, spending]}");

        Assert.That(Wpmec("run", "s.yaml", "--no-report").Succeeded().Error, Does.Not.Contain("Every value of"));
    }

    [Test]
    public void An_age_of_an_unstable_run_comes_with_a_warning()
    {
        Write(
            "s.yaml",
            "slots: 1000\nmetrics: [age]\nscheduler: edf\ndevices: {count: 1}\narrivals: {type: poisson, scale: 50, at: any_time}"
        );

        Wpmec("run", "s.yaml", "--no-report").Exited(0, "Your own metrics still count such runs");
    }

    [Test]
    public void A_swept_key_that_changes_nothing_is_named_after_the_runs()
    {
        Write("s.yaml", "slots: 50\ndevices: {arrivals: poisson}\nsweep: {arrivals.scale: [0.5, 1], devices.count: [2, 3]}");
        var outcome = Wpmec("run", "s.yaml").Exited(0, "warning: s.yaml:2:21", "Every value of arrivals.scale gave the same results");

        Assert.That(outcome.Error, Does.Not.Contain("Every value of devices.count"));
        Assert.That(outcome.Output, Does.Match(@"^[^\n]+\nany +2 [^\n]+\nany +3 [^\n]+\n$"));
    }

    [TestCase("0.1 m", true)]
    [TestCase("0.2 m", false)]
    public void A_device_that_would_harvest_more_than_is_sent_is_warned_of(string minDistance, bool isWarned)
    {
        var warnings = Run(
            "slots: 5\naccess_points: {positions: [[1, 1]]}\ndevices: {positions: [[1, 1]]}\nchannel: {path_loss_exponent: 4}",
            $"channel.min_distance={minDistance}"
        ).Warnings;

        Assert.That(warnings.Count(warning => warning.Contains("raise min_distance")), Is.EqualTo(isWarned ? 1 : 0));
    }

    [Test]
    public void Points_with_different_bounds_keep_their_own_rows()
    {
        Write("s.yaml", "slots: 50\nscheduler: lco\nbound: true\ndevices: {count: 3}\nsweep: {network.bandwidth: [100 kHz, 1 MHz]}");

        Assert.That(Wpmec("run", "s.yaml", "--no-report").Succeeded().Output, Does.Match(@"\n100 [^\n]+\n1000 [^\n]+\n$"));
    }

    [Test]
    public void Shared_rows_cover_every_point()
    {
        Write("s.yaml", "slots: 50\narrivals: constant\nsweep: {arrivals.scale: [0, 1], arrivals.bits: [1000, 0]}");

        Assert.That(
            Wpmec("run", "s.yaml", "--no-report").Succeeded().Output,
            Does.Match(@"^[^\n]+\n0 +1[^\n]+\nany +0 [^\n]+\n1 +1[^\n]+\n$")
        );
    }

    [TestCase(
        "channel: {type: trace, file: t.csv}",
        "slot,device,ap,uplink_db,downlink_db\n0,0,0,-3,-3\n1,0,0,-3,40",
        "1 of the 2 rows, from line 3"
    )]
    [TestCase(
        "arrivals: {type: log, file: t.csv, size_column: bits}",
        "time,bits\n0,1\n10,1\n20,1",
        "the log spans 20 s and the run 0.02 s"
    )]
    [TestCase(
        "arrivals: {type: log, file: t.csv, size_column: bits}",
        "time,bits,Device ID\n0,1,7\n0.01,1,7",
        "'device_id' names their devices"
    )]
    [TestCase("replications: 2\narrivals: {type: log, file: t.csv, size_column: bits}", "time,bits\n0,1\n0.01,1", "are too narrow")]
    public void A_file_that_is_probably_misread_is_named_in_the_terminal_and_the_report(string yaml, string table, string cause)
    {
        Write("t.csv", table);
        Wpmec("run", Write("s.yaml", $"{yaml}\nslots: 2\ndevices: {{count: 1}}\naccess_points: {{count: 1}}"), "--no-report")
            .Exited(0, cause);
        Wpmec("report", "results/s").Succeeded();

        Assert.That(System.Net.WebUtility.HtmlDecode(Read("results/s/report.html")), Does.Contain(cause));
    }

    [Test]
    public void A_value_that_an_inherited_sweep_overrules_is_named_with_the_cure()
    {
        Write("base.yaml", "sweep: {scheduler.type: [lco, fo]}");
        const string Child = "scheduler: priced\nextends: base.yaml\n";

        Assert.That(Load(Child).Warnings.Single(), Does.Contain("s.yaml:1:12: ").And.EndWith("sweep: {scheduler.type: null}"));
        Assert.That(Load(Child + "sweep: {scheduler.type: null}").Points.Single().Settings.Scheduler.Model.Name, Is.EqualTo("priced"));
    }
}
