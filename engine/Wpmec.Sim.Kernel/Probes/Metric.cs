namespace Wpmec.Sim.Kernel;

/// <summary>A column of results.</summary>
internal sealed record Metric(string Name, string Title, string Unit, Func<RunSums, double?>? Value = null)
{
    public const string Energy = "energy_per_slot_j";
    public const string Latency = "latency_s";
    public const string UnstableDevices = "unstable_devices";
    public const string DeliveredBits = "delivered_bits";
    public const string QueuedDevices = "queued_devices";
    public const string TaskDevices = "task_devices";
    public const string Throughput = "throughput_bps";
    public const string WptEnergy = "wpt_energy_per_slot_j";
    public const string ChannelEnergy = "channel_energy_per_slot_j";
    public const string DeviceEnergy = "device_energy_per_slot_j";
    public const string DropRatio = "drop_ratio";
    public const string TaskDelay = "task_delay_mean_s";
    public const string UnpaidIdle = "unpaid_idle_j";
    public const string OutageRatio = "outage_ratio";
    public const string OffRatio = "off_ratio";
    public const string FirstOff = "first_off_s";
    public const string ReflectedBits = "reflected_bits";

    public static readonly Metric[] All =
    [
        new(Energy, "Energy per slot", "J", run => run.Sum.AccessPointJoules / run.Slots),
        new(WptEnergy, "WPT energy per slot", "J", run => run.Sum.WptJoules / run.Slots),
        new("edge_energy_per_slot_j", "Edge energy per slot", "J", run => run.Sum.EdgeJoules / run.Slots),
        new("download_energy_per_slot_j", "Download energy per slot", "J", run => run.Sum.DownloadJoules / run.Slots),
        new(Latency, "Latency", "s", run => Ratio(run.Sum.BacklogBits, run.Sum.ArrivedBits) * run.SlotSeconds),
        new("delay_mean_s", "Mean delay", "s", run => run.Delays.Mean * run.SlotSeconds),
        new("delay_p50_s", "Median delay", "s", run => run.DelayAt(0.5)),
        new("delay_p95_s", "95th percentile of delay", "s", run => run.DelayAt(0.95)),
        new("delay_p99_s", "99th percentile of delay", "s", run => run.DelayAt(0.99)),
        new("arrived_bits", "Arrived data", "b", run => run.Sum.ArrivedBits + run.Sum.SaturatedBits),
        new("local_bits", "Data computed locally", "b", run => run.Sum.LocalBits),
        new("offloaded_bits", "Offloaded data", "b", run => run.Sum.OffloadedBits),
        new("backlog_bits", "Backlog", "b", run => run.Report.Totals.BacklogBits),
        new("harvested_j", "Harvested energy", "J", run => run.Sum.HarvestedJoules),
        new("overflow_j", "Energy lost to full batteries", "J", run => run.Sum.OverflowJoules),
        new("idle_j", "Energy that moved no bits", "J", run => run.Sum.IdleJoules),
        new(UnstableDevices, "Unstable devices", "", run =>
            run.Verdicts.Max() is null ? null : run.Verdicts.Count(verdict => verdict == Stability.Unstable)
        ),
        new("spent_j", "Energy spent by devices", "J", run => run.Sum.SpentJoules),
        new("battery_j", "Battery level", "J", run => run.Report.Totals.BatteryJoules),
        new("in_flight_bits", "Uploaded data awaiting its result", "b", run => run.Report.InFlightBits.Sum()),
        new(Throughput, "Throughput", "b/s", run => (run.Sum.LocalBits + run.Sum.DeliveredBits) / run.Seconds),
        new("worst_device_throughput_bps", "Throughput of the worst device", "b/s", run => run.FinishedBits.Min() / run.Seconds),
        new(DeviceEnergy, "Devices' energy per slot", "J", run => run.Sum.SpentJoules / run.Slots),
        new("ambient_j", "Ambient energy", "J", run => run.Sum.AmbientJoules),
        new("dropped_bits", "Dropped data", "b", run => run.Sum.DroppedBits),
        new("saturated_devices", "Saturated devices", "", run => run.Devices(run.Report.Setup.IsSaturated)),
        new("tasks_arrived", "Arrived tasks", "", run => run.WithTasks(run.Sum.ArrivedTasks)),
        new("tasks_completed", "Completed tasks", "", run => run.WithTasks(run.Sum.CompletedTasks)),
        new("tasks_dropped", "Dropped tasks", "", run => run.WithTasks(run.Sum.DroppedTasks)),
        new(DropRatio, "Share of tasks dropped", "", run => Ratio(run.Sum.DroppedTasks, run.Sum.CompletedTasks + run.Sum.DroppedTasks)),
        new(TaskDelay, "Mean task delay", "s", run => run.TaskDelays?.Mean * run.SlotSeconds),
        new("task_delay_p95_s", "95th percentile of task delay", "s", run =>
            run.TaskDelays?.Quantiles is [var high] ? high * run.SlotSeconds : null
        ),
        new("tasks_dropped_at_device", "Tasks dropped in the device's queue", "", run => run.DroppedAt(DropPlace.Device)),
        new("tasks_dropped_at_cpu", "Tasks dropped on the CPU", "", run => run.DroppedAt(DropPlace.Cpu)),
        new("tasks_dropped_at_radio", "Tasks dropped on the radio", "", run => run.DroppedAt(DropPlace.Radio)),
        new("tasks_dropped_at_edge", "Tasks dropped at the edge", "", run => run.DroppedAt(DropPlace.Edge)),
        new("tasks_dropped_at_download", "Tasks dropped in the download", "", run => run.DroppedAt(DropPlace.Download)),
        new("tasks_dropped_by_scheduler", "Tasks dropped by the scheduler", "", run => run.DroppedAt(DropPlace.Scheduler)),
        new(UnpaidIdle, "Unpaid idle energy", "J", run => run.Sum.UnpaidIdleJoules),
        new(DeliveredBits, "Data computed at the edge or in the cloud", "b", run => run.Sum.DeliveredBits),
        new(QueuedDevices, "Devices that are not saturated", "", run => run.Devices(device => !run.Report.Setup.IsSaturated(device))),
        new(TaskDevices, "Devices with tasks", "", run => run.Devices(run.Report.Setup.HasTasks)),
        new(OutageRatio, "Share of packets lost", "", run => Ratio(run.Sum.LostPackets, run.Sum.Packets)),
        new("lost_bits", "Data in lost packets", "b", run => run.Sum.LostBits),
        new(OffRatio, "Share of the time that devices are off", "", run => run.OffRatio),
        new(FirstOff, "Time until a device first goes off", "s", run => run.Report.FirstOffSeconds),
        new(ReflectedBits, "Data sent by backscatter", "b", run => run.Sum.ReflectedBits),
        new("backhaul_energy_per_slot_j", "Backhaul energy per slot", "J", run => run.Sum.BackhaulJoules / run.Slots),
        new("cloud_energy_per_slot_j", "Cloud energy per slot", "J", run => run.Sum.CloudJoules / run.Slots),
        new("forwarded_bits", "Data computed beyond a backhaul", "b", run => run.Sum.ForwardedBits),
        new("cloud_bits", "Data computed in the cloud", "b", run => run.Sum.CloudBits),
        new("tasks_dropped_at_backhaul", "Tasks dropped on a backhaul", "", run => run.DroppedAt(DropPlace.Backhaul)),
        new("tasks_dropped_at_cloud", "Tasks dropped in the cloud", "", run => run.DroppedAt(DropPlace.Cloud)),
        new("tasks_dropped_by_buffer", "Tasks dropped by a full buffer", "", run => run.DroppedAt(DropPlace.Buffer)),
        new(ChannelEnergy, "Energy of the channel's controls per slot", "J", run => run.Sum.ChannelJoules / run.Slots),
    ];

