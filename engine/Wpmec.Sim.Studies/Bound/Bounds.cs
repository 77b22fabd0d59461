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
}
