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
    public void A_run_on_its_initial_charge_says_so()
    {
        Write(
            "s.yaml",
            "bound: true\ndevices: {initial_energy: 100%}\narrivals: {scale: 0.5}\nsweep: {scheduler.type: [priced, max-weight]}"
        );

        Wpmec("run", "s.yaml", "--no-report").Exited(0, "lived on the initial charge", "The runs of priced have an energy below the bound");
    }

    [Test]
    public void A_bound_that_did_not_converge_is_neither_shown_nor_averaged()
    {
        Write("s.yaml", "slots: 100\nbound: true\ndevices: {count: 4}\naccess_points: {count: 1}\narrivals: {scale: 0.002}");
        Wpmec("run", "s.yaml", "--out", "out", "--no-report").Exited(0, "There is no bound where");

        Assert.That(Table("out/summary.csv").Single()["energy_bound_per_slot_j"], Is.Empty);
    }

    [Test]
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
