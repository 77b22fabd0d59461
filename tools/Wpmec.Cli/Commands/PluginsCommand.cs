namespace Wpmec.Cli;

internal sealed class PluginsCommand : ScenarioCommand
{
    private readonly Terminal terminal;
    private readonly Argument<string?> name = new("NAME")
    {
        Description = "A model's name, or a kind: scheduler, channel, arrivals, harvester, ambient.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public PluginsCommand(Terminal terminal)
        : base("plugins", "Lists the models, or one model's options with units, defaults and ranges.\n\nExample:\n  wpmec plugins proposed")
    {
        this.terminal = terminal;
        Add(name);
    }

    protected override int Execute(ParseResult parsed)
    {
        var models = ScenarioLoader.LoadDefault(LoadOptions(parsed)).Catalog.All.ToList();
        var wanted = parsed.GetValue(name);
        var named = models.FindAll(model => wanted is not null && model.Name.Is(wanted));
        if (named.Count == 0)
        {
            var listed = wanted is null ? models : models.FindAll(model => model.Kind.Key.Is(wanted));
            terminal.WriteTable(
                listed.Count > 0
                    ?
                    [
                        ["kind", "name", "what it does"],
                        .. listed.Select(model => new[] { model.Kind.Key, model.Name, model.Help }),
                    ]
                    : throw new InputException(
                        $"there is no model {Errors.Quote(wanted!)}; {Spelling.Suggest(wanted!, models.Select(model => model.Name).Distinct())}"
                    )
            );
        }

        foreach (var model in named)
        {
            terminal.Output.WriteLine($"{(model == named[0] ? "" : "\n")}{model}: {model.Help}\n");
            terminal.WriteTable(
                model.Options.Count > 0
                    ? [OptionTable.Header, .. OptionTable.Rows(model.Options)]
                    :
                    [
                        ["It has no options."],
                    ]
            );
        }

        return ExitCode.Done;
    }
}
