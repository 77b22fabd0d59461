using System.Text.Json;

namespace Wpmec.Cli;

internal sealed class RunCommand : ScenarioCommand
{
    private const int FailuresShown = 10;

    private const string Help = """
        Runs a scenario with its sweep and replications, prints a summary and writes a result folder. Running again does only what is missing.

        Examples:
          wpmec run scenarios/paper/default.yaml --set scheduler.V=5000 --record slots
          wpmec run study.yaml --executor slurm --partition short --time 30
        """;

    private readonly Terminal terminal;
    private readonly string[] arguments;
    private readonly Argument<string> scenario = ScenarioArgument();
    private readonly Option<string> output = new("--out")
    {
        Description = "The result folder. By default, results/NAME.",
        HelpName = "DIR",
    };
    private readonly Option<int?> jobs = JobsOption();
    private readonly Option<string[]> record = new("--record")
    {
        Description = "Series to write for every run: any of slots,devices,events.",
        HelpName = "LIST",
    };
    private readonly Option<bool> fresh = new("--fresh") { Description = "Does every run again, even if it is stored." };
    private readonly Option<bool> noReport = new("--no-report") { Description = "Draws no figures and no report." };
    private readonly Option<bool> json = new("--json") { Description = "Prints only the runs, as JSON." };
    private readonly ExecutorOptions executors = new(
        AtLeastOne(new("--runs-per-task") { Description = "Slurm: runs in each task. By default, about a minute's worth.", HelpName = "N" })
    );

    public RunCommand(Terminal terminal, string[] arguments)
        : base("run", Help)
    {
        (this.terminal, this.arguments) = (terminal, arguments);
        Add(scenario);
        foreach (var option in new Option[] { output, jobs, record, fresh, noReport, json }.Concat(executors.All))
        {
            Add(option);
        }
    }

    protected override int Execute(ParseResult parsed)
    {
        var threads = parsed.GetValue(jobs) ?? Environment.ProcessorCount;
        if (!parsed.GetValue(noReport))
        {
            Task.Run(Report.WarmUp);
        }

        var executor = executors.Create(parsed, threads);
        var (studies, isFolder) = OpenStudies(parsed);
        var finished = new List<StudyResults>();
        var hasFailed = false;
        foreach (var study in studies)
        {
            if (isFolder)
            {
                Terminal.Tell($"{(study == studies[0] ? "" : "\n")}== {study.Scenario.Name}");
            }

            var (results, failures) = Run(study, executor, threads, parsed);
            if (results is not null)
            {
                Publish(study, results, parsed);
                finished.Add(results);
            }

            ListFailures(study, failures);
            hasFailed |= failures.Count > 0;
        }

        if (parsed.GetValue(json))
        {
            terminal.WriteRuns(finished.SelectMany(results => results.Runs.Select(run => Describe(results, run, isFolder))));
        }

        return hasFailed ? ExitCode.RunFailed : ExitCode.Done;
    }

    private static Action<Utf8JsonWriter> Describe(StudyResults results, RunRow run, bool namesScenario) =>
        writer =>
        {
            if (namesScenario)
            {
                writer.WriteString("scenario", results.Name);
            }

            Terminal.WriteIdentity(writer, results.Axes, run.Run, run.Choices, run.Seed);
            writer.WriteString("scheduler", run.Scheduler);
            Json.WriteMetrics(writer, run.Metrics);
        };

    /// <summary>Which runs other processes do, or null if this one does all. The executor has checked the option.</summary>
    private static Func<PlannedRun, bool>? LeftToOthers(IExecutor executor, ParseResult parsed) =>
        executor is not LocalExecutor ? _ => true
        : parsed.GetValue<string>("--shard")?.Split('/').Select(int.Parse).ToArray() is [var index, var count]
            ? run => run.Index % count != index % count
        : null;

    private static void ListFailures(Study study, IReadOnlyDictionary<string, string> failures)
    {
        var failed = study.Runs.Where(run => failures.ContainsKey(run.Key)).ToList();
        foreach (var run in failed.Take(FailuresShown))
        {
            var swept = study.Scenario.Axes.Zip(run.Point.Choices, (axis, choice) => $"{axis.Key} = {axis.Labels[choice]}, ");
            Terminal.Tell($"run {run.Index} ({string.Concat(swept)}seed {run.Seed}) failed: {failures[run.Key]}");
        }

        if (failed.Count > 0)
        {
            Terminal.Tell(
                $"{failed.Count} of {study.Runs.Count} runs failed{(failed.Count > FailuresShown ? $"; {ResultTables.Failures} lists them all" : "")}."
            );
        }
    }

