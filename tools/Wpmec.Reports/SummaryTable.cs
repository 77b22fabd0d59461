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
                Verdict(point),
            ];
            rows.Add(new Row(point, cells));
        }

        foreach (var (column, axis) in axes.Index())
        {
            rows = MergeAlong(column, axis.Item.Labels.Count, rows);
        }

        return [header, .. rows.Select(row => row.Cells)];
    }

    /// <summary>Rows that differ only in a key without effect, such as V for a scheduler that has none, become one.</summary>
    private static List<Row> MergeAlong(int column, int values, List<Row> rows)
    {
        var merged = rows.GroupBy(row => string.Join('\n', row.Cells.Where((_, index) => index != column)))
            .Where(line => values > 1 && line.Count() == values && Caveats.AreAlike(line.Select(row => row.Point)))
            .ToList();
        merged.ForEach(line => line.First().Cells[column] = "any");
        return [.. rows.Except(merged.SelectMany(line => line.Skip(1)))];
    }

    private static string Verdict(PointResults point) =>
        point.Runs switch
        {
            _ when point.UnstableRuns + point.UnclearRuns == 0 => "stable",
            _ when point.UnclearRuns == point.Runs.Count => "unclear",
            [var only] => $"UNSTABLE at {(int)only.Metrics[Metric.UnstableDevices]!} of the devices",
            _ when point.UnstableRuns == 0 => $"unclear in {point.UnclearRuns} of {point.Runs.Count} runs",
            _ =>
                $"UNSTABLE in {point.UnstableRuns} of {point.Runs.Count} runs{(point.UnclearRuns > 0 ? $", unclear in {point.UnclearRuns}" : "")}",
        };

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
