using System.Collections.Concurrent;

namespace Wpmec.Sim.Studies;

internal static class Bounds
{
    /// <summary>Each run's bound, by its number. Runs that differ only in their scheduler or length share one.</summary>
    public static Dictionary<int, BoundResult> Find(
        Scenario scenario,
        IReadOnlyList<PlannedRun> runs,
        RunStore? store,
        int jobs,
        StudyProgress progress,
        CancellationToken cancellation
    )
    {
        var systems = scenario
            .Points.Select(point =>
                "bound " + RunPlan.HashOf(point.Settings with { Scheduler = null!, Metrics = [], Slots = 1, Warmup = 0 }, scenario.Files)
            )
            .ToList();
        var keys = runs.Select(run => RunPlan.KeyOf(systems[run.Point.Index], run.Seed)).ToList();
        var distinct = runs.DistinctBy(run => keys[run.Index]).ToList();
        var found = new ConcurrentDictionary<string, BoundResult>();
        progress.Begin("bounds", distinct.Count, distinct.Count);
        Workers.ForEach(
            distinct,
            jobs,
            (run, stop) =>
            {
                var key = keys[run.Index];
                if (store?.ReadBound(key) is not { } bound)
                {
                    bound = EnergyBound.Compute(new RunBuilder(run.Point.Settings, run.Seed, stop), stop);
                    store?.Write(key, bound);
                }

                found[key] = bound;
                progress.AddWork(1);
                progress.AddItem();
            },
            cancellation
        );
        return runs.ToDictionary(run => run.Index, run => found[keys[run.Index]]);
    }

    /// <summary>Backscatter needs no key, so only a finished run shows that its bound does not hold.</summary>
    public static Dictionary<int, BoundResult> ThatApply(IReadOnlyDictionary<int, BoundResult> bounds, IEnumerable<RunRow> runs)
    {
        var reflecting = runs.Where(run => run.Metrics[Metric.ReflectedBits] > 0).Select(run => run.Run).ToHashSet();
        var declined = BoundResult.Declined("the scheduler used backscatter, which the bound leaves out");
        return bounds.ToDictionary(pair => pair.Key, pair => reflecting.Contains(pair.Key) ? declined : pair.Value);
    }
}
