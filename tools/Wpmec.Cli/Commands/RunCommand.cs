using System.Text.Json;

namespace Wpmec.Cli;

internal sealed class RunCommand : ScenarioCommand
{
    private const string Help = """
        Runs a scenario, prints a summary and writes a result folder. If you run it again, finished runs are reused.

        Examples:
          wpmec run scenarios/paper/default.yaml --set scheduler.V=5000 --record slots
          wpmec run study.yaml --executor slurm --partition short --time 30
        """;

    private readonly Terminal terminal;
    private readonly string[] arguments;
    private readonly Argument<string> scenario = ScenarioArgument();
    private readonly Option<int?> jobs = JobsOption();
    private readonly Option<string[]> record = new("--record")
    {
        Description = "Records every run in detail. The list may hold any of slots,devices,events,decisions,gains,tasks,observed.",
        HelpName = "LIST",
    };
    private readonly ResultOptions resultOptions = new("results/NAME", "the runs");
    private readonly ExecutorOptions executors = new(
        AtLeastOne(
            new("--runs-per-task")
            {
                Description = "Slurm: how many runs each task does. By default, a task takes about a minute.",
                HelpName = "N",
            }
        )
    );

    public RunCommand(Terminal terminal, string[] arguments)
        : base("run", Help)
    {
        (this.terminal, this.arguments) = (terminal, arguments);
        Add(scenario);
        foreach (var option in resultOptions.All.Concat([jobs, record]).Concat(executors.All))
        {
            Add(option);
        }
    }

    protected override int Execute(ParseResult parsed)
    {
        var threads = parsed.GetValue(jobs) ?? Environment.ProcessorCount;
        var runner = resultOptions.Runner(parsed, executors.Create(parsed, threads), threads, terminal, arguments);
        var (studies, isFolder) = OpenStudies(parsed);
        var finished = new List<StudyResults>();
        var hasFailed = false;
        foreach (var study in studies)
        {
            if (isFolder)
            {
                Terminal.Tell($"{(study == studies[0] ? "" : "\n")}== {study.Scenario.Name}");
            }

            var (results, failures) = Run(runner, study);
            if (results is not null)
            {
                finished.Add(results);
            }

            FailureList.Tell(study, failures, isPublished: results is not null);
            hasFailed |= failures.Count > 0;
        }

        if (parsed.GetValue(resultOptions.Json))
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
            Json.WriteMetrics(writer, run.Metrics, results.OwnMetrics.Select(metric => metric.Name));
        };

    private StudyOutcome Run(StudyRunner runner, Study study)
    {
        try
        {
            return runner.Run(study);
        }
        catch (Exception exception) when (exception is OperationCanceledException or IOException)
        {
            FailureList.Tell(study, study.Keeper.FailedHere, isPublished: false);
            if (exception is StudyStoppedException stopped)
            {
                FailureList.TellPython(study, stopped, terminal.Output);
            }

            throw;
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
        var root = parsed.GetValue(resultOptions.Output)
            ?? Path.Combine("results", Paths.FolderName(isFolder ? new FileInfo(files[0]).Directory!.Name : scenarios[0].Name));
        return (StudyRunner.Open(scenarios, root, isFolder), isFolder);
    }
}
