namespace Wpmec.Sim.Studies;

/// <summary>A scenario bound to the place of its runs: a result folder or, without one, the memory.</summary>
internal sealed class Study(Scenario scenario, ResultFolder? resultFolder)
{
    private readonly IReadOnlyList<PlannedRun> planned = RunPlan.Of(scenario);

    public Scenario Scenario => scenario;

    /// <summary>Stands for all the runs, whichever attempt each is at.</summary>
    public string PlanKey => field ??= RunPlan.KeyOf(planned);

    public bool HasFolder => resultFolder is not null;

    public ResultFolder Folder => resultFolder ?? throw new InvalidOperationException("This study has no folder.");

    /// <summary>The runs, each with the key of its current attempt.</summary>
    public IReadOnlyList<PlannedRun> Runs
    {
        get => field ??= HasFolder ? [.. planned.Select(ReadAttempts().Current)] : planned;
        private set;
    }

    /// <summary>Several threads ask for it at once, and all must get the same.</summary>
    public RunKeeper Keeper => LazyInitializer.EnsureInitialized(ref field, () => new RunKeeper(this));

    public InputLists Inputs => field ??= new(Path.Combine(Folder.StorePath, "inputs"));

    /// <summary>Whether a bound may depend on more than its key covers.</summary>
    public bool HasUnseenSystem =>
        scenario
            .Points.SelectMany(point => point.Settings.Models)
            .Any(choice =>
                choice.Model.Kind != ModelKind.Scheduler && choice.Model.Kind != ModelKind.Metrics && choice.Model.Plugin.WayOut is not null
            );

    public RecordingRequest Recording { get; } = new(scenario.Study.Record, scenario.Study.Events);

    /// <summary>Makes the stored runs that no longer stand count as missing. Returns notes for the user. See <see cref="Reuse"/>.</summary>
    public List<string> SetAsideOutdated(bool isFresh, Func<PlannedRun, bool>? isLeftToOthers)
    {
        using var exclusive = Folder.Lock();
        var (attempts, reuse) = (ReadAttempts(), new Reuse(this, isFresh, isLeftToOthers));
        foreach (var run in planned.DistinctBy(run => run.Key))
        {
            attempts[run] = reuse.Judge(attempts.Current(run), attempts[run]);
        }

        attempts.Save();
        Runs = [.. planned.Select(attempts.Current)];
        return [.. reuse.Notes];
    }

    /// <summary>From now on, what shards or Slurm have done is an earlier result like any other. The caller holds the folder's lock.</summary>
    public void EndRound()
    {
        var attempts = ReadAttempts();
        foreach (var run in planned.Where(run => attempts[run].Round != Round.None && attempts.Current(run).Key == Runs[run.Index].Key))
        {
            attempts[run] = attempts[run] with { Round = Round.None };
        }

        attempts.Save();
    }

    /// <summary>The runs without a stored result or without the recordings asked for, each distinct one once.</summary>
    public List<PlannedRun> FindMissing()
    {
        using var exclusive = resultFolder?.Lock();
        var recorded = Recording.IsEmpty || !HasFolder ? null : Folder.Recordings.Stamps();
        return
        [
            .. Runs.DistinctBy(run => run.Key)
                .Where(run => Keeper.Read(run) is null || recorded?.Contains(Recording.Stamp(run.Key)) == false),
        ];
    }

    /// <summary>The label of a swept scheduler, or else its type.</summary>
    public string SchedulerOf(SweepPoint point) =>
        scenario
            .Axes.Zip(point.Choices)
            .Where(swept => swept.First.Key == "scheduler")
            .Select(swept => swept.First.Labels[swept.Second])
            .FirstOrDefault()
        ?? point.Settings.Scheduler.Model.Name;

    private Attempts ReadAttempts() => new(Path.Combine(Folder.StorePath, "attempts.json"));
}
