namespace Wpmec.Sim.Tests;

/// <summary>What users stored with a release must open in every later one. The fixtures are never regenerated.</summary>
internal sealed class StoredFormatTests : Sandbox
{
    [SetUp]
    public void CopyFixtures()
    {
        var fixtures = Repository.PathOf("tests/fixtures/format-1");
        CopyFiles(Directory.GetFiles(fixtures, "*", SearchOption.AllDirectories), fixtures, Folder);
    }

    [Test]
    public void A_result_folder_of_format_1_is_drawn_whole()
    {
        Wpmec("report", "results").Succeeded();

        Assert.That(
            Table("results/figures/chosen.csv").Select(row => row["Backlog (b)"]),
            Is.EqualTo(Table("results/summary.csv").Select(row => row["backlog_bits_mean"]))
        );
        Assert.That(Table("results/figures/timeline.csv"), Has.Count.EqualTo(Table("results/runs/0/events.csv").Count));
        Assert.That(Read("results/report.html"), Does.Contain("A chosen figure.").And.Contain("<td>=lco</td>").And.Contain(">Bound ("));
    }

    [Test]
    public void Its_scenarios_run_again_and_lose_none_of_its_results([Values("study.yaml", "results/scenario.yaml")] string scenario)
    {
        var stored = Read("results/runs.csv");

        Assert.That(Wpmec("run", scenario, "--out", "results", "--json").Succeeded().Runs, Has.Count.EqualTo(4));
        Assert.That(
            Directory.GetFiles(PathOf("results"), "runs.csv", SearchOption.AllDirectories).Select(File.ReadAllText),
            Does.Contain(stored)
        );
    }

    [Test]
    public void Its_traces_mean_what_they_meant()
    {
        var run = Simulator.Run(PathOf("replay.yaml")).Single().Metrics;

        Assert.That(
            new[] { run["local_bits"], run["offloaded_bits"], run["harvested_j"] },
            Is.EqualTo(new[] { 500, 2000, 1e-5 }).Within(1e-9).Percent
        );
    }

    [Test]
    public void A_folder_of_a_later_format_is_left_alone()
    {
        Write("results/manifest.json", Read("results/manifest.json").Replace("\"format_version\": 1", "\"format_version\": 99"));

        Wpmec("run", "study.yaml", "--out", "results").Exited(2, "format version 99");
    }
}
