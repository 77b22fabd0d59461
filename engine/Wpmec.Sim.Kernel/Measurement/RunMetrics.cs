namespace Wpmec.Sim.Kernel;

/// <summary>A finished run's figures. A metric without a value is null.</summary>
/// <param name="Values">A value for each of <see cref="Metric.All"/>.</param>
/// <param name="DelayQuantiles">The delay in seconds at each of <see cref="QuantileShares"/>; empty if no bit finished.</param>
/// <param name="Fingerprint">A hash of the trajectory.</param>
internal sealed record RunMetrics(double?[] Values, double[] DelayQuantiles, string Fingerprint)
{
    public static readonly double[] QuantileShares = [0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999];

    public required Stability Stability { get; init; }

    /// <summary>Whether energy and latency are past their start-up; null in results from before this was judged.</summary>
    public required bool? HasSettled { get; init; }

    public double? this[string metric] => Values[Metric.IndexOf(metric)];
}

/// <summary>A column of results.</summary>
internal sealed record Metric(string Name, string Title, string Unit)
{
    public const string Energy = "energy_per_slot_j";
    public const string Latency = "latency_s";
    public const string UnstableDevices = "unstable_devices";

    public static readonly Metric[] All =
    [
        new(Energy, "Energy per slot", "J"),
        new("wpt_energy_per_slot_j", "WPT energy per slot", "J"),
        new("edge_energy_per_slot_j", "Edge energy per slot", "J"),
        new("download_energy_per_slot_j", "Download energy per slot", "J"),
        new(Latency, "Latency", "s"),
        new("delay_mean_s", "Mean delay", "s"),
        new("delay_p50_s", "Median delay", "s"),
        new("delay_p95_s", "95th percentile of delay", "s"),
        new("delay_p99_s", "99th percentile of delay", "s"),
        new("arrived_bits", "Arrived data", "b"),
        new("local_bits", "Data computed locally", "b"),
        new("offloaded_bits", "Offloaded data", "b"),
        new("backlog_bits", "Backlog", "b"),
        new("harvested_j", "Harvested energy", "J"),
        new("overflow_j", "Energy lost to full batteries", "J"),
        new("idle_j", "Energy that moved no bits", "J"),
        new(UnstableDevices, "Unstable devices", ""),
        new("spent_j", "Energy spent by devices", "J"),
        new("battery_j", "Battery level", "J"),
        new("in_flight_bits", "Uploaded data awaiting its result", "b"),
    ];

    /// <summary>The metric's place in <see cref="All"/>, or -1.</summary>
    public static int IndexOf(string name) => Array.FindIndex(All, metric => metric.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
