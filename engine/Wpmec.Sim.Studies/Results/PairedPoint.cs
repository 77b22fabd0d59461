namespace Wpmec.Sim.Studies;

/// <summary>
/// A point beside its baseline, seed by seed. The two share their random draws, so their difference is far surer than either.
/// </summary>
internal sealed record PairedPoint(PointResults Point, IReadOnlyList<(RunMetrics Own, RunMetrics Baseline)> Pairs)
{
    public int UnstableRuns => Pairs.Count(pair => pair.Own.Stability == Stability.Unstable);

    public int BaselineUnstableRuns => Pairs.Count(pair => pair.Baseline.Stability == Stability.Unstable);

    public static IEnumerable<PairedPoint> Of(StudyResults results)
    {
        if (results.Baseline is not var (axis, choice))
        {
            return [];
        }

        var byIndex = results.Points.ToDictionary(point => results.IndexOf(point.Choices));
        var paired =
            from point in results.Points
            where point.Choices[axis] != choice
            let others = byIndex.GetValueOrDefault(results.IndexOfNeighbour(point, axis, choice))?.Runs ?? []
            select new PairedPoint(
                point,
                [.. point.Runs.Join(others, run => run.Seed, run => run.Seed, (run, other) => (run.Metrics, other.Metrics))]
            );
        return paired;
    }

    public Estimate Difference(string metric) => Estimate.From(Pairs.Select(pair => pair.Own[metric] - pair.Baseline[metric]));

    /// <summary>The mean difference as a share of the baseline's mean, over the pairs in which both have a value.</summary>
    public double? Share(string metric) =>
        Pairs.Where(pair => pair.Own[metric] is not null).Average(pair => pair.Baseline[metric]) is > 0 and var whole
            ? Difference(metric).Mean / whole
            : null;
}
