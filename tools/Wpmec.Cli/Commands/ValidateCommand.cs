namespace Wpmec.Cli;

internal sealed class ValidateCommand : ScenarioCommand
{
    private readonly Terminal terminal;
    private readonly Argument<string> scenario = ScenarioArgument();

    public ValidateCommand(Terminal terminal)
        : base(
            "validate",
            "Reports every error in a scenario and its traces. "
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
        }

        return ExitCode.Done;
    }
}
