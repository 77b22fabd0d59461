using System.Text.RegularExpressions;

namespace Wpmec.Sim.Scenarios;

/// <summary>Finds the files that a command's results may depend on, without knowing its language.</summary>
internal static partial class CommandSources
{
    private static readonly string[] ScriptEndings = [".py", ".m", ".jl", ".r", ".js", ".lua", ".sh"];

    public static bool IsScript(string path) => ScriptEndings.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Every word that names a file; then, again and again, the scripts and folders of scripts beside those whose names they mention.
    /// </summary>
    public static IEnumerable<string> Of(ExternalCommand command)
    {
        var found = command
            .Words.Select(word => Paths.Resolve(word, command.Folder))
            .Where(path => new FileInfo(path) is { Exists: true, Length: > 0 })
            .Union(Mentioned(string.Join(' ', command.Words), [command.Folder]))
            .ToList();
        for (var k = 0; k < found.Count; k++)
        {
            if (IsScript(found[k]) && TextFile.ReadAtMost(found[k], Limits.ScenarioCharacters) is { } text)
            {
                found.AddRange(Mentioned(text, [command.Folder, Path.GetDirectoryName(found[k])!]).Except(found).ToList());
            }
        }

        return found.Order(StringComparer.Ordinal);
    }

    private static IEnumerable<string> Mentioned(string text, string[] folders)
    {
        var names = Name().Matches(text).Select(match => match.Value).ToHashSet();
        return folders
            .Distinct()
            .SelectMany(Directory.EnumerateFileSystemEntries)
            .Where(entry => names.Contains(Path.GetFileNameWithoutExtension(entry)))
            .SelectMany(entry => Directory.Exists(entry) ? Directory.EnumerateFiles(entry) : [entry])
            .Where(IsScript);
    }

    [GeneratedRegex(@"\w+")]
    private static partial Regex Name();
}
