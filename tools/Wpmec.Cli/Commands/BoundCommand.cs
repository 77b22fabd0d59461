using System.Text.Json;

namespace Wpmec.Cli;

internal sealed class BoundCommand : ScenarioCommand
{
    private readonly Terminal terminal;
    private readonly Argument<string> scenario = ScenarioArgument("A scenario file.");
    private readonly Option<int?> jobs = JobsOption();
    private readonly Option<bool> json = new("--json") { Description = "Prints only the bounds, as JSON, with an entry per run." };

    public BoundCommand(Terminal terminal)
        : base(
            "bound",
            "Prints a lower bound on the long-run energy of every stable scheduler.\n\nExample:\n  wpmec bound scenarios/paper/default.yaml --set arrivals.scale=0.75"
        )
    {
        this.terminal = terminal;
        Add(scenario);
        Add(jobs);
        Add(json);
    }

    protected override int Execute(ParseResult parsed)
    {
        var loaded = LoadOne(parsed.GetRequiredValue(scenario), LoadOptions(parsed));
        var runs = RunPlan.Of(loaded);
        Dictionary<int, BoundResult> bounds;
        using (var display = new ProgressDisplay(new StudyProgress()))
        {
            bounds = Bounds.Find(
                loaded,
                runs,
                store: null,
                parsed.GetValue(jobs) ?? Environment.ProcessorCount,
                display.Progress,
                terminal.Interrupt
            );
        }

        if (parsed.GetValue(json))
        {
            terminal.WriteRuns(
                runs.Select(run =>
                    (Action<Utf8JsonWriter>)(
                        writer =>
                        {
                            Terminal.WriteIdentity(writer, loaded.Axes, run.Index, run.Point.Choices, run.Seed);
                            bounds[run.Index].WriteTo(writer);
                        }
                    )
                )
            );
        }
        else if (!bounds.Values.All(bound => bound.IsDeclined))
        {
            terminal.WriteTable(Rows(loaded, runs, bounds));
        }

        var reasons = bounds.Values.Where(bound => bound.IsDeclined).Select(bound => bound.Reason).Distinct().ToList();
        return reasons.Count == 0 ? ExitCode.Done : throw new InputException($"the bound is declined: {string.Join("; ", reasons)}");
    }

    private static List<string[]> Rows(Scenario scenario, IReadOnlyList<PlannedRun> runs, Dictionary<int, BoundResult> bounds)
    {
        var axes = scenario.Axes.Index().Where(axis => axis.Item.Key.Split('.')[0] != "scheduler").ToList();
        var rows =
            from run in runs
            let bound = bounds[run.Index]
            select (string[])
                [
                    .. axes.Select(axis => Labels.Value(axis.Item, run.Point.Choices[axis.Index])),
                    $"{run.Seed}",
                    bound.Joules is { } joules ? Units.Display(joules, "J") : bound.Status,
                    bound.StandardErrorJoules is { } error ? Units.Display(error, "J", "G3") : bound.Reason,
                ];
        return
        [
            [.. axes.Select(axis => axis.Item.Key), "seed", "least energy per slot", "standard error"],
            .. rows.DistinctBy(row => string.Join('\n', row)),
        ];
    }
}
