using System.Text.Json;

namespace Wpmec.Sim.Tests;

/// <summary>Whole runs of the paper authors' corrected code, and the bounds on their layouts.</summary>
[Category("Slow")]
internal sealed class WholeRunTests : Sandbox
{
    // The reference has five digits.
    private const double LastDigit = 1e-4;

    private static readonly object[][] Tolerances =
    [
        ["proposed", 5, 5],
        ["lco", 10, 15],
        ["fo", 10, 15],
        ["myopic", 5, 35],
    ];

    [TestCaseSource(nameof(Tolerances))]
    public void With_the_same_draws_runs_match_to_the_last_digit(string scheduler, double energyPercent, double latencyPercent)
    {
        using var all = Assert.EnterMultipleScope();
        var drifted = 0;
        foreach (var entry in Entries())
        {
            using var setup = new RunBuilder(Settings(Yaml(entry), $"scheduler.type={scheduler}"), seed: 1).Build();
            var draws = new ReferenceDraws(setup.Network, entry.GetProperty("layout").GetInt32());
            var arrivals = setup.Arrivals.Single() with { Arrivals = new("reference", draws) };
            var run = new SimulationRun(setup with { Channel = new("reference", draws), Arrivals = [arrivals] }).Run();
            double Error(string metric) => Math.Abs(run[metric]!.Value / Expected(entry, scheduler, metric) - 1);

            var isNoisy = IsNoisierThanItsTolerance(entry, scheduler);
            Assert.That(Error(Metric.Energy), Is.AtMost(isNoisy ? LastDigit : energyPercent / 100), Yaml(entry));
            Assert.That(Error(Metric.Latency), Is.AtMost(isNoisy ? LastDigit : latencyPercent / 100), Yaml(entry));
            drifted += Math.Max(Error(Metric.Energy), Error(Metric.Latency)) > LastDigit ? 1 : 0;
        }

        // A few runs amplify rounding, in the authors' code as in ours (docs/reference/model.md).
        Assert.That(drifted, Is.LessThan(Entries().Count / 4));
    }

    [TestCaseSource(nameof(Tolerances))]
    public void With_our_own_draws_runs_match_within_their_tolerances(string scheduler, double energyPercent, double latencyPercent)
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
                var expected = Expected(entry, scheduler, metric);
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
    /// The reference is a single run. In these three cases runs differ so much that a mean of five passes or fails by its seeds
    /// (docs/reference/model.md). They must match exactly on the same draws, and be a common outcome of our own.
    /// </summary>
    private static bool IsNoisierThanItsTolerance(JsonElement entry, string scheduler) =>
        (scheduler == "proposed" && entry.GetProperty("arrival_scale").GetDouble() == 0.1)
        || (scheduler == "lco" && entry.GetProperty("layout").GetInt32() == 0 && entry.GetProperty("V").GetDouble() == 5000);

    private static double Expected(JsonElement entry, string scheduler, string metric) =>
        entry.GetProperty("results").GetProperty(scheduler).GetProperty(metric).GetDouble();

    private static List<JsonElement> Entries() => [.. JsonElement.Parse(File.ReadAllText(Needs.Reference("runs.json"))).EnumerateArray()];

    private static string Yaml(JsonElement entry) =>
        $$"""
            scheduler: {V: {{entry.GetProperty("V")}}}
            arrivals: {scale: {{entry.GetProperty("arrival_scale")}}}
            channel: {min_distance: 0.01}
            access_points: {positions: {{entry.GetProperty("access_points")}}}
            devices: {positions: {{entry.GetProperty("devices")}}}
            """;
}
