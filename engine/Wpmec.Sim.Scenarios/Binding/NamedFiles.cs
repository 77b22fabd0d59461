namespace Wpmec.Sim.Scenarios;

/// <summary>
/// The data files and commands that a scenario names. Readers throw <see cref="FormatException"/> with a message for the user.
/// </summary>
internal sealed class NamedFiles(bool allowsOutsideCode)
{
    private static readonly string[] ScriptEndings = [".py", ".m", ".jl", ".r", ".js", ".lua", ".sh"];

    private readonly Dictionary<ModelChoice, IReadOnlyList<DataFile>> declared = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<string, InputFile> files = [];
    private readonly Dictionary<ExternalCommand, InputFile[]> commandFiles = [];

    /// <summary>For each node that depends on the folder of its file, one that means the same anywhere.</summary>
    public Dictionary<Node, Node> Portable { get; } = [];

    public IEnumerable<InputFile> All => files.Values;

    public static bool IsScript(string path) => ScriptEndings.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    public static Mapping LongForm(ExternalCommand command) =>
        new Mapping(Node.Nowhere, [])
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

        var (list, folder) =
            node is Mapping { Entries.Count: 2 } mapping && mapping["folder"] is Scalar given
                ? (mapping["words"], Paths.Resolve(given.Text, given.Place.Folder))
                : (node, node.Place.Folder);
        if (list is not Sequence { Items: [Scalar { Text.Length: > 0 }, ..] } words || !words.Items.All(word => word is Scalar))
        {
            throw new FormatException(
                "give the program and its arguments as a list, such as [python3, my_scheduler.py]; no shell is used, so a single line is not split into words"
            );
        }

        var command = new ExternalCommand([.. words.Items.Select(word => ((Scalar)word).Text)], folder);
        try
        {
            commandFiles[command] =
            [
                .. command
                    .Words.Select(word => Paths.Resolve(word, folder))
                    .Where(path => new FileInfo(path) is { Exists: true, Length: > 0 })
                    .Select(FileAt),
            ];
        }
        catch (Exception exception) when (TextFile.IsReadFailure(exception))
        {
            throw new FormatException($"cannot read the command's files: {exception.Message}");
        }

        Portable[node] = LongForm(command);
        return command;
    }

    /// <summary>The files that a command's words name.</summary>
    public IReadOnlyList<InputFile> FilesOf(ExternalCommand command) => commandFiles[command];

    public void Declare(ModelChoice choice, IReadOnlyList<DataFile> dependencies) => declared[choice] = dependencies;

    /// <summary>The files in a model's <c>depends_on</c>.</summary>
    public IReadOnlyList<DataFile> DeclaredBy(ModelChoice choice) => declared.GetValueOrDefault(choice, []);

    /// <summary>A script that is no longer what the keys of the runs stand for, or null.</summary>
    public InputFile? ChangedScript() =>
        commandFiles
            .Values.SelectMany(sources => sources)
            .Concat(declared.Values.SelectMany(listed => listed).Cast<InputFile>())
            .Distinct()
            .FirstOrDefault(file => IsScript(file.Path) && (!File.Exists(file.Path) || Hashing.OfFile(file.Path) != file.Hash));

    private InputFile FileAt(string path) => files.TryGetValue(path, out var file) ? file : files[path] = new InputFile(path);
}
