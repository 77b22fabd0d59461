using System.Text.Json;

namespace Wpmec.Cli;

internal sealed class SearchCommand : ScenarioCommand
{
    private const double FinestTolerance = 1e-6;

    private const string Help = """
        Finds the highest, lowest or best value of a key, such as the highest stable load. It searches once for each point of the sweep.

        Examples:
          wpmec search study.yaml --vary arrivals.scale=0.1..3 --highest --while stable
          wpmec search study.yaml --vary scheduler.V=100..100000 --minimise energy_per_slot_j --while "latency_s<=50ms"
        """;

    private readonly Terminal terminal;
    private readonly string[] arguments;
    private readonly Argument<string> scenario = ScenarioArgument("A scenario file.");
    private readonly Option<string[]> vary = new("--vary")
    {
        Description = "The key to vary, and its range. If you give several, each point varies the first key that its models have.",
        HelpName = "KEY=FROM..TO",
        Required = true,
    };
    private readonly Option<bool> highest = new("--highest") { Description = "Finds the highest value at which the conditions hold." };
    private readonly Option<bool> lowest = new("--lowest") { Description = "Finds the lowest value at which the conditions hold." };
    private readonly Option<string> minimise = new("--minimise", "--minimize")
    {
        Description = "Finds the value at which a metric is lowest.",
        HelpName = "METRIC",
    };
    private readonly Option<string> maximise = new("--maximise", "--maximize")
    {
        Description = "Finds the value at which a metric is highest.",
        HelpName = "METRIC",
    };
    private readonly Option<string[]> conditions = new("--while")
    {
        Description = "A condition: 'stable', or a limit on a metric's mean such as 'latency_s<=50ms'. You can give several.",
        HelpName = "CONDITION",
    };
    private readonly Option<string> tolerance = new("--tolerance")
    {
        Description = "The search stops when it knows the value to within this share. The default is 1%.",
        HelpName = "SHARE",
    };
    private readonly Option<int?> jobs = JobsOption();
    private readonly ResultOptions results = new("results/NAME-search", "the points");

    public SearchCommand(Terminal terminal, string[] arguments)
        : base("search", Help)
    {
        (this.terminal, this.arguments) = (terminal, arguments);
        Add(scenario);
        foreach (var option in new Option[] { vary, highest, lowest, minimise, maximise, conditions, tolerance, jobs }.Concat(results.All))
        {
            Add(option);
        }
    }

    protected override int Execute(ParseResult parsed)
    {
        var (question, path) = (ReadQuestion(parsed), parsed.GetRequiredValue(scenario));
        var file = FilesAt(path) is ([var only], false)
            ? only
            : throw new InputException($"{path} is a folder; this command takes one scenario file");
        var varied = new VariedScenario(file, LoadOptions(parsed), parsed.GetRequiredValue(vary));
        question.CheckMetrics(varied.Scenario.MetricNames);
        foreach (var warning in varied.Scenario.Warnings)
        {
            Terminal.Tell($"warning: {warning}");
        }

        var threads = parsed.GetValue(jobs) ?? Environment.ProcessorCount;
        var runner = results.Runner(parsed, new LocalExecutor(threads), threads, terminal, arguments);
        var folder = ResultFolder.Claim(
            parsed.GetValue(results.Output) ?? Path.Combine("results", Paths.FolderName(varied.Scenario.Name, "-search"))
        );
        var found = new Search(varied, question, runner, folder) { Tell = Terminal.Tell }.Run();
        if (parsed.GetValue(results.Json))
        {
            terminal.WriteList(
                "points",
                found.Search!.Answers.Select(answer => (Action<Utf8JsonWriter>)(json => Describe(json, found, answer)))
            );
        }

        return found.Failures.Count > 0 || found.Search!.Answers.Any(answer => answer.Status == SearchStatus.Failed)
            ? ExitCode.RunFailed
            : ExitCode.Done;
    }

    private static void Describe(Utf8JsonWriter json, StudyResults found, SearchAnswer answer)
    {
        Terminal.WritePoint(json, found.Axes, answer.Choices);
        json.WriteString("scheduler", answer.Scheduler);
        json.WriteString("key", answer.Range?.Key);
        Json.WriteNumber(json, "value", answer.Best?.Value);
        Json.WriteNumber(json, "low", answer.Low?.Value);
        Json.WriteNumber(json, "high", answer.High?.Value);
        json.WriteNumber("steps", answer.Steps.Count);
        json.WriteString("status", OptionInfo.Word(answer.Status));
        json.WriteString("note", answer.Note);
        var runs = found.Points.FirstOrDefault(point => point.Choices.SequenceEqual(answer.Choices));
        json.WriteNumber("runs", runs?.Runs.Count ?? 0);
        foreach (var metric in found.Metrics.Where(metric => !Json.OtherMembers.Contains(metric.Name)))
        {
            var estimate = runs?.Of(metric.Name) ?? default;
            Json.WriteNumber(json, metric.Name, estimate.Mean);
            json.WriteNumber(ResultTables.CountName(metric), estimate.Count);
        }
    }

    private SearchQuestion ReadQuestion(ParseResult parsed)
    {
        var goals = new (Option Option, Goal Goal)[]
        {
            (highest, Goal.Highest),
            (lowest, Goal.Lowest),
            (minimise, Goal.Minimise),
            (maximise, Goal.Maximise),
        };
        if (goals.Where(one => parsed.GetResult(one.Option) is { Implicit: false }).ToList() is not [var (option, goal)])
        {
            throw new InputException("give one of --highest, --lowest, --minimise METRIC and --maximise METRIC");
        }

        var objective = option is Option<string> named ? Metric.Named(parsed.GetRequiredValue(named)) : null;
        var limits = Array.ConvertAll(parsed.GetValue(conditions) ?? [], Condition.Read);
        if (objective is null && limits.Length == 0)
        {
            throw new InputException($"{option.Name} needs a condition, such as --while stable");
        }

        var share = parsed.GetValue(tolerance) is { } text ? Quantity.TryRead(text)?.TryIn(Unit.Fraction) : SearchQuestion.DefaultTolerance;
        return share is >= FinestTolerance and < 1
            ? new SearchQuestion(goal, objective, limits) { Tolerance = share.Value }
            : throw new InputException("--tolerance takes a share from 1e-6 to below 1, such as 0.5%");
    }
}
