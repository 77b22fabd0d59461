namespace Wpmec.Sim.Studies;

/// <summary>
/// What failed runs leave behind. It waits in the store until the study has its tables, and then stands under failed/ by the run's number.
/// It lies apart from the recordings of finished runs and has no run.json, so nothing takes it for one of them.
/// </summary>
internal sealed class FailedRuns(string store, string published)
{
    private const string ReasonFile = "failure.txt";

    private readonly string waiting = Path.Combine(store, "failed");

    /// <summary>Where a failed run's recordings are, or null if it has none.</summary>
    public string? RecordingOf(PlannedRun run, bool isPublished) =>
        (isPublished ? Path.Combine(published, $"{run.Index}") : Path.Combine(waiting, run.Key)) is var folder && IsOurs(folder)
            ? folder
            : null;

    /// <summary>A folder that <c>explain</c> can read while the study has no tables, as when other shards are still at work.</summary>
    public string StandInFor(Study study) => Path.Combine(waiting, $"study-{study.PlanKey}");

    public void WriteStandIn(Study study)
    {
        var folder = Directory.CreateDirectory(StandInFor(study)).FullName;
        Paths.WriteTextAtomically(Path.Combine(folder, Publisher.ScenarioFile), file => file.Write(study.Scenario.EffectiveYaml));
        Json.WriteObject(Path.Combine(folder, Manifest.FileName), json => Manifest.WriteOrigin(json, study));
    }

    /// <summary>Takes over what a run had recorded, in place of what an earlier try left.</summary>
    public void Keep(PlannedRun run, string? recorded, string reason)
    {
        var place = Path.Combine(waiting, run.Key);
        try
        {
            Remove(place);
            if (recorded is not null && File.Exists(Path.Combine(recorded, RecordedRun.FileName)))
            {
                File.Delete(Path.Combine(recorded, RecordedRun.FileName));
                File.WriteAllText(Path.Combine(recorded, ReasonFile), $"This run failed, so its recordings stop short.\n{reason}\n");
                Directory.CreateDirectory(waiting);
                Directory.Move(recorded, place);
            }
        }
        catch (IOException exception) when (exception is DirectoryNotFoundException || Directory.Exists(place))
        {
            // Another process has failed in the same run.
        }
    }

    /// <summary>The caller holds the folder's lock.</summary>
    public void Publish(IReadOnlyList<PlannedRun> runs, IEnumerable<FailedRun> failures)
    {
        foreach (var folder in Directory.Exists(published) ? Directory.GetDirectories(published) : [])
        {
            Remove(folder);
        }

        foreach (var run in failures.Select(failure => runs[failure.Run]))
        {
            if (
                RecordingOf(run, isPublished: false) is { } kept
                && Path.Combine(published, $"{run.Index}") is var place
                && !Path.Exists(place)
            )
            {
                Directory.CreateDirectory(published);
                Directory.Move(kept, place);
            }
        }

        // What is left is of runs that have since succeeded.
        var left = Directory.Exists(waiting) ? Directory.GetDirectories(waiting).Select(Path.GetFileName) : [];
        foreach (var key in left.Intersect(runs.Select(run => run.Key)))
        {
            Remove(Path.Combine(waiting, key!));
        }

        if (Directory.Exists(published) && Directory.GetFileSystemEntries(published).Length == 0)
        {
            Directory.Delete(published);
        }
    }

    private static bool IsOurs(string folder) => File.Exists(Path.Combine(folder, ReasonFile));

    private static void Remove(string folder)
    {
        if (IsOurs(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