    private static readonly Dictionary<string, int> Places = All.Index()
        .ToDictionary(metric => metric.Item.Name, metric => metric.Index, StringComparer.OrdinalIgnoreCase);

    private static readonly (string Ending, string Unit)[] Endings =
    [
        ("_s", "s"),
        ("_j", "J"),
        ("_w", "W"),
        ("_hz", "Hz"),
        ("_bits", "b"),
        ("_bps", "b/s"),
    ];

    /// <summary>The metric's place in <see cref="All"/>, or -1.</summary>
    public static int IndexOf(string name) => Places.GetValueOrDefault(name, -1);

    /// <summary>One of <see cref="All"/>, or else a user's own, whose ending gives its unit. A rate such as <c>drops_per_s</c> has none.</summary>
    public static Metric Named(string name) =>
        IndexOf(name) is >= 0 and var index
            ? All[index]
            : new Metric(
                name,
                name,
                Array.Find(Endings, known => Ends(name, known.Ending) && !Ends(name, "_per" + known.Ending)).Unit ?? ""
            );

    private static bool Ends(string name, string ending) => name.EndsWith(ending, StringComparison.Ordinal);

    private static double? Ratio(double above, double below) => below > 0 ? above / below : null;
}

/// <summary>What a finished run's metrics are worked out from.</summary>
/// <param name="Report">That of the last slot.</param>
/// <param name="Sum">The sum of the measured slots.</param>
/// <param name="Verdicts">Each device's.</param>
/// <param name="FinishedBits">Each device's.</param>
internal sealed record RunSums(SlotReport Report, SlotTotals Sum, Stability?[] Verdicts, double[] FinishedBits)
{
    public double Slots => Report.Setup.Slots - Report.Setup.WarmupSlots;

    public double SlotSeconds => Report.Network.Timing.SlotSeconds;

    public double Seconds => Slots * SlotSeconds;

    public (double Bits, double? Mean, double[] Quantiles) Delays { get; } = Report.Delays.Summarise(RunMetrics.QuantileShares);

    public (double Tasks, double? Mean, double[] Quantiles)? TaskDelays { get; } = Report.TaskDelays?.Summarise([0.95]);

    public double? OffRatio =>
        Report.Network.Devices.Any(device => device.RestartJoules is not null) ? Sum.OffSeconds / Seconds / Report.DeviceCount : null;

    public double? DelayAt(double share) =>
        Delays.Bits > 0 ? Delays.Quantiles[Array.IndexOf(RunMetrics.QuantileShares, share)] * SlotSeconds : null;

    public double? WithTasks(double value) => TaskDelays is null ? null : value;

    public double? DroppedAt(DropPlace place) => WithTasks(Report.DroppedAt[(int)place]);

    public int Devices(Func<int, bool> counts) => Enumerable.Range(0, Report.DeviceCount).Count(counts);
}
