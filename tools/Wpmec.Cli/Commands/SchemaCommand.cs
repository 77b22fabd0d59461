using Wpmec.Sim.Boundary;

namespace Wpmec.Cli;

internal sealed class SchemaCommand : ScenarioCommand
{
    private readonly Terminal terminal;
    private readonly Option<bool> markdown = new("--markdown")
    {
        Description = "Prints the reference of all keys, models and fields instead.",
    };

    public SchemaCommand(Terminal terminal)
        : base(
            "schema",
            "Prints the scenario's JSON Schema, plugin options included, "
                + "for completion in editors.\n\nExample:\n  wpmec schema > scenario.schema.json"
        )
    {
        this.terminal = terminal;
        Add(markdown);
    }

    protected override int Execute(ParseResult parsed)
    {
        var catalog = ScenarioLoader.LoadDefault(LoadOptions(parsed)).Catalog;
        terminal.Output.Write(
            parsed.GetValue(markdown) ? OptionTable.Reference(catalog) + FieldReference.Of(FieldTable.Standard) : JsonSchema.Of(catalog)
        );
        return ExitCode.Done;
    }
}
