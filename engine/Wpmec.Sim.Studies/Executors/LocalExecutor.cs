using System.Collections.Concurrent;

namespace Wpmec.Sim.Studies;

/// <summary>Runs on this machine's cores.</summary>
/// <param name="jobs">The number of runs at a time.</param>
/// <param name="shard">Takes only every Count-th run, from Index.</param>
internal sealed class LocalExecutor(int jobs, (int Index, int Count)? shard = null) : IExecutor
{
    /// <summary>Whether the first failure stops the study, and is thrown.</summary>
    public bool StopsAtFailure { get; init; }

    public Func<PlannedRun, bool>? LeftToOthers => shard is var (index, count) ? run => run.Index % count != index % count : null;

    public IReadOnlyDictionary<string, string> Execute(
        Study study,
        IReadOnlyList<PlannedRun> missing,
        StudyProgress progress,
        CancellationToken cancellation
    )
    {
        var runs = missing.Where(run => LeftToOthers?.Invoke(run) != true).ToList();
        var failures = new ConcurrentDictionary<string, string>();

        // A program that uses us as a library keeps its own garbage collector's ways.
        var nursery = study.HasFolder && Math.Min(jobs, runs.Count) == 1 ? new Nursery() : null;
        progress.Begin("runs", runs.Count, runs.Sum(run => run.Work));
        Workers.ForEach(
            runs,
            jobs,
            (run, stop) =>
            {
                var (workPerSlot, slotsLeft) = (run.WorkPerSlot, run.Point.Settings.Slots);
                try
                {
                    study.Keeper.RunAndStore(
                        run,
                        slots =>
                        {
                            nursery?.CollectIfDue();
                            slotsLeft -= slots;
                            progress.AddWork(slots * workPerSlot);
                        },
                        stop
                    );
                }
                catch (RunFailedException failure) when (StopsAtFailure)
                {
                    throw new InvalidOperationException($"run {run.Index} failed: {failure.Message}", failure.InnerException);
                }
                catch (RunFailedException failure)
                {
                    failures[run.Key] = failure.Message;
                    progress.AddWork(slotsLeft * workPerSlot);
                }

                progress.AddItem();
            },
            cancellation
        );
        if (shard is not null)
        {
            DirectoryCache.Refresh(study.Folder);
        }

        return failures;
    }
}
