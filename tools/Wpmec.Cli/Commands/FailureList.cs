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
        foreach (var run in failed.Take(MostShown))
        {
            Terminal.Tell($"run {run.Index} ({run.Describe(study.Scenario)}) failed: {failures[run.Key]}");
            foreach (var hint in Hints(study, run, failures[run.Key], isPublished))
            {
                Terminal.Tell(hint);
            }
        }

        if (failed.Count > 0)
        {
            var more = failed.Count > MostShown && isPublished ? $"; {ResultTables.Failures} lists them all" : "";
            Terminal.Tell($"{failed.Count} of {study.Runs.Count} runs failed{more}.");
        }
    }

    /// <summary>The package adds this output as a note to the exception that its user's code has raised.</summary>
    public static void TellPython(Study study, StudyStoppedException stopped, TextWriter output)
    {
        foreach (var hint in IsCalledFromPython ? Hints(study, stopped.Run, stopped.Message, isPublished: false) : [])
        {
            output.WriteLine(hint);
        }
    }

    private static IEnumerable<string> Hints(Study study, PlannedRun run, string reason, bool isPublished)
    {
        if (ExplainHint.SlotOf(reason) is { } slot)
        {
            var folder = Paths.ForDisplay(isPublished ? study.Folder.FullPath : study.Folder.Failed.StandInFor(study));
            var hint = IsCalledFromPython
                ? ExplainHint.ForPython(folder, run.Index, slot)
                : ExplainHint.ForShell(folder, run.Index, slot, OperatingSystem.IsWindows());
            yield return $"  To see that slot: {hint}";
        }

        if (study.Folder.Failed.RecordingOf(run, isPublished) is { } recording)
        {
            yield return $"  Recorded until then: {Paths.ForDisplay(recording)}";
        }
    }
}
