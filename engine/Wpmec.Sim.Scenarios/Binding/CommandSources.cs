using System.Text.RegularExpressions;

namespace Wpmec.Sim.Scenarios;

/// <summary>Finds the files that a command's results may depend on, without knowing its language.</summary>
internal static partial class CommandSources
{
    private static readonly string[] ScriptEndings = [".py", ".m", ".jl", ".r", ".js", ".lua", ".sh"];

    public static bool IsScript(string path) => ScriptEndings.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Every word that names a file; then, again and again, the scripts and folders of scripts beside those whose names they mention,
    /// and the settings and weights that they read by name.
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
                string[] folders = [command.Folder, Path.GetDirectoryName(found[k])!];
                found.AddRange(Mentioned(text, folders).Concat(DataRead(text, folders)).Except(found).ToList());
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

    /// <summary>A file that a script also writes is its output, and would make every result look out of date.</summary>
    private static IEnumerable<string> DataRead(string text, string[] folders) =>
        text.Split('\n')
            .SelectMany(line => DataName().Matches(line), (line, match) => (Name: match.Groups["name"].Value, Line: line))
            .GroupBy(mention => mention.Name, mention => mention.Line)
            .Where(lines => !lines.Any(Writing().IsMatch))
            .SelectMany(lines => folders.Select(folder => Paths.Resolve(lines.Key, folder)))
            .Where(File.Exists);

    [GeneratedRegex("""["'](?<name>[\w./ -]{1,200}\.(json|toml|ini|npy|npz|mat|pt|pth|pkl|onnx|h5))["']""")]
    private static partial Regex DataName();

    [GeneratedRegex("""save|dump|write|\.to_|["'][wax]b?\+?["']""")]
    private static partial Regex Writing();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Name();
}
