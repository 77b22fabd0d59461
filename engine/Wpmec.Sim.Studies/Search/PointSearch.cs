namespace Wpmec.Sim.Studies;

/// <summary>The search at one sweep point.</summary>
/// <param name="point">The point, as the scenario has it.</param>
/// <param name="range">What to vary; null if no key has an effect here.</param>
/// <param name="question">What is sought.</param>
internal sealed class PointSearch(SweepPoint point, SearchRange? range, SearchQuestion question)
{
    private readonly Bracketing? bracketing = range is null ? null : new(range, question.Goal, question.Tolerance);
    private readonly List<(SearchStep Step, RunSettings Settings)> tried = [];
    private string? failure;

    public SweepPoint Point => point;

    public SearchRange? Range => range;

    /// <summary>The point at the value that was found; null without one.</summary>
    public SweepPoint? Tuned => Best is { } best ? point with { Settings = tried.Find(one => one.Step.Shown == best).Settings } : null;

    private double? Best => failure is null ? bracketing?.Best : null;

    public List<double> Next() => failure is null ? bracketing?.Next() ?? [] : [];

    public void Add(Probe probe, PointResults runs, IEnumerable<Metric> metrics)
    {
        var cost = question.Cost(probe.Shown, runs);
        Estimate[] estimates = [.. metrics.Select(metric => runs.Of(metric.Name))];
        var means = Array.ConvertAll(estimates, estimate => estimate.Mean);
        var step = new SearchStep(probe.Shown, probe.Value, cost is not null, runs.UnstableRuns, runs.UnclearRuns, means)
        {
            Runs = runs.Runs.Count,
            Counts = Array.ConvertAll(estimates, estimate => estimate.Count),
        };
        bracketing!.Add(probe.Shown, cost);
        tried.Add((step, probe.Settings));
    }

    /// <summary>A failed run says nothing of the conditions, so it ends the search here.</summary>
    public void Fail(Probe probe, string reason) => failure ??= $"A run failed at {range!.Write(probe.Shown)}: {reason}";

    public SearchAnswer Answer(string scheduler)
    {
        var (low, high) = Best is null ? default : bracketing!.Bracket;
        var (status, note) = Judge(Step(low), Step(high));
        note = string.Join(' ', PartialMeans(Step(Best)).Prepend(note)).Trim();
        return new SearchAnswer(point.Choices, scheduler, range, status, note, tried.ConvertAll(one => one.Step))
        {
            Best = Step(Best),
            Low = Step(low),
            High = Step(high),
        };
    }

    // A step's means begin with those that the question names.
    private IEnumerable<string> PartialMeans(SearchStep? best) =>
        from metric in question.Metrics.Index()
        let mean = best?.Of(metric.Index) ?? default
        where mean.IsPartial
        select $"At the value, the mean of {metric.Item.Name} is over only {mean.Count} of the {mean.Total} runs, since the others have none.";

    private SearchStep? Step(double? shown) => tried.Find(one => one.Step.Shown == shown).Step;

    private (SearchStatus Status, string Note) Judge(SearchStep? low, SearchStep? high)
    {
        if (bracketing is null || failure is not null)
        {
            return failure is null
                ? (SearchStatus.NoEffect, "No varied key applies here, so the point is run as it is.")
                : (SearchStatus.Failed, failure);
        }

        var asksStable = question.Conditions.Any(condition => condition.Metric is null);
        var doubt =
            (Best is null ? tried.Select(one => (SearchStep?)one.Step) : new[] { low, high }).Any(step =>
                step is { UnstableRuns: 0, UnclearRuns: > 0 }
            ) && asksStable;
        if (Best is null)
        {
            var subject = question.Conditions.Count > 0 ? "The condition never holds" : $"{question.Objective!.Name} never has a value";
            return (
                SearchStatus.NeverHolds,
                $"{subject} among the {tried.Count} values tried.{(doubt ? " Some runs are unclear, not unstable; raise slots." : "")}"
            );
        }

        var unclear = doubt
            ? "Just beyond this value the runs are unclear, not unstable, so the true limit may lie further out. Raise slots."
            : "";
        var irregular = question.Objective is null
            ? "The condition is not monotone: it also fails on the near side of the value, and may hold again beyond it."
            : "The objective is not monotone on each side of its best value, so a better one may have been missed.";
        return bracketing.IsIrregular ? (SearchStatus.NotMonotone, $"{irregular} {unclear}".TrimEnd())
            : low is null || high is null ? (SearchStatus.AtLimit, "The value is an end of the range, so the answer may lie beyond it.")
            : (SearchStatus.Found, unclear);
    }
}

/// <summary>A sweep point with one value of a varied key, in the unit of its range and in SI units.</summary>
internal sealed record Probe(double Shown, double Value, RunSettings Settings);
