namespace Wpmec.Sim.Kernel;

/// <summary>A finished run's figures. A metric without a value is null.</summary>
/// <param name="Values">A value for each of <see cref="Metric.All"/>.</param>
/// <param name="DelayQuantiles">The delay in seconds at each of <see cref="QuantileShares"/>; empty if no bit finished.</param>
/// <param name="Fingerprint">A hash of the trajectory.</param>
internal sealed record RunMetrics(double?[] Values, double[] DelayQuantiles, string Fingerprint)
{
    public static readonly double[] QuantileShares = [0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999];

    /// <summary>Null if every device is saturated and no access point is unstable.</summary>
    public required Stability? Stability { get; init; }

    /// <summary>Whether the main figures are past their start-up; null in results from before this was judged.</summary>
    public required bool? HasSettled { get; init; }

    /// <summary>Null in results that were read back, which have them apart.</summary>
    public DeviceTotals? Devices { get; init; }

    /// <summary>What the models warned of during the run.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public double? this[string metric] => Values[Metric.IndexOf(metric)];
}

/// <summary>A column of results.</summary>
internal sealed record Metric(string Name, string Title, string Unit)
{
    public const string Energy = "energy_per_slot_j";
    public const string Latency = "latency_s";
    public const string UnstableDevices = "unstable_devices";
    public const string DeliveredBits = "delivered_bits";
    public const string QueuedDevices = "queued_devices";
    public const string TaskDevices = "task_devices";
    public const string Throughput = "throughput_bps";
    public const string DeviceEnergy = "device_energy_per_slot_j";
    public const string DropRatio = "drop_ratio";
    public const string TaskDelay = "task_delay_mean_s";
    public const string UnpaidIdle = "unpaid_idle_j";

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
        new(Throughput, "Throughput", "b/s"),
        new("worst_device_throughput_bps", "Throughput of the worst device", "b/s"),
        new(DeviceEnergy, "Devices' energy per slot", "J"),
        new("ambient_j", "Ambient energy", "J"),
        new("dropped_bits", "Dropped data", "b"),
        new("saturated_devices", "Saturated devices", ""),
        new("tasks_arrived", "Arrived tasks", ""),
        new("tasks_completed", "Completed tasks", ""),
        new("tasks_dropped", "Dropped tasks", ""),
        new(DropRatio, "Share of tasks dropped", ""),
        new(TaskDelay, "Mean task delay", "s"),
        new("task_delay_p95_s", "95th percentile of task delay", "s"),
        new("tasks_dropped_at_device", "Tasks dropped in the device's queue", ""),
        new("tasks_dropped_at_cpu", "Tasks dropped on the CPU", ""),
        new("tasks_dropped_at_radio", "Tasks dropped on the radio", ""),
        new("tasks_dropped_at_edge", "Tasks dropped at the edge", ""),
        new("tasks_dropped_at_download", "Tasks dropped in the download", ""),
        new("tasks_dropped_by_scheduler", "Tasks dropped by the scheduler", ""),
        new(UnpaidIdle, "Unpaid idle energy", "J"),
        new(DeliveredBits, "Data computed at the edge", "b"),
        new(QueuedDevices, "Devices that are not saturated", ""),
        new(TaskDevices, "Devices with tasks", ""),
    ];

    /// <summary>The metric's place in <see cref="All"/>, or -1.</summary>
    public static int IndexOf(string name) => Array.FindIndex(All, metric => metric.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
