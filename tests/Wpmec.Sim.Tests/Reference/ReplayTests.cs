using System.Text.Json;

namespace Wpmec.Sim.Tests;

/// <summary>Results of the paper authors' corrected code.</summary>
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

    [TestCase("proposed", 5, 5)]
    [TestCase("lco", 10, 15)]
    [TestCase("fo", 10, 15)]
    [TestCase("myopic", 5, 35)]
    public void Whole_runs_match_within_their_tolerances(string scheduler, double energyPercent, double latencyPercent)
    {
        using var all = Assert.EnterMultipleScope();
        foreach (var entry in Entries())
        {
            var isNoisy = IsNoisierThanItsTolerance(entry, scheduler);
            var runs = RunPlan
                .Of(Load(Yaml(entry), $"scheduler.type={scheduler}", $"replications={(isNoisy ? 30 : 5)}"))
                .Select(run => run.Execute(null, null, default))
                .ToList();
            foreach (var (metric, percent) in new[] { (Metric.Energy, energyPercent), (Metric.Latency, latencyPercent) })
            {
                var expected = entry.GetProperty("results").GetProperty(scheduler).GetProperty(metric).GetDouble();
                var values = runs.ConvertAll(run => run[metric]!.Value);
                if (isNoisy)
                {
                    Assert.That(
                        values.Count(value => Math.Abs(value / expected - 1) <= percent / 100),
                        Is.GreaterThanOrEqualTo(values.Count / 3),
                        Yaml(entry)
                    );
                }
                else
                {
                    Assert.That(values.Average(), Is.EqualTo(expected).Within(percent).Percent, Yaml(entry));
                }
            }
        }
    }

    [Test]
    public void The_bounds_match_within_two_percent()
    {
        var entries = Entries()
            .Where(entry => entry.GetProperty("V").GetDouble() == 1e4 && entry.TryGetProperty(BoundResult.EnergyName, out _))
            .ToList();
        Assert.That(entries, Has.Count.GreaterThan(10));
        foreach (var entry in entries)
        {
            var bound = EnergyBound.Compute(new RunBuilder(Settings(Yaml(entry)), seed: 1), default);
            var expected = entry.GetProperty(BoundResult.EnergyName);
            if (expected.ValueKind == JsonValueKind.String)
            {
                Assert.That(bound.Status, Is.EqualTo(expected.GetString()));
            }
            else
            {
                Assert.That(bound.Joules, Is.EqualTo(expected.GetDouble()).Within(2).Percent);
            }
        }
    }

    /// <summary>
    /// The reference is a single run. In these three cases runs differ so much that a mean of five passes or fails by its seeds (docs/paper.md),
    /// so the test asks instead that a run within the tolerance be a common outcome.
    /// </summary>
    private static bool IsNoisierThanItsTolerance(JsonElement entry, string scheduler) =>
        (
            scheduler,
            entry.GetProperty("layout").GetInt32(),
            entry.GetProperty("V").GetDouble(),
            entry.GetProperty("arrival_scale").GetDouble()
        )
            is
                ("proposed", _, _, 0.1)
                or
                ("lco", 0, 5000, _);

    private static List<JsonElement> Entries() => [.. JsonElement.Parse(File.ReadAllText(Needs.Reference("runs.json"))).EnumerateArray()];

    private static string Yaml(JsonElement entry) =>
        $$"""
            scheduler: {V: {{entry.GetProperty("V")}}}
            arrivals: {scale: {{entry.GetProperty("arrival_scale")}}}
            channel: {min_distance: 0.01}
            access_points: {positions: {{entry.GetProperty("access_points")}}}
            devices: {positions: {{entry.GetProperty("devices")}}}
            """;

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
