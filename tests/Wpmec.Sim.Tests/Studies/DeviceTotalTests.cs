using Wpmec.Reports;

namespace Wpmec.Sim.Tests;

internal sealed class DeviceTotalTests : ReportSandbox
{
    private const string OneLink = """
        slots: 3000
        access_points: {positions: [[0, 0]]}
        devices: {positions: [[1, 0]], max_cpu_frequency: 10 MHz}
        arrivals: {type: constant, bits: 2000}
        """;

    [Test]
    public void The_totals_are_the_sums_of_the_recorded_slots()
    {
        Study("slots: 300\nwarmup: 100\nrecord: [devices]\ndevices: {count: 5}\narrivals: {scale: 0.5}");
        var slots = Table("out/runs/0/devices.csv").Where(row => Number(row["slot"]) >= 100).ToLookup(row => row["device"]);

        Assert.That(Table("out/device_totals.csv"), Has.Count.EqualTo(5));
        foreach (var device in Table("out/device_totals.csv"))
        {
            double Sum(string column) => slots[device["device"]].Sum(row => Number(row[column]));
            string[] same = ["harvested_j", "spent_j", "arrived_bits", "local_bits"];
            double[] expected = [.. same.Select(Sum), Sum("offloaded_bits"), Sum("backlog_bits") / Sum("arrived_bits") * 0.01];

            Assert.That(
                same.Concat(["delivered_bits", "delay_s"]).Select(column => Number(device[column])),
                Is.EqualTo(expected).Within(1e-4).Percent
            );
        }
    }

    [Test]
    public void With_arrivals_at_any_time_a_delay_is_not_rounded_to_slots()
    {
        // This scheduler finishes a lone task just at its deadline.
        Study(
            """
            slots: 300
            warmup: 100
            access_points: {count: 1}
            devices: [{count: 1, deadline: 2 ms, initial_energy: 100%}, {count: 1, deadline: 7 ms, initial_energy: 100%}]
            arrivals: {type: periodic, bits: 100, period_slots: 1, at: any_time}
            scheduler: {type: edf, react: true}
            """
        );

        Assert.That(Table("out/device_totals.csv").Select(row => Number(row["delay_s"])), Is.EqualTo([0.002, 0.007]).Within(0.01).Percent);
    }

    [Test]
    public void A_gain_is_the_mean_to_the_best_access_point()
    {
        Study(
            """
            slots: 60_000
            arrivals: {scale: 0}
            scheduler: lco
            access_points: {positions: [[9, 0], [0, 0]]}
            devices: {positions: [[2, 0]]}
            channel: {uplink_gain: 4e-4, downlink_gain: 8e-4, path_loss_exponent: 2}
            """
        );
        var device = Table("out/device_totals.csv").Single();

        // Three standard errors of 3,500 samples of an exponential distribution.
        Assert.That(
            new[] { Number(device["uplink_gain"]), Number(device["downlink_gain"]) },
            Is.EqualTo(new[] { 1e-4, 2e-4 }).Within(5).Percent
        );
    }

    /// <summary>The diagnosis is held to an experiment: more of what a device lacks makes it stable.</summary>
    [TestCase("access_points.max_wpt_power=0.1 mW", "access_points.max_wpt_power=3 W", "energy")]
    [TestCase("network.bandwidth=5 kHz", "network.bandwidth=100 kHz", "radio_time")]
    [TestCase("access_points.cpu_frequency=50 MHz", "access_points.cpu_frequency=1 GHz", "edge_capacity")]
    [TestCase("timing.download_window=0.1%", "timing.download_window=20%", "radio_time")]
    public void What_a_device_lacks_is_what_cures_it(string shortage, string cure, string lack)
    {
        string[] common =
        [
            "scheduler=max-weight",
            "access_points.positions=[[0, 0], [2, 0]]",
            "devices.max_offload_power=0.1 mW",
            "timing.download_window=20%",
            "devices.result_ratio=0.1",
        ];

        Assert.That(OptionInfo.Word(Run(OneLink, [.. common, shortage]).Devices!.Verdicts.Single().Lack!), Is.EqualTo(lack));
        Assert.That(Run(OneLink, [.. common, cure]).Devices!.Verdicts.Single(), Is.EqualTo(((Stability?)Stability.Stable, (Lack?)null)));
    }

