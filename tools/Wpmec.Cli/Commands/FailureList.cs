namespace Wpmec.Cli;

/// <summary>Tells which runs failed, how to look into each, and where its recordings are.</summary>
internal static class FailureList
{
    private const int MostShown = 10;

    /// <summary>The Python package sets it, so that its users are given a call and not a command.</summary>
    private static bool IsCalledFromPython => Environment.GetEnvironmentVariable("WPMEC_CALLER") == "python";

    /// <param name="study">The study.</param>
    /// <param name="failures">The reasons, by the runs' keys.</param>
    /// <param name="isPublished">Whether the folder's tables are now this study's.</param>
    public static void Tell(Study study, IReadOnlyDictionary<string, string> failures, bool isPublished)
    {
        var failed = study.Runs.Where(run => failures.ContainsKey(run.Key)).ToList();
        var folder = Paths.ForDisplay(isPublished ? study.Folder.FullPath : study.Folder.Failed.StandInFor(study));
        foreach (var run in failed.Take(MostShown))
        {
            Terminal.Tell($"run {run.Index} ({run.Describe(study.Scenario)}) failed: {failures[run.Key]}");
            if (ExplainHint.SlotOf(failures[run.Key]) is { } slot)
            {
                var hint = IsCalledFromPython
                    ? ExplainHint.ForPython(folder, run.Index, slot)
                    : ExplainHint.ForShell(folder, run.Index, slot, OperatingSystem.IsWindows());
                Terminal.Tell($"  To see that slot: {hint}");
            }

            if (study.Folder.Failed.RecordingOf(run, isPublished) is { } recording)
            {
                Terminal.Tell($"  Recorded until then: {Paths.ForDisplay(recording)}");
            }
        }

        if (failed.Count > 0)
        {
            var more = failed.Count > MostShown && isPublished ? $"; {ResultTables.Failures} lists them all" : "";
            Terminal.Tell($"{failed.Count} of {study.Runs.Count} runs failed{more}.");
        }
    }
}
