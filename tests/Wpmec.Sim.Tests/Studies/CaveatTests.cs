namespace Wpmec.Sim.Tests;

internal sealed class CaveatTests : Sandbox
{
    [Test]
    public void A_healthy_study_gets_no_warning()
    {
        Write("s.yaml", "replications: 3\nbound: true\narrivals: {scale: 0.5}\nsweep: {scheduler.type: [priced, myopic, max-weight]}");

        Assert.That(Wpmec("run", "s.yaml", "--no-report").Succeeded().Error, Does.Not.Contain("warning").And.Not.Contain("note"));
    }

    [Test]
    public void The_default_run_says_what_it_is() =>
        Wpmec("run", "scenarios/paper/default.yaml", "--no-report").Exited(0, "The run has not settled", "one random layout");

    [Test]
    public void A_run_with_backscatter_has_no_bound()
    {
        Write("plan.csv", "slot,action,device,ap,power,duration,start,reflect\n0,wpt,,0,3,0.008,0,\n0,upload,0,0,0,0.008,0,1");
        Write(
            "s.yaml",
            """
            slots: 2000
            bound: true
            access_points: {positions: [[0, 0]]}
            devices: {positions: [[3, 0]]}
            channel: fixed
            arrivals: {type: constant, bits: 3000}
            scheduler: {type: trace, file: plan.csv, repeat: true}
            """
        );

        Wpmec("run", "s.yaml", "--no-report").Exited(0, "There is no bound where the scheduler used backscatter");
    }

    [Test]
    public void A_run_on_its_initial_charge_says_so()
    {
        Write(
            "s.yaml",
            "bound: true\ndevices: {initial_energy: 100%}\narrivals: {scale: 0.5}\nsweep: {scheduler.type: [priced, max-weight]}"
        );

        Wpmec("run", "s.yaml", "--no-report").Exited(0, "lived on the initial charge", "The runs of priced have an energy below the bound");
    }

    [TestCase("sweep: {scheduler.type: [proposed, priced]}", "The runs of priced have lived")]
    [TestCase("scheduler: priced", "The run has lived")]
    [Category("Slow")]
    public void So_does_one_that_therefore_needs_no_energy(string schedulers, string warning)
    {
        Write("s.yaml", $"slots: 2000\ndevices: {{battery_capacity: 0.1 J, initial_energy: 50%}}\n{schedulers}");
        Wpmec("run", "s.yaml", "--out", "out", "--no-report").Exited(0, warning);
        Wpmec("report", "out").Succeeded();

        Assert.That(Table("out/runs.csv")[^1][Metric.Energy], Is.EqualTo("0"));
        Assert.That(Read("out/report.html"), Does.Contain(warning));
    }

    [TestCase("3 W", true)]
    [TestCase("0", false)]
    public void A_battery_that_fills_does_not_hide_one_that_drains_but_without_any_charging_all_may(string power, bool isWarned)
    {
        Write(
            "s.yaml",
            $$"""
            slots: 200
            access_points: {count: 1, max_wpt_power: {{power}}}
            devices: {count: 2, battery_capacity: 10 J, initial_energy: 50%, max_offload_power: 0}
            channel: {type: fixed, uplink: 0, downlink: [[0.01], [0]]}
            scheduler: max-weight
            """
        );

        Assert.That(Wpmec("run", "s.yaml", "--no-report").Succeeded().Error.Contains("lived on the initial charge"), Is.EqualTo(isWarned));
    }

    [Test]
    public void Idle_energy_that_is_not_paid_is_shown_and_warned_of()
    {
        // Ten devices want 1 W for 2 s, and harvest next to nothing.
        Write(
            "s.yaml",
            "slots: 200\ndevices: {count: 10}\narrivals: saturated\nscheduler: max-weight\nsweep: {devices.idle_power: [0, 1 W]}"
        );
        var outcome = Wpmec("run", "s.yaml", "--out", "out")
            .Exited(0, "Idle power = 1 W have idle energy that the batteries could not pay");

        Assert.That(outcome.Output, Does.Contain("unpaid idle energy (J)").And.Match(@"19\.9\d"));
        Assert.That(Read("out/report.html"), Does.Contain("could not pay (unpaid_idle_j): up to 19.9"));
    }

    [Test]
    public void A_bound_that_did_not_converge_is_neither_shown_nor_averaged()
    {
        Write("s.yaml", "slots: 100\nbound: true\ndevices: {count: 4}\naccess_points: {count: 1}\narrivals: {scale: 0.002}");
        Wpmec("run", "s.yaml", "--out", "out", "--no-report").Exited(0, "There is no bound where");

        Assert.That(Table("out/summary.csv").Single()["energy_bound_per_slot_j"], Is.Empty);
    }

    [Test]
    [Category("Slow")]
    public void The_tables_count_unstable_unclear_and_failed_runs()
    {
        Write(
            "Picky.cs",
            """
            using Wpmec.Sim;
            [Model("picky", "Does nothing, and fails with more than two devices.")]
            public sealed class Picky : IScheduler
            {
                public void Decide(Slot slot, Decision decision) => decision.CpuHertz[0] = slot.BacklogBits.Length > 2 ? -1 : 0;
            }
            """
        );
        Write(
            "s.yaml",
            "plugins: [Picky.cs]\nslots: 2000\nreplications: 2\narrivals: {scale: 0.1}\n"
                + "sweep: {devices.count: [2, 3], scheduler.type: [max-weight, picky]}"
        );
        Wpmec("run", "s.yaml", "--out", "out", "--no-report").Exited(1);

        Assert.That(
            Table("out/summary.csv")
                .Select(row => string.Join(' ', row["runs"], row["unstable_runs"], row["unclear_runs"], row["failed_runs"])),
            Is.EqualTo(new[] { "2 0 0 0", "2 2 0 0", "2 0 0 0", "0 0 0 2" })
        );
        Assert.That(Table("out/paired.csv")[0], Has.ItemAt("unstable_runs").EqualTo("2").And.ItemAt("baseline_unstable_runs").EqualTo("0"));
        Assert.That(Table("out/runs.csv").Select(row => row["stability"]).Take(3), Is.EqualTo(new[] { "stable", "stable", "unstable" }));
    }
}
