namespace Wpmec.Reports;

/// <summary>Says where a mean leaves out some of the runs, or some of the devices.</summary>
internal static class Coverage
{
    /// <summary>A sentence for a figure's caption; null if every mean has all of its samples.</summary>
    public static string? OfSamples(IEnumerable<Estimate> estimates, string samples = "runs")
    {
        var partial = estimates.Where(estimate => estimate.IsPartial).OrderBy(estimate => (double)estimate.Count / estimate.Total).ToList();
        return partial switch
        {
            [] => null,
            [var only] => $"One mean is over only {only.Count} of its {only.Total} {samples}, since the others have no value.",
            [var fewest, ..] =>
                $"{partial.Count} means are over only the {samples} that have a value, as few as {fewest.Count} of {fewest.Total}.",
        };
    }

    /// <summary>A sentence for each kind of metric among these that leaves out devices, or some of their waiting.</summary>
    public static IEnumerable<string> OfDevices(StudyResults results, params IEnumerable<string> metrics) =>
        (
            from counter in metrics.Select(CounterOf).OfType<string>().Distinct()
            where LeavesOut(results.Points, counter)
            select counter == Metric.TaskDevices
                ? "Drops and task delays cover only the devices with tasks."
                : "Latency and delays cover only the devices that are not saturated."
        ).Concat(
            results.HasArrivalsAtAnyTime && metrics.Contains(Metric.Latency)
                ?
                [
                    "Latency reads the queues only at the ends of slots, so it misjudges tasks that arrive at any time; use delay_mean_s for them.",
                ]
                : []
        );

    /// <summary>"1 of 30" for each point; nothing if the metric leaves out no device.</summary>
    public static IEnumerable<TextColumn> DeviceColumn(IReadOnlyList<PointResults> points, string title, string metric) =>
        CounterOf(metric) is { } counter && LeavesOut(points, counter)
            ? [TextColumn.OfTexts(title, points.Select(point => $"{point.Runs[0].Metrics[counter]} of {Devices(point)}"))]
            : [];

    /// <summary>The metric that counts the devices of another; null if that covers all.</summary>
    private static string? CounterOf(string metric) =>
        metric is Metric.DropRatio || metric.StartsWith("task_delay_", StringComparison.Ordinal) ? Metric.TaskDevices
        : metric is Metric.Latency || metric.StartsWith("delay_", StringComparison.Ordinal) ? Metric.QueuedDevices
        : null;

    private static bool LeavesOut(IEnumerable<PointResults> points, string counter) =>
        points.Any(point => point.Runs[0].Metrics[counter] is > 0 and var covered && covered < Devices(point));

    private static double? Devices(PointResults point) =>
        point.Runs[0].Metrics[Metric.QueuedDevices] + point.Runs[0].Metrics["saturated_devices"];
}
