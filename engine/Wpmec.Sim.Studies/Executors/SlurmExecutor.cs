using System.Diagnostics;

namespace Wpmec.Sim.Studies;

/// <summary>Submits the missing runs as one job array over the same result folder.</summary>
/// <param name="program">The words that start this program on a node.</param>
/// <param name="sbatch">Submits the array.</param>
/// <param name="tell">Receives notes for the user.</param>
internal sealed class SlurmExecutor(IReadOnlyList<string> program, Sbatch sbatch, Action<string> tell) : IExecutor
{
    // About a minute of one core with a bundled scheduler, so that starting a task is a small part of it.
    private const double WorkPerTask = 6e9;
    private const double SlowdownOfCommands = 100;

    public int? RunsPerTask { get; init; }

    public bool Waits { get; init; } = true;

    public Func<PlannedRun, bool>? LeftToOthers => _ => true;

    public IReadOnlyDictionary<string, string> Execute(
        Study study,
        IReadOnlyList<PlannedRun> missing,
        StudyProgress progress,
        CancellationToken cancellation
    )
    {
        var failures = new Dictionary<string, string>();
        var pending = missing.Count > 0 ? Submit(study, missing, cancellation) : [];
        progress.Begin("runs", pending.Count, pending.Count);
        var (sinceQuery, queryEvery) = (Stopwatch.StartNew(), TimeSpan.FromSeconds(1));
        while (pending.Count > 0)
        {
            // Asked before looking at the results, so that a task which ends in between is not taken for lost.
            var isQueryDue = sinceQuery.Elapsed > queryEvery;
            var live = isQueryDue ? AskAfter(study, pending.Select(queued => queued.Batch)) : [];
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
                        + $"or stop it with: {string.Join("; ", pending.Select(queued => queued.Job.CancelCommand).Distinct())}"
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

    /// <summary>
    /// The live tasks of the batches' clusters, null for one that does not answer. All that ended tasks wrote is visible afterwards.
    /// </summary>
    private static Dictionary<string, HashSet<string>?> AskAfter(Study study, IEnumerable<SlurmBatch> batches)
    {
        var live = batches.Select(batch => batch.Job!.Cluster).Distinct().ToDictionary(cluster => cluster, SlurmCommands.LiveTasks);
        DirectoryCache.Refresh(study.Folder);
        return live;
    }

    /// <summary>The batches with a job that was given any of these runs, after settling those that sbatch did not confirm.</summary>
    private static List<SlurmBatch> EarlierBatches(Study study, Func<string, bool> isWanted)
    {
        DirectoryCache.Refresh(study.Folder);
        var batches = SlurmBatch.In(study.Folder).Where(batch => batch.Stamps().Any(placed => isWanted(placed.Stamp))).ToList();
        foreach (var batch in batches.Where(batch => batch.Job is null))
        {
            if (!batch.TryLookUp())
            {
                throw Unreachable();
            }

            if (batch.Job is null)
            {
                batch.Withdraw();
            }
        }

        return batches.FindAll(batch => batch.Job is not null);
    }

    private static InputException Unreachable() => new("squeue fails, so Slurm cannot be reached; try again later");

    /// <summary>Returns where each missing run is queued or has failed, after submitting those that are nowhere.</summary>
    private List<Queued> Submit(Study study, IReadOnlyList<PlannedRun> missing, CancellationToken cancellation)
    {
        using var exclusive = study.Folder.Lock();
        var unplaced = missing.ToDictionary(run => study.Recording.Stamp(run.Key));
        var earlier = EarlierBatches(study, unplaced.ContainsKey);
        var live = AskAfter(study, earlier);
        if (live.ContainsValue(null))
        {
            throw Unreachable();
        }

        var queued = new List<Queued>();
        foreach (var batch in earlier)
        {
            foreach (var (task, stamp) in batch.Stamps())
            {
                // A run may have been stored since it was found missing, or have been hidden by the directory cache.
                if (
                    unplaced.TryGetValue(stamp, out var run)
                    && new Queued(run, batch, task) is var place
                    && (!place.HasEnded(live) || File.Exists(batch.FailureFile(run.Key)) || IsStored(study, run))
                )
                {
                    queued.Add(place);
                    unplaced.Remove(stamp);
                }
            }
        }

        if (unplaced.Count > 0)
        {
            var tasks = Divide([.. unplaced.Values.OrderBy(run => run.Index)]);
            var batch = SlurmBatch.Write(study, tasks, program, sbatch.Clusters);
            sbatch.Submit(batch, tasks, cancellation);
            queued.AddRange(tasks.SelectMany((runs, task) => runs.Select(run => new Queued(run, batch, task))));
            tell($"Submitted job {batch.Job}: {unplaced.Count} runs in {tasks.Count} tasks.");
        }

        return queued;
    }

    private List<PlannedRun[]> Divide(List<PlannedRun> runs)
    {
        var meanWork = runs.Average(run => run.Work * (run.Point.Settings.Commands.Any() ? SlowdownOfCommands : 1));
        var wanted = RunsPerTask ?? (int)Math.Clamp(WorkPerTask / meanWork, 1, 10_000);
        return [.. runs.Chunk(Math.Max(wanted, (int)Math.Ceiling((double)runs.Count / SlurmCommands.ArrayLimit(sbatch.Clusters))))];
    }

    private static bool IsStored(Study study, PlannedRun run) =>
        (study.Recording.IsEmpty || study.Folder.Recordings.IsStored(study.Recording.Stamp(run.Key)))
        && study.Folder.Store.Read(run.Key) is not null;

    private static bool IsOver(
        Study study,
        Queued queued,
        Dictionary<string, HashSet<string>?> live,
        Dictionary<string, string> failures,
        StudyProgress progress
    )
    {
        var (run, batch, task) = queued;
        if (File.Exists(batch.FailureFile(run.Key)))
        {
            failures[run.Key] = File.ReadAllText(batch.FailureFile(run.Key));
        }
        else if (!IsStored(study, run))
        {
            if (!queued.HasEnded(live))
            {
                return false;
            }

            failures[run.Key] =
                $"lost: task {queued.Job.Id}_{task} ended without it (see {batch.LogOf(task)}); run the same command to submit it again";
        }

        progress.AddWork(1);
        progress.AddItem();
        return true;
    }

    private sealed record Queued(PlannedRun Run, SlurmBatch Batch, int Task)
    {
        public SlurmJob Job => Batch.Job!;

        public bool HasEnded(Dictionary<string, HashSet<string>?> live) =>
            live.GetValueOrDefault(Job.Cluster)?.Contains($"{Job.Id} {Task}") == false;
    }
}
