namespace Wpmec.Sim.Scenarios;

/// <summary>The data files and commands that a scenario names. Readers throw <see cref="FormatException"/> with a message for the user.</summary>
internal sealed class NamedFiles(bool allowsOutsideCode)
{
    private static readonly string[] ScriptEndings = [".py", ".m", ".jl", ".r", ".js", ".lua", ".sh"];

    private readonly Dictionary<string, InputFile> files = [];
    private readonly Dictionary<ExternalCommand, InputFile[]> commandFiles = [];

    /// <summary>For each node that depends on the folder of its file, one that means the same anywhere.</summary>
    public Dictionary<Node, Node> Portable { get; } = [];

    public IEnumerable<InputFile> All => files.Values;

    public static Mapping LongForm(ExternalCommand command) => new Mapping(Node.Nowhere, [])
        .With("words", new Sequence(Node.Nowhere, [.. command.Words.Select(word => new Scalar(Node.Nowhere, word, isQuoted: true))]))
        .With("folder", new Scalar(Node.Nowhere, command.Folder, isQuoted: true));

    public InputFile ReadFile(Scalar node)
    {
        var path = Paths.Resolve(node.Text, node.Place.Folder);
        if (!File.Exists(path))
        {
            throw new FormatException($"there is no file {Paths.ForDisplay(path)}; a path is relative to the file that names it");
        }

        Portable[node] = new Scalar(node.Place, path, isQuoted: true);
        return FileAt(path);
    }

    public ExternalCommand ReadCommand(Node node)
    {
        if (!allowsOutsideCode)
        {
            throw new FormatException("a command runs outside code, which --no-outside-code refuses");
        }

        var (list, folder) = node is Mapping { Entries.Count: 2 } mapping && mapping["folder"] is Scalar given
            ? (mapping["words"], Paths.Resolve(given.Text, given.Place.Folder))
            : (node, node.Place.Folder);
        if (list is not Sequence { Items: [Scalar { Text.Length: > 0 }, ..] } words || !words.Items.All(word => word is Scalar))
        {
            throw new FormatException("give the program and its arguments as a list, such as [python3, my_scheduler.py]; no shell splits a line");
        }

        var command = new ExternalCommand([.. words.Items.Select(word => ((Scalar)word).Text)], folder);
        commandFiles[command] = Directory.Exists(folder) ? [.. SourcesOf(command).Select(FileAt)] : throw new FormatException($"there is no folder {folder}");
        Portable[node] = LongForm(command);
        return command;
    }

    /// <summary>The files whose contents a command's results are taken to depend on.</summary>
    public IReadOnlyList<InputFile> FilesOf(ExternalCommand command) => commandFiles[command];

    /// <summary>Every word that names a file, and the scripts beside those and in the command's folder, which it may import.</summary>
    private static IEnumerable<string> SourcesOf(ExternalCommand command)
    {
        var named = command.Words.Select(word => Paths.Resolve(word, command.Folder)).Where(path => new FileInfo(path) is { Exists: true, Length: > 0 }).ToList();
        var folders = named.Where(IsScript).Select(path => Path.GetDirectoryName(path)!).Append(command.Folder).Distinct();
        return named.Concat(folders.SelectMany(Directory.EnumerateFiles).Where(IsScript)).Distinct().Order(StringComparer.Ordinal);
    }

    private static bool IsScript(string path) => ScriptEndings.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    private InputFile FileAt(string path) => files.TryGetValue(path, out var file) ? file : files[path] = new InputFile(path);
}
