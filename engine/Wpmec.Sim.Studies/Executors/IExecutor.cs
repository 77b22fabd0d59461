namespace Wpmec.Sim.Studies;

/// <summary>Carries runs out and stores each as it finishes.</summary>
internal interface IExecutor
{
    /// <summary>Which runs other processes do, or null if this one does all.</summary>
    Func<PlannedRun, bool>? LeftToOthers { get; }

    /// <summary>Returns why each failed run failed, by its key. A run that is neither stored nor listed is left for later.</summary>
    IReadOnlyDictionary<string, string> Execute(
        Study study,
        IReadOnlyList<PlannedRun> missing,
        StudyProgress progress,
        CancellationToken cancellation
    );
}
