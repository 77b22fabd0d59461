namespace Wpmec.Sim.Studies;

/// <param name="Results">Null while some runs are neither finished nor failed.</param>
/// <param name="Failures">Why each failed run failed, by its key.</param>
internal sealed record StudyOutcome(StudyResults? Results, IReadOnlyDictionary<string, string> Failures)
{
    /// <summary>The runs that were stored already, or the same as another.</summary>
    public int ReusedRuns { get; init; }
}

/// <summary>The life of a study: open, execute, collect, publish. Every way of running one comes through here.</summary>
internal sealed class StudyRunner(IExecutor executor, int jobs, CancellationToken cancellation)
{
    public bool IsFresh { get; init; }

    /// <summary>Whether a scenario's <c>bound</c> is followed.</summary>
    public bool FindsBounds { get; init; } = true;

    /// <summary>For the manifest.</summary>
    public IReadOnlyList<string> CommandLine { get; init; } = [];

    /// <summary>Receives notes for the user.</summary>
    public Action<string> Tell { get; init; } = _ => { };

    /// <summary>Shows some progress until its result is disposed.</summary>
    public Func<StudyProgress, IDisposable?> Show { get; init; } = _ => null;

    /// <summary>Adds to the tables of a folder, while this process holds it.</summary>
    public Action<Study, StudyResults> Present { get; init; } = (_, _) => { };

    /// <summary>Claims the folder of each scenario, so that a wrong one is found before any run starts.</summary>
    /// <param name="scenarios">The scenarios.</param>
    /// <param name="root">The result folder, or the folder of them.</param>
    /// <param name="hasFolderEach">Which of the two it is.</param>
    public static List<Study> Open(IReadOnlyList<Scenario> scenarios, string root, bool hasFolderEach)
    {
        var folders = scenarios.Select(one => hasFolderEach ? Path.Combine(root, Paths.FolderName(one.Name)) : root).ToList();
        if (folders.GroupBy(Paths.Likeness).FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            throw new InputException($"two scenarios would write to {clash.First()}; give each its own name");
        }

        if (hasFolderEach)
        {
            ResultFolder.RefuseFilesIn(root);
        }

        return [.. scenarios.Zip(folders, (one, folder) => new Study(one, ResultFolder.Claim(folder)))];
    }

    public StudyOutcome Run(Study study)
    {
        var outcome = Complete(study, IsFresh, missing =>
        {
            if (missing < study.Runs.Count)
            {
                Tell($"{missing} of {study.Runs.Count} runs to do. The others are stored already, or repeat another run.");
            }
        });
        if (outcome.Results is null)
        {
            Tell(
                $"{study.FindMissing().Count} of {study.Runs.Count} runs are not finished, "
                    + "so there are no tables yet. Once they are, the same command collects them."
            );
        }
        else if (study.HasFolder)
        {
            Publish(study, outcome.Results);
        }

        return outcome;
    }

    /// <summary>Does the runs of a study that is a step towards another, and writes no tables.</summary>
    /// <param name="study">The study.</param>
    /// <param name="mayBeFresh">False if its runs are those of the steps before it.</param>
    public StudyOutcome Complete(Study study, bool mayBeFresh = true) => Complete(study, IsFresh && mayBeFresh, _ => { });

    public void Publish(Study study, StudyResults results)
    {
        using var exclusive = study.Folder.Lock();
        if (Publisher.Publish(study, results, CommandLine) is { } earlier)
        {
            Tell($"The folder held other results. Their tables are now in {Paths.ForDisplay(earlier)}, and their runs stay stored.");
        }

        Present(study, results);
    }

    private StudyOutcome Complete(Study study, bool isFresh, Action<int> announceMissing)
    {
        var notes = study.HasFolder ? study.SetAsideOutdated(isFresh, executor.LeftToOthers) : [];
        var missing = study.FindMissing();
        announceMissing(missing.Count);
        notes.ForEach(Tell);
        var progress = new StudyProgress();
        using var display = Show(progress);
        var failures = executor.Execute(study, missing, progress, cancellation);
        return new StudyOutcome(Gathering.Collect(study, failures, () => FindBounds(study, progress)), failures)
        {
            ReusedRuns = study.Runs.Count - missing.Count,
        };
    }

    private Dictionary<int, BoundResult> FindBounds(Study study, StudyProgress progress)
    {
        var store = IsFresh || !study.HasFolder || study.HasUnseenSystem ? null : study.Folder.Store;
        return FindsBounds && study.Scenario.Study.Bound
            ? Bounds.Find(study.Scenario, study.Runs, store, jobs, progress, cancellation)
            : [];
    }
}
