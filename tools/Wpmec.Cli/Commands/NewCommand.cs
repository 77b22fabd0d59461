namespace Wpmec.Cli;

internal sealed class NewCommand : Command
{
    private static readonly string[] Kinds = ["scenario", "scheduler", "channel", "arrivals", "harvester", "python-scheduler"];

    public NewCommand(Terminal terminal)
        : base("new", "Writes a starter that runs at once.\n\nExample:\n  wpmec new scheduler my-idea\n  wpmec run my-idea/scenario.yaml")
    {
        var kind = new Argument<string>("KIND") { Description = string.Join(", ", Kinds) };
        var name = new Argument<string>("NAME") { Description = "The folder to write. It also names the model." };
        Add(kind);
        Add(name);
        SetAction(parsed =>
        {
            var (wanted, folder) = (parsed.GetRequiredValue(kind), parsed.GetRequiredValue(name));
            var files = Write(
                Array.Find(Kinds, known => known.Is(wanted))
                    ?? throw new InputException($"there is no starter {Errors.Quote(wanted)}; {Spelling.Suggest(wanted, Kinds)}"),
                folder
            );
            terminal.Output.WriteLine(
                $"Wrote {string.Join(", ", files)} in {folder}. Next:\n  wpmec run \"{Path.Combine(folder, Publisher.ScenarioFile)}\""
            );
        });
    }

    private static List<string> Write(string kind, string folder)
    {
        if (folder.Length == 0 || File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            throw new InputException($"{Errors.Quote(folder)} exists already; name a new or empty folder");
        }

        var catalog = ScenarioLoader.LoadDefault(new LoadOptions()).Catalog;
        var name = ModelName(new DirectoryInfo(folder).Name, catalog);
        var files = Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "starters", kind)).Order(StringComparer.Ordinal).ToList();
        try
        {
            Directory.CreateDirectory(folder);
            files.ForEach(file =>
                File.WriteAllText(Path.Combine(folder, Path.GetFileName(file)), File.ReadAllText(file).Replace("starter-name", name))
            );
            File.WriteAllText(
                Path.Combine(folder, "scenario.schema.json"),
                JsonSchema.Of(ScenarioLoader.Load(Path.Combine(folder, Publisher.ScenarioFile), new LoadOptions()).Catalog)
            );
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"cannot write to {folder}: {exception.Message}");
        }

        return [.. files.Select(file => Path.GetFileName(file)), "scenario.schema.json"];
    }

    /// <summary>The folder's name as a word that needs no quoting in YAML, C# or Python, and that no bundled model has.</summary>
    private static string ModelName(string folderName, ModelCatalog catalog)
    {
        var name = string.Concat(folderName.Select(letter => char.IsLetterOrDigit(letter) || letter == '_' ? letter : '-')).Trim('-');
        return name is [var first, ..] && char.IsLetter(first) && !name.Is("null") && !catalog.All.Any(model => model.Name.Is(name))
            ? name
            : $"my-{name}".TrimEnd('-');
    }
}
