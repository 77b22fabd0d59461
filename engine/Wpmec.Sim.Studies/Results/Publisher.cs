namespace Wpmec.Sim.Studies;

/// <summary>Makes a folder's visible files those of one study. The caller holds the folder's lock.</summary>
internal static class Publisher
{
    public const string ScenarioFile = "scenario.yaml";
    public const string ReportFile = "report.html";
    public const string FiguresFolder = "figures";

    /// <summary>Lists the files in the figures folder that we drew, so that a user's own are left alone.</summary>
    public const string DrawnList = ".drawn";

    /// <summary>Returns the folder in which the tables of another study were kept, if there were any.</summary>
    public static string? Publish(Study study, StudyResults results, IEnumerable<string> commandLine)
    {
        var folder = study.Folder;
        var studyKey = Hashing.OfText(string.Concat(study.Runs.Select(run => run.Key)) + results.Search?.Identity)[..16];
        var earlier = KeepEarlier(folder, studyKey);
        RemoveReport(folder.FullPath);
        folder.Recordings.Publish(results.Runs.Select(row => study.Runs[row.Run]), study.Recording);
        folder.Failed.Publish(study.Runs, results.Failures);
        ResultTables.Write(results, folder.FullPath);
        Paths.WriteTextAtomically(folder.PathOf(ScenarioFile), file => file.Write(results.EffectiveYaml));
        Manifest.Write(study, results, studyKey, commandLine);
        study.EndRound();
        return earlier;
    }

    /// <summary>A report of other results must not stay beside the new tables. It can be drawn again from the earlier ones.</summary>
    public static void RemoveReport(string folder)
    {
        File.Delete(Path.Combine(folder, ReportFile));
        var list = Path.Combine(folder, FiguresFolder, DrawnList);
        foreach (
            var name in File.Exists(list)
                ? File.ReadAllLines(list).Select(Path.GetFileName).Append(DrawnList).Where(name => name is not ("" or "." or ".."))
                : []
        )
        {
            File.Delete(Path.Combine(folder, FiguresFolder, name!));
        }
    }

    private static string? KeepEarlier(ResultFolder folder, string studyKey)
    {
        if (
            Manifest.ReadIfOurs(folder.FullPath) is not { } manifest
            || !manifest.TryGetProperty("study_key", out var key)
            || key.ToString() == studyKey
        )
        {
            return null;
        }

        var earlier = Directory.CreateDirectory(folder.PathOf("earlier", Paths.SafeName(key.ToString()))).FullName;

        // The manifest goes last: while it stands, the files that are left belong to it.
        foreach (var name in ResultTables.All.Concat([ScenarioFile, Manifest.FileName]).Where(name => File.Exists(folder.PathOf(name))))
        {
            File.Move(folder.PathOf(name), Path.Combine(earlier, name), overwrite: true);
        }

        return earlier;
    }
}