    /// <summary>Checks every scenario and every folder before any run starts.</summary>
    private (List<Study> Studies, bool IsFolder) OpenStudies(ParseResult parsed)
    {
        var options = LoadOptions(parsed);
        if (parsed.GetValue(record) is [_, ..] lists)
        {
            var known = OptionInfo.Words(typeof(Series)).ToList();
            var words = lists
                .SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
                .Select(word =>
                    known.Find(name => name.Is(word))
                    ?? throw new InputException($"--record: unknown series {Errors.Quote(word)}; {Spelling.Suggest(word, known)}")
                );
            options = options with { Overrides = [.. options.Overrides, $"record=[{string.Join(", ", words)}]"] };
        }

        var (files, isFolder) = FilesAt(parsed.GetRequiredValue(scenario));
        var scenarios = LoadAll(files, options);
        var root = parsed.GetValue(output)
            ?? Path.Combine("results", Paths.SafeName(isFolder ? new FileInfo(files[0]).Directory!.Name : scenarios[0].Name));
        var folders = scenarios.ConvertAll(one => isFolder ? Path.Combine(root, Paths.SafeName(one.Name)) : root);
        if (folders.GroupBy(folder => folder, StringComparer.OrdinalIgnoreCase).FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            throw new InputException($"two scenarios would write to {clash.Key}; give each its own name");
        }

        if (isFolder)
        {
            ResultFolder.RefuseFilesIn(root);
        }

        return ([.. scenarios.Zip(folders, (one, folder) => new Study(one, ResultFolder.Claim(folder)))], isFolder);
    }

    private (StudyResults? Results, IReadOnlyDictionary<string, string> Failures) Run(
        Study study,
        IExecutor executor,
        int threads,
        ParseResult parsed
    )
    {
        var notes = study.SetAsideOutdated(parsed.GetValue(fresh), LeftToOthers(executor, parsed));
        var missing = study.FindMissing();
        if (missing.Count < study.Runs.Count)
        {
            Terminal.Tell($"{missing.Count} of {study.Runs.Count} runs to do; the rest are stored or the same as another.");
        }

        notes.ForEach(Terminal.Tell);
        var storedBounds = parsed.GetValue(fresh) || study.HasUnseenSystem ? null : study.Folder.Store;
        StudyResults? results;
        IReadOnlyDictionary<string, string> failures;
        using (var display = new ProgressDisplay())
        {
            failures = executor.Execute(study, missing, display.Progress, terminal.Interrupt);
            results = study.Collect(failures, () =>
                study.Scenario.Study.Bound
                    ? Bounds.Find(study.Scenario, study.Runs, storedBounds, threads, display.Progress, terminal.Interrupt)
                    : []
            );
        }

        if (results is null)
        {
            Terminal.Tell(
                $"{study.FindMissing().Count} of {study.Runs.Count} runs are not finished, "
                    + "so there are no tables yet. Once they are, the same command collects them."
            );
        }

        return (results, failures);
    }

    private void Publish(Study study, StudyResults results, ParseResult parsed)
    {
        if (!parsed.GetValue(json) && results.Runs.Count > 0)
        {
            terminal.WriteTable(SummaryTable.Rows(results));
        }

        using var exclusive = study.Folder.Lock();
        var earlier = Publisher.Publish(study, results, ["wpmec", .. arguments]);
        var warnings = parsed.GetValue(noReport) ? [] : Report.Write(results, study.Folder.FullPath);
        foreach (var warning in Caveats.Warnings(results).Concat(warnings))
        {
            Terminal.Tell($"warning: {warning}");
        }

        foreach (var note in Caveats.Notes(results))
        {
            Terminal.Tell($"note: {note}");
        }

        if (earlier is not null)
        {
            Terminal.Tell(
                $"The folder held other results. Their tables are now in {Paths.ForDisplay(earlier)}, and their runs stay stored."
            );
        }

        var cut = results.Points.Count > SummaryTable.MostRows ? $" ({ResultTables.Summary} has all {results.Points.Count} points)" : "";
        Terminal.Tell(
            $"Results: {Paths.ForDisplay(parsed.GetValue(noReport) ? study.Folder.FullPath : study.Folder.PathOf(Publisher.ReportFile))}{cut}"
        );
    }
}
