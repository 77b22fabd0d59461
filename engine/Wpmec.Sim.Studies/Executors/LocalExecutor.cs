using System.Collections.Concurrent;

namespace Wpmec.Sim.Studies;

/// <summary>Runs on this machine's cores.</summary>
/// <param name="jobs">The number of runs at a time.</param>
/// <param name="shard">Takes only every Count-th run, from Index.</param>
internal sealed class LocalExecutor(int jobs, (int Index, int Count)? shard = null) : IExecutor
{
    public IReadOnlyDictionary<string, string> Execute(
        Study study,
        IReadOnlyList<PlannedRun> missing,
        StudyProgress progress,
        CancellationToken cancellation
    )
    {
        var runs = missing.Where(run => shard is not var (index, count) || run.Index % count == index % count).ToList();
        var failures = new ConcurrentDictionary<string, string>();
        var nursery = Math.Min(jobs, runs.Count) == 1 ? new Nursery() : null;
        progress.Begin("runs", runs.Count, runs.Sum(run => run.Work));
        Workers.ForEach(
            runs,
            jobs,
            (run, stop) =>
            {
                var (workPerSlot, slotsLeft) = (run.WorkPerSlot, run.Point.Settings.Slots);
                try
                {
                    study.RunAndStore(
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