    [Test]
    public void A_device_that_its_scheduler_holds_back_lacks_only_service()
    {
        const string Idle = "slots: 2000\ndevices: {count: 1, initial_energy: 1 mJ}\narrivals: {type: constant, bits: 100}";

        Assert.That(Observe(Idle, (_, decision) => decision.CpuHertz[0] = 1e6).Metrics.Devices!.Verdicts[0].Lack, Is.EqualTo(Lack.Service));
        Assert.That(Observe(Idle, (_, decision) => decision.CpuHertz[0] = 2e7).Metrics.Stability, Is.EqualTo(Stability.Stable));
    }

    [Test]
    public void Where_nobody_uploads_no_device_lacks_radio_time()
    {
        const string SlowCpu =
            "slots: 2000\naccess_points: {positions: [[0, 0], [2, 0]]}\ndevices: {positions: [[1, 0]], max_cpu_frequency: 10 MHz}";

        Assert.That(Run(SlowCpu, "scheduler=lco").Devices!.Verdicts[0].Lack, Is.EqualTo(Lack.Service));
        Assert.That(Run(SlowCpu, "scheduler=max-weight").Stability, Is.EqualTo(Stability.Stable));
    }

    [Test]
    public void Devices_that_jam_each_other_do_not_lack_energy()
    {
        const string Crowded = """
            slots: 3000
            network: {shared_band: true}
            access_points: {positions: [[0, 0], [2, 0], [1, 2]]}
            devices: {positions: [[0.9, 0], [1.1, 0]], max_cpu_frequency: 0}
            ambient: {type: constant, power: 1 mW}
            arrivals: {type: constant, bits: 2500}
            scheduler: max-weight
            """;

        Assert.That(Run(Crowded).Devices!.Lacking(Lack.RadioTime), Is.EqualTo(new[] { 0, 1 }));
        Assert.That(Run(Crowded, "ambient.power=100 mW").Stability, Is.EqualTo(Stability.Unstable));
        Assert.That(Run(Crowded, "network.shared_band=false").Stability, Is.EqualTo(Stability.Stable));
    }

    [Test]
    public void The_report_names_an_unstable_device_and_marks_it_on_its_own_runs_map()
    {
        var results = Study(
            "slots: 2000\naccess_points: {positions: [[0, 0]]}\narrivals: {scale: 0.3}\nscheduler: max-weight\n"
                + "sweep: {devices: [{label: near, positions: [[1, 0], [0, 1]]}, {label: far, positions: [[1, 0], [0, 90]]}]}"
        );
        var map = Drawn(new ReportPlan(ResultReader.Read(PathOf("out")), PathOf("out")), "unstable-devices");

        Assert.That(Caveats.Warnings(results), Has.One.Contain("In run 1 (far, seed 1), device 1 lacks energy."));
        Assert.That(All(map.Drawing.Shapes).Select(shape => shape.Tip), Does.Contain("Device 1 at 0 m, 90 m\nlacks energy"));
    }

    [Test]
    public void A_large_study_lists_the_first_run_of_every_point_and_says_so()
    {
        var results = Study(
            "slots: 1\nreplications: 31\ndevices: {count: 1000}\naccess_points: {count: 1}\nsweep: {arrivals.scale: [1, 2]}"
        );

        Assert.That(results.Devices.Keys, Is.EqualTo(Enumerable.Range(0, DeviceResults.MostRows / 1000 - 1).Append(31)));
        Assert.That(DeviceTables.Totals(results)!.Note, Does.Contain("only 30 of the 62 runs"));
    }
}
