namespace Wpmec.Cli;

internal sealed class ValidateCommand : ScenarioCommand
{
    private readonly Terminal terminal;
    private readonly Argument<string> scenario = ScenarioArgument();

    public ValidateCommand(Terminal terminal)
        : base(
            "validate",
            "Reports every error in a scenario and its data files, and says how it read each file. "
                + "It runs no simulation and starts no command.\n\nExample:\n  wpmec validate scenarios/paper"
        )
    {
        this.terminal = terminal;
        Add(scenario);
    }

    protected override int Execute(ParseResult parsed)
    {
        var files = FilesAt(parsed.GetRequiredValue(scenario)).Files;
        foreach (var (file, loaded) in files.Zip(LoadAll(files, LoadOptions(parsed))))
        {
            var runs = loaded.Points.Sum(point => point.Settings.Replications);
            terminal.Output.WriteLine($"{file} is valid: {runs} {(runs == 1 ? "run" : "runs")}.");
            foreach (var data in loaded.Files.All.Where(data => data.Notes.Lines.Count > 0))
            {
                terminal.Output.WriteLine(
                    string.Join($"{terminal.Output.NewLine}    ", data.Notes.Lines.Prepend($"  {Paths.ForDisplay(data.Path)}"))
                );
            }
        }

        return ExitCode.Done;
    }
}
