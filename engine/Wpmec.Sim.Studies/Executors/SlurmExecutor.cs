using System.Diagnostics;

namespace Wpmec.Sim.Studies;

/// <summary>Submits the missing runs as one job array over the same result folder.</summary>
/// <param name="program">The words that start this program on a node.</param>
/// <param name="tell">Receives notes for the user.</param>
internal sealed class SlurmExecutor(IReadOnlyList<string> program, Action<string> tell) : IExecutor
{
    // About a minute of one core with a bundled scheduler, so that starting a task is a small part of it.
    private const double WorkPerTask = 6e9;
    private const double SlowdownOfCommands = 100;

    public IReadOnlyList<string> SbatchOptions { get; init; } = [];

    public int? RunsPerTask { get; init; }

    public bool Waits { get; init; } = true;

    public IReadOnlyDictionary<string, string> Execute(
        Study study,
        IReadOnlyList<PlannedRun> missing,
        StudyProgress progress,
        CancellationToken cancellation
    )
    {
        var failures = new Dictionary<string, string>();
        var pending = missing.Count > 0 ? Submit(study, missing) : [];
        progress.Begin("runs", pending.Count, pending.Count);
        var (sinceQuery, queryEvery) = (Stopwatch.StartNew(), TimeSpan.FromSeconds(1));
        while (pending.Count > 0)
        {
            // Asked before looking at the results, so that a task which ends in between is not taken for lost.
            var isQueryDue = sinceQuery.Elapsed > queryEvery;
            var live = isQueryDue ? SlurmCommands.LiveTasks() : null;
            if (isQueryDue)
            {
                (sinceQuery, queryEvery) = (Stopwatch.StartNew(), TimeSpan.FromSeconds(Math.Min(30, 1.3 * queryEvery.TotalSeconds)));
            }

            var looking = Stopwatch.StartNew();
            pending.RemoveAll(queued => IsOver(study, queued, live, failures, progress));
            if (!Waits)
            {
                break;
            }

            cancellation.WaitHandle.WaitOne(pending.Count == 0 ? TimeSpan.Zero : TimeSpan.FromSeconds(0.25) + 10 * looking.Elapsed);
            if (cancellation.IsCancellationRequested)
            {
                tell(
                    "The job goes on. Run the same command to collect it, "
                        + $"or stop it with: scancel {string.Join(' ', pending.Select(queued => queued.Batch.JobId).Distinct())}"
                );
                cancellation.ThrowIfCancellationRequested();
            }
        }

        // A failure is reported once, with the finished study; the next call tries that run again.
        foreach (var batch in pending.Count == 0 ? SlurmBatch.In(study.Folder) : [])
        {
            failures.Keys.ToList().ForEach(key => File.Delete(batch.FailureFile(key)));
        }

        return failures;
    }

    /// <summary>Returns where each missing run is queued or has failed, after submitting those that are nowhere.</summary>
    private List<Queued> Submit(Study study, IReadOnlyList<PlannedRun> missing)
    {
        using var exclusive = study.Folder.Lock();
        var unplaced = missing.ToDictionary(run => study.Recording.Stamp(run.Key));
        var live = SlurmCommands.LiveTasks() ?? throw new InputException("squeue fails, so Slurm cannot be reached; try again later");
        var queued = new List<Queued>();
        foreach (var batch in SlurmBatch.In(study.Folder))
        {
            foreach (var (task, stamp) in batch.Stamps())
            {
                if (
                    unplaced.TryGetValue(stamp, out var run)
                    && (live.Contains($"{batch.JobId} {task}") || File.Exists(batch.FailureFile(run.Key)))
                )
                {
                    queued.Add(new Queued(run, batch, task));
                    unplaced.Remove(stamp);
                }
            }
        }

        if (unplaced.Count > 0)
        {
            var tasks = Divide([.. unplaced.Values.OrderBy(run => run.Index)]);
            var batch = SlurmBatch.Submit(study, tasks, program, SbatchOptions);
            queued.AddRange(tasks.SelectMany((runs, task) => runs.Select(run => new Queued(run, batch, task))));
            tell($"Submitted job {batch.JobId}: {unplaced.Count} runs in {tasks.Count} tasks.");
        }

        return queued;
    }

    private List<PlannedRun[]> Divide(List<PlannedRun> runs)
    {
        var meanWork = runs.Average(run => run.Work * (run.Point.Settings.Scheduler.Model.RunsCommand ? SlowdownOfCommands : 1));
        var wanted = RunsPerTask ?? (int)Math.Clamp(WorkPerTask / meanWork, 1, 10_000);
        return [.. runs.Chunk(Math.Max(wanted, (int)Math.Ceiling((double)runs.Count / SlurmCommands.ArrayLimit())))];
    }

    private static bool IsOver(
        Study study,
        Queued queued,
        HashSet<string>? live,
        Dictionary<string, string> failures,
        StudyProgress progress
    )
    {
        var (run, batch, task) = queued;
        if (File.Exists(batch.FailureFile(run.Key)))
        {
            failures[run.Key] = File.ReadAllText(batch.FailureFile(run.Key));
        }
        else if (
            !study.Folder.Store.Has(run.Key)
            || !(study.Recording.IsEmpty || study.Folder.Recordings.IsStored(study.Recording.Stamp(run.Key)))
        )
        {
            if (live?.Contains($"{batch.JobId} {task}") != false)
            {
                return false;
            }

            failures[run.Key] =
                $"lost: task {batch.JobId}_{task} ended without it (see {batch.LogOf(task)}); run the same command to submit it again";
        }

        progress.AddWork(1);
        progress.AddItem();
        return true;
    }

    private sealed record Queued(PlannedRun Run, SlurmBatch Batch, int Task);
}
