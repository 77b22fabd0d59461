namespace Wpmec.Cli;

/// <summary>A command that loads scenarios, with the options that change them.</summary>
internal abstract class ScenarioCommand : Command
{
    private static readonly HashSet<string> Told = [];

    private readonly Option<string[]> set = new("--set")
    {
        Description = "Changes one key of the scenario, as in --set devices.count=10. You can give it several times.",
        HelpName = "KEY=VALUE",
    };
    private readonly Option<string[]> plugins = new("--plugins")
    {
        Description = "Loads more models from a folder, .dll or .cs file. You can give it several times.",
        HelpName = "PATH",
    };
    private readonly Option<bool> noOutsideCode = new("--no-outside-code")
    {
        Description = "Refuses plugins and commands, for a scenario that you do not trust.",
    };

    protected ScenarioCommand(string name, string description)
        : base(name, description)
    {
        Add(set);
        Add(plugins);
        Add(noOutsideCode);
        SetAction(Execute);
    }

    protected static Argument<string> ScenarioArgument(string description = "A scenario file, or a folder of them.") =>
        new("SCENARIO") { Description = description };

    protected static Option<int?> JobsOption() =>
        AtLeastOne(
            new("--jobs") { Description = "How many runs to do at the same time. The default is one for each core.", HelpName = "N" }
        );

    protected static Option<int?> AtLeastOne(Option<int?> option)
    {
        option.CustomParser = result =>
        {
            if (int.TryParse(result.Tokens[0].Value, out var count) && count >= 1)
            {
                return count;
            }

            result.AddError($"{option.Name} takes a whole number of at least 1, not {Errors.Quote(result.Tokens[0].Value)}.");
            return null;
        };
        return option;
    }

    /// <summary>The path itself or, if there is nothing there, the shipped scenario of that name.</summary>
    protected static string Locate(string path)
    {
        var shipped = Path.Combine(AppContext.BaseDirectory, path);
        return !Path.Exists(path) && path.Replace('\\', '/').Split('/')[0] == "scenarios" && Path.Exists(shipped) ? shipped : path;
    }

    /// <summary>The scenario files at a path. A folder with a scenario.yaml means that file, and any other all of its YAML files.</summary>
    protected static (List<string> Files, bool IsFolder) FilesAt(string written)
    {
        var path = Locate(written);
        if (!Directory.Exists(path) || File.Exists(Path.Combine(path, Publisher.ScenarioFile)))
        {
            return ([Directory.Exists(path) ? Path.Combine(path, Publisher.ScenarioFile) : path], false);
        }

        var files = Directory
            .GetFiles(path)
            .Where(file => Path.GetExtension(file).ToLowerInvariant() is ".yaml" or ".yml" && !Path.GetFileName(file).StartsWith('.'));
        return files.Order(StringComparer.Ordinal).ToList() is [_, ..] found
            ? (found, true)
            : throw new InputException($"the folder {written} holds no .yaml file");
    }

    /// <summary>Loads them all, and reports the errors of all together.</summary>
    protected static List<Scenario> LoadAll(IEnumerable<string> files, LoadOptions options)
    {
        var (scenarios, errors) = (new List<Scenario>(), new List<string>());
        foreach (var file in files)
        {
            try
            {
                scenarios.Add(Warn(ScenarioLoader.Load(file, options), file));
            }
            catch (InputException error)
            {
                errors.AddRange(error.Message.Split('\n'));
            }
        }

        return errors.Count == 0 ? scenarios : throw new InputException(string.Join('\n', errors.Distinct())) { IsLocated = true };
    }

    protected static Scenario LoadOne(string? path, LoadOptions options) =>
        path is null ? Warn(ScenarioLoader.LoadDefault(options))
        : FilesAt(path) is ([var file], false) ? Warn(ScenarioLoader.Load(file, options), file)
        : throw new InputException($"{path} is a folder; this command takes one scenario file");

    protected abstract int Execute(ParseResult parsed);

    protected LoadOptions LoadOptions(ParseResult parsed) =>
        new()
        {
            Overrides = parsed.GetValue(set) ?? [],
            Plugins = parsed.GetValue(plugins) ?? [],
            AllowsOutsideCode = !parsed.GetValue(noOutsideCode),
        };

    private static Scenario Warn(Scenario scenario, string? file = null)
    {
        foreach (var warning in scenario.Warnings.Concat(file is null ? [] : Manifest.Differences(file, scenario)).Where(Told.Add))
        {
            Terminal.Tell($"warning: {warning}");
        }

        return scenario;
    }
}
