namespace Wpmec.Sim.Tests;

/// <summary>The paper authors' corrected code, slot by slot on given traces.</summary>
internal sealed class ReplayTests : Sandbox
{
    [Test]
    public void A_replay_matches_slot_by_slot(
        [Values("small", "mixed", "starved")] string replay,
        [Values("proposed", "lco", "fo", "myopic")] string scheduler
    ) => AssertReplay(replay, scheduler, $"scheduler.type={scheduler}");

    [TestCase("small", "{V: 3000}")]
    [TestCase("mixed", "{V: 2000}")]
    [TestCase("starved", "{V: 1000, battery_weight: 2e11}")]
    public void Lco_in_python_matches_too(string replay, string parameters)
    {
        Environment["WPMEC_PYTHON"] = Needs.Python();

        AssertReplay(
            replay,
            "lco",
            $"scheduler={{type: external, command: [python3, '{Repository.PathOf("plugins/examples/python/lco.py")}'], parameters: {parameters}}}"
        );
    }

    private void AssertReplay(string replay, string expectedScheduler, string choice)
    {
        var folder = Needs.Reference($"replay-{replay}");
        Wpmec("run", Path.Combine(folder, "scenario.yaml"), "--set", choice, "--record", "slots", "--out", "out", "--no-report")
            .Succeeded();
        var (actual, expected) = (Table("out/runs/0/slots.csv"), Table(Path.Combine(folder, $"expected-{expectedScheduler}.csv")));

        Assert.That(actual.Select(row => row["wpt_ap"]), Is.EqualTo(expected.Select(row => row["wpt_ap"])));
        foreach (var column in expected[0].Keys.Where(name => name != "wpt_ap"))
        {
            var values = expected.ConvertAll(row => Number(row[column]));
            Assert.That(actual.Select(row => Number(row[column])), Is.EqualTo(values).Within(1e-6 * values.Max()), column);
        }
    }
}
