using Wpmec.Sim.Studies;

namespace Wpmec.Sim;

/// <summary>Runs scenarios from a program, in memory.</summary>
public static class Simulator
{
    /// <summary>Runs a scenario with its sweep and replications on all cores. It writes no files.</summary>
    /// <param name="scenarioPath">A scenario file, or null for the default scenario.</param>
    /// <param name="overrides">Each as for <c>--set</c>, such as <c>scheduler.V=5000</c>.</param>
    /// <param name="cancellation">Stops the runs.</param>
    /// <returns>A result per run, in the order of <c>runs.csv</c>.</returns>
    /// <exception cref="InputException">The scenario is wrong.</exception>
    /// <exception cref="InvalidOperationException">A run failed: a model broke a rule or threw.</exception>
    public static IReadOnlyList<RunResult> Run(
        string? scenarioPath,
        IEnumerable<string>? overrides = null,
        CancellationToken cancellation = default
    )
    {
        var options = new LoadOptions { Overrides = [.. overrides ?? []] };
        var scenario = scenarioPath is null ? ScenarioLoader.LoadDefault(options) : ScenarioLoader.Load(scenarioPath, options);
        var (study, jobs) = (new Study(scenario, resultFolder: null), Environment.ProcessorCount);
        var runner = new StudyRunner(new LocalExecutor(jobs) { StopsAtFailure = true }, jobs, cancellation) { FindsBounds = false };
        return [.. runner.Run(study).Results!.Runs.Select(row => new RunResult(scenario.Axes, study.Runs[row.Run], row.Metrics))];
    }
}

/// <summary>One finished run.</summary>
public sealed class RunResult
{
    internal RunResult(IReadOnlyList<Axis> axes, PlannedRun run, RunMetrics metrics)
    {
        Seed = run.Seed;
        Scheduler = run.Point.Settings.Scheduler.Model.Name;
        Swept = axes.Zip(run.Point.Choices).ToDictionary(pair => pair.First.Key, pair => pair.First.Labels[pair.Second]);
        Metrics = Metric
            .All.Select(metric => metric.Name)
            .Concat(metrics.Own.Select(own => own.Name))
            .ToDictionary(name => name, name => metrics[name]);
        Fingerprint = metrics.Fingerprint;
        Stability = metrics.Stability is { } verdict ? OptionInfo.Word(verdict) : null;
    }

    /// <summary>The seed of this replication.</summary>
    public long Seed { get; }

    /// <summary>The scheduler's type.</summary>
    public string Scheduler { get; }

    /// <summary>Each swept key's value or label.</summary>
    public IReadOnlyDictionary<string, string> Swept { get; }

    /// <summary>The metrics by their names in <c>runs.csv</c>; null where one has no value.</summary>
    public IReadOnlyDictionary<string, double?> Metrics { get; }

    /// <summary>As in <c>runs.csv</c>: <c>stable</c>, <c>unstable</c> or <c>unclear</c>; null if every device is saturated.</summary>
    public string? Stability { get; }

    /// <summary>A hash of the trajectory.</summary>
    public string Fingerprint { get; }
}
