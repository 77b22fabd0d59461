namespace Wpmec.Cli;

/// <summary>The options of the commands that write a result folder, and how those show what they wrote.</summary>
/// <param name="defaultFolder">For the help.</param>
/// <param name="printed">What <c>--json</c> prints, for the help.</param>
internal sealed class ResultOptions(string defaultFolder, string printed)
{
    private readonly Option<bool> fresh = new("--fresh") { Description = "Does every run again, even if it is stored." };
    private readonly Option<bool> noReport = new("--no-report") { Description = "Draws no figures and no report." };

    public Option<string> Output { get; } =
        new("--out") { Description = $"The result folder. By default, {defaultFolder}.", HelpName = "DIR" };

    public Option<bool> Json { get; } = new("--json") { Description = $"Prints only {printed}, as JSON." };

    public IEnumerable<Option> All => [Output, fresh, noReport, Json];

    public StudyRunner Runner(ParseResult parsed, IExecutor executor, int jobs, Terminal terminal, string[] arguments)
    {
        if (!parsed.GetValue(noReport))
        {
            Task.Run(Report.WarmUp);
        }

        return new StudyRunner(executor, jobs, terminal.Interrupt)
        {
            IsFresh = parsed.GetValue(fresh),
            CommandLine = ["wpmec", .. arguments],
            Tell = Terminal.Tell,
            Show = progress => new ProgressDisplay(progress),
            Present = (study, results) => Present(study.Folder, results, parsed, terminal),
        };
    }

    private void Present(ResultFolder folder, StudyResults results, ParseResult parsed, Terminal terminal)
    {
        foreach (var (index, table) in (parsed.GetValue(Json) ? [] : Digest.Tables(results)).Index())
        {
            terminal.Output.Write(index > 0 ? terminal.Output.NewLine : "");
            terminal.WriteTable(table.ForTerminal());
        }

        Digest.Store(results, folder.FullPath);
        var warnings = parsed.GetValue(noReport) ? [] : Report.Write(results, folder.FullPath);
        foreach (var warning in Caveats.Warnings(results).Concat(warnings))
        {
            Terminal.Say($"warning: {warning}");
        }

        foreach (var note in Caveats.Notes(results))
        {
            Terminal.Say($"note: {note}");
        }

        var cut = results.Points.Count > TextTable.MostRows ? $" ({ResultTables.Summary} has all {results.Points.Count} points)" : "";
        Terminal.Tell(
            $"Results: {Paths.ForDisplay(parsed.GetValue(noReport) ? folder.FullPath : folder.PathOf(Publisher.ReportFile))}{cut}"
        );
    }
}
