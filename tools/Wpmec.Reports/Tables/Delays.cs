namespace Wpmec.Reports;

/// <summary>The delays of an unstable run grow with its length, so the tables keep them out of their means.</summary>
internal static class Delays
{
    public static bool Include(string metric) => metric is Metric.Latency || metric.Contains("delay_", StringComparison.Ordinal);

    /// <summary>A run's value as a table counts it.</summary>
    public static double? Counted(RunMetrics run, string metric) =>
        run.Stability == Stability.Unstable && Include(metric) ? null : run[metric];

    /// <summary>Gives the reason in the cells that are empty because of unstable runs.</summary>
    public static TextColumn Explained(TextColumn column, string metric, IEnumerable<bool> areAllUnstable) =>
        column with
        {
            Cells = [.. column.Cells.Zip(areAllUnstable, (cell, isUnstable) => isUnstable && Include(metric) ? new("unstable") : cell)],
        };

    public static string? Note(StudyResults results, string samples) =>
        results.Points.Any(point => point.UnstableRuns > 0) && new Subject(results).Metrics.Any(Include)
            ? $"Latency and delays leave out {samples}, so they flatter a scheduler that has some. The figures and the CSV files include all runs."
            : null;
}
