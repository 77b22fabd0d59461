namespace Wpmec.Cli;

internal sealed class NewCommand : Command
{
    private static readonly string[] Kinds =
    [
        "scenario",
        "scheduler",
        "channel",
        "steered-channel",
        "arrivals",
        "harvester",
        "ambient",
        "metric",
        "python-scheduler",
        "reacting-scheduler",
        "python-metric",
    ];
    private static readonly string[] SchedulerKinds = ["scheduler", "python-scheduler"];
    private static readonly string[] Sources = ["proposed", "lco", "fo", "myopic"];

    public NewCommand(Terminal terminal)
        : base(
            "new",
            "Writes a folder with a working example for you to edit.\n\nExample:\n  wpmec new scheduler my-idea\n  wpmec run my-idea/scenario.yaml"
        )
    {
        var kind = new Argument<string>("KIND") { Description = string.Join(", ", Kinds) };
        var name = new Argument<string>("NAME") { Description = "The folder to write. It also names the model." };
        var from = new Option<string>("--from")
        {
            Description = $"Starts a scheduler as a readable copy of one of the paper's: {string.Join(", ", Sources)}.",
            HelpName = "SCHEDULER",
        };
        Add(kind);
        Add(name);
        Add(from);
        SetAction(parsed =>
        {
            var (wanted, folder) = (parsed.GetRequiredValue(kind), parsed.GetRequiredValue(name));
            var chosen = Array.Find(Kinds, known => known.Is(wanted))
                ?? throw new InputException($"there is no starter {Errors.Quote(wanted)}; {Spelling.Suggest(wanted, Kinds)}");
            var files = Write(chosen, parsed.GetValue(from) is { } source ? SourceFor(chosen, source) : null, folder);
            terminal.Output.WriteLine(
                $"Wrote {string.Join(", ", files)} in {folder}. Next:\n  wpmec run \"{Path.Combine(folder, Publisher.ScenarioFile)}\""
            );
        });
    }

    private static string SourceFor(string kind, string wanted) =>
        !SchedulerKinds.Contains(kind)
            ? throw new InputException($"--from is for the kinds {string.Join(" and ", SchedulerKinds)}, not for {Errors.Quote(kind)}")
            : Array.Find(Sources, known => known.Is(wanted))
                ?? throw new InputException($"--from has no starter for {Errors.Quote(wanted)}; it takes {string.Join(", ", Sources)}");

    private static List<string> Write(string kind, string? source, string folder)
    {
        if (folder.Length == 0 || File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            throw new InputException($"{Errors.Quote(folder)} exists already; name a new or empty folder");
        }

        var catalog = ScenarioLoader.LoadDefault(new LoadOptions()).Catalog;
        var name = ModelName(new DirectoryInfo(folder).Name, catalog);
        var starter = Path.Combine(AppContext.BaseDirectory, "starters", source is null ? "" : "from-paper", kind);
        var files = Directory.GetFiles(starter).Order(StringComparer.Ordinal).ToList();
        try
        {
            Directory.CreateDirectory(folder);
            foreach (var file in files)
            {
                var text = source is null ? File.ReadAllText(file) : CopyOf(source, file);
                File.WriteAllText(Path.Combine(folder, Path.GetFileName(file)), text.Replace("starter-name", name));
            }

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

    /// <summary>
    /// The paper's schedulers share most steps, so one file holds all four. A comment such as "for: lco fo" says whose lines follow.
    /// </summary>
    private static string CopyOf(string source, string file)
    {
        var (text, isWanted) = (new System.Text.StringBuilder(), true);
        foreach (var line in File.ReadLines(file))
        {
            if (line.Trim().Split(' ') is ["//" or "#", "for:", .. var owners])
            {
                isWanted = owners.Contains(source) || owners.Contains("all");
            }
            else if (isWanted)
            {
                text.Append(line).Append('\n');
            }
        }

        return text.Replace("starter-source", source).ToString();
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
