namespace Wpmec.Reports;

/// <summary>What a reader must know before quoting the summary.</summary>
internal static class Caveats
{
    private const int PointsNamed = 3;

    public static IEnumerable<string> Warnings(StudyResults results)
    {
        foreach (var warning in SearchTable.Warnings(results))
        {
            yield return warning;
        }

        if (results.Points.Sum(point => point.UnstableRuns) is > 0 and var unstable)
        {
            yield return $"{unstable} of {results.Runs.Count} runs {(unstable == 1 ? "is" : "are")} unstable: "
                + (
                    new Subject(results).HasQueues
                        ? "a backlog keeps growing. The latency of such a run depends on its length, so the table leaves it out."
                        : "the queue at a server, a backhaul or a download keeps growing, so uploads cost energy and wait ever longer for their results."
                )
                + (
                    results.ShownMetrics.Any()
                        ? " Your own metrics still count such runs, and one such as an age grows with their length."
                        : ""
                )
                + (DeviceTables.Diagnosis(results) is { } diagnosis ? " " + diagnosis : "");
        }

        foreach (var warning in results.Runs.SelectMany(run => run.Metrics.Warnings).Distinct().Take(Limits.WarningsShown))
        {
            yield return $"{Which(results, point => point.Runs.Any(run => run.Metrics.Warnings.Contains(warning)))} a warning from {warning}";
        }

        if (Which(results, IsUnsettled) is { } unsettled)
        {
            yield return $"{unsettled} not settled, so the results include the start-up. Energy, latency, throughput or drops "
                + "differ by more than a fifth between the second half of a run and the whole. Raise slots and warmup.";
        }

        foreach (var metric in new Subject(results).Metrics)
        {
            if (Which(results, point => point.Of(metric).IsPartial) is { } partial)
            {
                yield return $"{partial} a value of {metric} in only some replications. "
                    + $"{Coverage.OfSamples(results.Points.Select(point => point.Of(metric)))} That can flatter the result.";
            }
        }

        if (Which(results, point => point.Of(Metric.UnpaidIdle).Mean > 0) is { } unpaid)
        {
            var worst = results.Runs.MaxBy(run => run.Metrics[Metric.UnpaidIdle])!.Metrics;
            yield return $"{unpaid} idle energy that the batteries could not pay ({Metric.UnpaidIdle}): "
                + $"up to {Amounts.Show(worst[Metric.UnpaidIdle] ?? 0, "J")} in a run that spent {Amounts.Show(worst["spent_j"] ?? 0, "J")}. "
                + "The devices worked on where real ones would have gone off. Lower idle_power, or give them more energy.";
        }

        var reserves = new Reserves(results);
        if (Which(results, reserves.HaveCarried) is { } drained)
        {
            yield return $"{drained} lived on the initial charge, or on that of the warm-up. The batteries gave more than they took in, "
                + "so the access points' energy is lower than it would be in the long run. Raise slots and warmup, or lower initial_energy.";
        }

        if (Which(results, point => point.Of(Metric.Energy).Mean < results.BoundOf(point) - 2 * BoundError(results, point)) is { } below)
        {
            yield return $"{below} an energy below the bound, which no scheduler can keep up. "
                + "Either work was left undone, or the batteries ran down.";
        }

        if (Which(results, point => IsStableThoughInfeasible(results, point)) is { } carried)
        {
            yield return $"{carried} a stable run at a load that the bound calls infeasible. The run is too short to tell, so raise slots.";
        }

        foreach (var (_, axis) in results.Axes.Index().Where(axis => HasNoEffect(results, axis.Index)))
        {
            yield return $"Every value of {axis.Key} gave the same results. Does anything in this scenario use it?";
        }

        foreach (var bound in results.Bounds.Values.Where(bound => bound.Joules is null && bound != BoundResult.Infeasible).Distinct())
        {
            yield return $"There is no bound where {bound.Reason}.";
        }

        if (results.Runs.Any(run => run.Metrics.HasSettled is null))
        {
            yield return "These results call a run unstable only if a backlog grew by 5% of its arrivals. Run the scenario again for a sounder verdict.";
        }
    }

    /// <summary>The conditions of a healthy result.</summary>
    public static IEnumerable<string> Notes(StudyResults results)
    {
        if (results.Layout.IsRandom && results.Points.Count > 0 && results.Points.All(point => point.Runs.Count == 1))
        {
            yield return "Each row is one random layout, and layouts differ widely. For a representative figure, set replications: 10 or more.";
        }

        foreach (
            var note in Coverage.OfDevices(
                results,
                new Subject(results).Metrics.Union(results.Search?.Metrics.Select(metric => metric.Name) ?? [])
            )
        )
        {
            yield return note;
        }

        if (results.Points.Any(point => point.UnclearRuns > 0))
        {
            yield return "'unclear' means that a run is too short to tell whether its queues are stable. Raise slots.";
        }
    }

    /// <summary>Whether all the points have the same results, run by run.</summary>
    public static bool AreAlike(StudyResults results, IEnumerable<PointResults> points) =>
        points.All(point => HaveSameResults(results, point, points.First()));

    // An unstable run never settles, and has its own warning.
    private static bool IsUnsettled(PointResults point) =>
        2 * point.Runs.Count(run => run.Metrics is { HasSettled: false, Stability: not Stability.Unstable })
        > point.Runs.Count - point.UnstableRuns;

    private static bool IsStableThoughInfeasible(StudyResults results, PointResults point) =>
        point.Runs.Any(run =>
            run.Metrics.Stability == Stability.Stable && results.Bounds.GetValueOrDefault(run.Run)?.Status == BoundResult.Infeasible.Status
        );

    private static double? BoundError(StudyResults results, PointResults point) =>
        point.Runs.Average(run => results.Bounds.GetValueOrDefault(run.Run)?.StandardErrorJoules);

    /// <summary>The subject of a sentence about the points that meet a condition, with "has" or "have"; null if none does.</summary>
    private static string? Which(StudyResults results, Func<PointResults, bool> condition)
    {
        var points = results.Points.Where(condition).ToList();
        var names = points.Take(PointsNamed).Select(point => Labels.Of(results, point));
        return points.Count == 0 ? null
            : results.Runs.Count == 1 ? "The run has"
            : points.Count == results.Points.Count ? "The runs have"
            : $"The runs of {string.Join("; ", names)}{(points.Count > PointsNamed ? $" and {points.Count - PointsNamed} more points" : "")} have";
    }

    private static bool HasNoEffect(StudyResults results, int axis)
    {
        var lines = results
            .Points.GroupBy(point => results.IndexOfNeighbour(point, axis, 0))
            .Where(line => line.Count() == Math.Max(2, results.Axes[axis].Labels.Count))
            .ToList();
        return lines.Count > 0 && lines.TrueForAll(line => AreAlike(results, line));
    }

    private static bool HaveSameResults(StudyResults results, PointResults a, PointResults b) =>
        a.Runs.Count == b.Runs.Count
        && a.Runs.Zip(b.Runs).All(pair => results.ShownValues(pair.First.Metrics).SequenceEqual(results.ShownValues(pair.Second.Metrics)));
}
