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
        var columns = Columns(results).ToList();
        string[] header = [.. axes.Select(axis => axis.Item.Key), "scheduler", "runs", .. columns.Select(column => column.Title)];
        List<Row> rows = [];
        foreach (var point in results.Points.Take(MostRows))
        {
            string[] cells =
            [
                .. axes.Select(axis => Labels.Value(axis.Item, point.Choices[axis.Index])),
                schedulerAxis < 0 ? point.Runs[0].Scheduler : results.Axes[schedulerAxis].Labels[point.Choices[schedulerAxis]],
                $"{point.Runs.Count}",
                .. columns.Select(column => column.Cell(point)),
            ];
            rows.Add(new Row(point, cells));
        }

        foreach (var (column, axis) in axes.Index())
        {
            rows = MergeAlong(column, axis.Item.Labels.Count, rows);
        }

        return [header, .. rows.Select(row => row.Cells)];
    }

    private static IEnumerable<(string Title, Func<PointResults, string> Cell)> Columns(StudyResults results)
    {
        var subject = new Subject(results);
        yield return subject.SpendsAtAccessPoints
            ? ("energy per slot", point => Show(point.Of(Metric.Energy), "J"))
            : ("devices' energy per slot", point => Show(point.Of(Metric.DeviceEnergy), "J"));
        if (results.Bounds.Count > 0)
        {
            yield return ("bound", point => Bound(results, point));
        }

        if (subject.HasSaturatedDevices)
        {
            yield return ("throughput", point => Show(point.Of(Metric.Throughput), "b/s"));
            yield return ("worst device", point => Show(point.Of("worst_device_throughput_bps") with { High = null }, "b/s"));
        }

        if (subject.HasTasks)
        {
            yield return ("dropped", point => Percent(point.Of(Metric.DropRatio)));
            yield return ("task delay", point => Show(point.Of(Metric.TaskDelay), "s"));
            yield return ("95% task delay", point => Show(point.Of("task_delay_p95_s") with { High = null }, "s"));
        }
        else if (subject.HasQueues)
        {
            yield return ("latency", point => Show(point.Of(Metric.Latency), "s"));
            yield return ("95% delay", point => Show(point.Of("delay_p95_s") with { High = null }, "s"));
        }

        yield return ("offloaded", Offloaded);
        if (subject.HasQueues)
        {
            yield return ("stability", Verdict);
        }
    }

    private static string Bound(StudyResults results, PointResults point) =>
        results.BoundOf(point) is { } joules
            ? Units.Display(joules, "J")
            : point.Runs.Select(run => results.Bounds.GetValueOrDefault(run.Run)).First(one => one?.Joules is null)?.Status ?? "-";

    private static string Offloaded(PointResults point) =>
        (point.Of("local_bits").Mean, point.Of("offloaded_bits").Mean) is var (local, offloaded) && local + offloaded > 0
            ? FormattableString.Invariant($"{100 * offloaded / (local + offloaded):F0}%")
            : "-";

    private static string Percent(Estimate share) =>
        share switch
        {
            { Mean: null } => "-",
            { High: null } => FormattableString.Invariant($"{100 * share.Mean:G3}%"),
            _ => FormattableString.Invariant($"{100 * share.Mean:G3} ± {100 * (share.High - share.Mean):G2}%"),
        };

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
            [{ Metrics.Stability: null }, ..] => "-",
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
