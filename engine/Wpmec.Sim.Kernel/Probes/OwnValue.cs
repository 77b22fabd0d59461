namespace Wpmec.Sim.Kernel;

/// <summary>A number that a metric has given, or the mean of what a scheduler has published.</summary>
internal sealed record OwnValue(string Name, double? Value, bool IsPublished)
{
    // The other columns of runs.csv, the keys that a sweep makes columns, and the stems of those of summary.csv that end in "_runs".
    private static readonly string[] OtherColumns = (
        "run seed scheduler fingerprint stability settled first_seed replications slots warmup network timing access_points devices "
        + "channel arrivals harvester ambient cloud metrics unstable unclear failed type"
    ).Split(' ');

    /// <summary>Whether the results have a column of this name whatever the user adds.</summary>
    public static bool IsTaken(string name) => Metric.IndexOf(name) >= 0 || OtherColumns.Contains(name, StringComparer.OrdinalIgnoreCase);
}
