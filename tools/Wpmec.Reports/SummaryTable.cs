using System.Globalization;

namespace Wpmec.Reports;

/// <summary>The headline figures of each sweep point in readable units, for the terminal and the page.</summary>
internal static class SummaryTable
{
    public const int MostRows = 200;

    /// <summary>The header, then the points' rows.</summary>
    public static List<string[]> Rows(StudyResults results)
    {
        var axes = results.Axes.Index().Where(axis => !axis.Item.ChoosesScheduler()).ToList();
        var schedulerAxis = results.Axes.ToList().FindIndex(axis => axis.ChoosesScheduler());
        string[] bound = results.Bounds.Count > 0 ? ["bound"] : [];
        string[] header =
        [
            .. axes.Select(axis => axis.Item.Key),
            "scheduler",
            "runs",
            "energy per slot",
            .. bound,
            "latency",
            "95% delay",
            "offloaded",
            "stability",
        ];
        List<Row> rows = [];
        foreach (var point in results.Points.Take(MostRows))
        {
            var (local, offloaded) = (point.Of("local_bits").Mean, point.Of("offloaded_bits").Mean);
            string[] cells =
            [
                .. axes.Select(axis => Labels.Value(axis.Item, point.Choices[axis.Index])),
                schedulerAxis < 0 ? point.Runs[0].Scheduler : results.Axes[schedulerAxis].Labels[point.Choices[schedulerAxis]],
                $"{point.Runs.Count}",
                Show(point.Of(Metric.Energy), "J"),
                .. bound.Select(_ =>
                    results.BoundOf(point) is { } joules
                        ? Units.Display(joules, "J")
                        : point.Runs.Select(run => results.Bounds.GetValueOrDefault(run.Run)).First(one => one?.Joules is null)?.Status
                            ?? "-"
                ),
                Show(point.Of(Metric.Latency), "s"),
                Show(point.Of("delay_p95_s") with { High = null }, "s"),
                local + offloaded > 0 ? FormattableString.Invariant($"{100 * offloaded / (local + offloaded):F0}%") : "-",
                Stability(point),
            ];
            rows.Add(new Row(point, cells));
        }

        foreach (var (column, axis) in axes.Index())
        {
            rows = MergeAlong(column, axis.Item.Labels.Count, rows);
        }

        return [header, .. rows.Select(row => row.Cells)];
    }

    /// <summary>What a reader must know before quoting the table.</summary>
    public static IEnumerable<string> Warnings(StudyResults results)
    {
        if (results.Points.Sum(point => point.UnstableRuns) is > 0 and var unstable)
        {
            yield return $"{unstable} of {results.Runs.Count} runs {(unstable == 1 ? "is" : "are")} unstable: "
                + "a backlog keeps growing, so latency depends on the length of the run.";
        }

        foreach (var (_, axis) in results.Axes.Index().Where(axis => HasNoEffect(results, axis.Index)))
        {
            yield return $"Every value of {axis.Key} gave the same results. Does anything in this scenario use it?";
        }

        foreach (var reason in results.Bounds.Values.Where(bound => bound.IsDeclined).Select(bound => bound.Reason).Distinct())
        {
            yield return $"There is no bound where {reason}.";
        }
    }

    /// <summary>Rows that differ only in a key without effect, such as V for a scheduler that has none, become one.</summary>
    private static List<Row> MergeAlong(int column, int values, List<Row> rows)
    {
        var merged = rows.GroupBy(row => string.Join('\n', row.Cells.Where((_, index) => index != column)))
            .Where(line => values > 1 && line.Count() == values && IsLevel(line.Select(row => row.Point)))
            .ToList();
        merged.ForEach(line => line.First().Cells[column] = "any");
        return [.. rows.Except(merged.SelectMany(line => line.Skip(1)))];
    }

    private static bool HasNoEffect(StudyResults results, int axis)
    {
        var lines = results
            .Points.GroupBy(point => results.IndexOfNeighbour(point, axis, 0))
            .Where(line => line.Count() == Math.Max(2, results.Axes[axis].Labels.Count))
            .ToList();
        return lines.Count > 0 && lines.TrueForAll(IsLevel);
    }

    private static bool IsLevel(IEnumerable<PointResults> line) => line.All(point => HaveSameResults(point, line.First()));

    private static bool HaveSameResults(PointResults a, PointResults b) =>
        a.Runs.Count == b.Runs.Count && a.Runs.Zip(b.Runs).All(pair => pair.First.Metrics.Values.SequenceEqual(pair.Second.Metrics.Values));

    private static string Stability(PointResults point) =>
        point.UnstableRuns == 0 ? "stable"
        : point.Runs.Count > 1 ? $"UNSTABLE in {point.UnstableRuns} of {point.Runs.Count} runs"
        : $"UNSTABLE at {(int)point.Of(Metric.UnstableDevices).Mean!} of the devices";

    private static string Show(Estimate estimate, string symbol)
    {
        if (estimate.Mean is not { } mean)
        {
            return "-";
        }

        var (scale, unit) = Units.Prefix(mean, symbol);
        var format = mean / scale is 0 or (>= 0.01 and < 1e6) ? $"F{(mean / scale < 10 ? 3 : mean / scale < 100 ? 2 : 1)}" : "G4";
        var interval = estimate.High is { } high ? " ± " + ((high - mean) / scale).ToString(format, CultureInfo.InvariantCulture) : "";
        return $"{(mean / scale).ToString(format, CultureInfo.InvariantCulture)}{interval} {unit}";
    }

    private sealed record Row(PointResults Point, string[] Cells);
}
