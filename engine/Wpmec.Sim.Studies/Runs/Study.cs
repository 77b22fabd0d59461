namespace Wpmec.Sim.Studies;

/// <summary>Carries runs out and stores each as it finishes.</summary>
internal interface IExecutor
{
    /// <summary>Returns why each failed run failed, by its key. A run that is neither stored nor listed is left for later.</summary>
    IReadOnlyDictionary<string, string> Execute(
        Study study,
        IReadOnlyList<PlannedRun> missing,
        StudyProgress progress,
        CancellationToken cancellation
    );
}

/// <summary>A scenario bound to its result folder.</summary>
internal sealed class Study(Scenario scenario, ResultFolder folder)
{
    public Scenario Scenario => scenario;

    public ResultFolder Folder => folder;

    public IReadOnlyList<PlannedRun> Runs { get; } = RunPlan.Of(scenario);

    public RecordingRequest Recording { get; } = new(scenario.Study.Record, scenario.Study.Events);

    /// <summary>The runs without a stored result or without the recordings asked for, each distinct one once.</summary>
    public List<PlannedRun> FindMissing()
    {
        using var exclusive = folder.Lock();
        var recorded = Recording.IsEmpty ? null : folder.Recordings.Stamps();
        return
        [
            .. Runs.DistinctBy(run => run.Key)
                .Where(run => folder.Store.Read(run.Key) is null || recorded?.Contains(Recording.Stamp(run.Key)) == false),
        ];
    }

    /// <exception cref="RunFailedException">A model broke a rule or threw.</exception>
    /// <exception cref="IOException">The result cannot be stored.</exception>
    public void RunAndStore(PlannedRun run, Action<long>? progress, CancellationToken cancellation)
    {
        var stamp = Recording.Stamp(run.Key);
        if (Recording.IsEmpty)
        {
            Store(recorder: null);
        }
        else
        {
            folder.Recordings.Add(stamp, partial => Store(setup => new Recorder(partial, stamp, Recording, setup)));
        }

        void Store(Func<RunSetup, Recorder>? recorder)
        {
            var metrics = run.Execute(recorder, progress, cancellation);

            // A command reads its scripts afresh for every run, so an edit in mid-sweep would mix two programs.
            if (run.Point.Settings.Scheduler.Model.RunsCommand && scenario.Files.ChangedScript() is { } script)
            {
                throw new RunFailedException($"{Paths.ForDisplay(script.Path)} changed while the sweep was running; run it again");
            }

            folder.Store.Write(run.Key, metrics);
        }
    }

    /// <summary>Gathers the stored runs, or returns null while some are neither stored nor failed.</summary>
    public StudyResults? Collect(IReadOnlyDictionary<string, string> failures, Func<IReadOnlyDictionary<int, BoundResult>> findBounds)
    {
        var rows = new List<RunRow>(Runs.Count);
        var schedulerAxis = scenario.Axes.ToList().FindIndex(axis => axis.Key == "scheduler");
        foreach (var run in Runs.Where(run => !failures.ContainsKey(run.Key)))
        {
            if (folder.Store.Read(run.Key) is not { } metrics)
            {
                return null;
            }

            var scheduler =
                schedulerAxis < 0
                    ? run.Point.Settings.Scheduler.Model.Name
                    : scenario.Axes[schedulerAxis].Labels[run.Point.Choices[schedulerAxis]];
            rows.Add(new RunRow(run.Index, run.Point.Choices, run.Seed, scheduler, metrics));
        }

        return new StudyResults
        {
            Name = scenario.Name,
            Axes = scenario.Axes,
            Baseline = scenario.Baseline,
            Figures = scenario.Study.Figures,
            Runs = rows,
            Bounds = findBounds(),
            Failures = [.. Runs.Where(run => failures.ContainsKey(run.Key)).Select(run => (run.Index, run.Seed, failures[run.Key]))],
            Warnings = scenario.Warnings,
            Layout = Layout.Of(Runs[0]),
            EffectiveYaml = scenario.EffectiveYaml,
        };
    }
}
