namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>The numbers on which the two implementations must agree, by name. Null is "has no value".</summary>
internal static class Readings
{
    private const double SaturatedBits = 1e15;

    public static double BacklogBits(World world, State state) => state.Jobs.Sum(job => world.IsSaturated[job.Device] ? 0 : job.FreeBits);

    /// <summary>What the kernel shows a scheduler.</summary>
    public static Dictionary<string, double?> View(Slot slot)
    {
        var view = new Dictionary<string, double?> { ["previous_energy_j"] = slot.PreviousEnergyJoules };
        for (var i = 0; i < slot.Network.Devices.Count; i++)
        {
            AddDevice(view, i, slot.BacklogBits[i], slot.BatteryJoules[i], slot.AmbientWatts[i], slot.WaitingTasks(i));
            view[$"device {i} is on"] = slot.IsOn(i) ? 1 : 0;
        }

        for (var j = 0; j < slot.Network.AccessPoints.Count; j++)
        {
            view[$"edge {j} backlog_cycles"] = slot.EdgeBacklogCycles[j];
        }

        return view;
    }

    /// <summary>What it should show.</summary>
    public static Dictionary<string, double?> View(World world, State state, State previous, double now = 0)
    {
        var view = new Dictionary<string, double?> { ["previous_energy_j"] = AccessPointJoules(state) - AccessPointJoules(previous) };
        for (var i = 0; i < world.DeviceCount; i++)
        {
            var tasks = state
                .Waiting(i)
                .Where(job => world.HasTasks(job.Device))
                .Select(job => new WaitingTask
                {
                    Bits = job.FreeBits + job.ReservedBits,
                    AgeSeconds = (state.Slot - job.ArrivalSlot) * world.Network.Timing.SlotSeconds + now,
                    IsBegunLocally = job.IsBegunLocally,
                    AccessPoint = job.Shown.AccessPoint,
                });
            var backlog = world.IsSaturated[i] ? SaturatedBits : state.Waiting(i).Sum(job => job.FreeBits + job.ReservedBits);
            view[$"device {i} is on"] = state.Off.Contains(i) ? 0 : 1;
            AddDevice(view, i, backlog, state.BatteryJoules[i], world.AmbientWatts[state.Slot, i], [.. tasks]);
        }

        for (var j = 0; j < world.Network.AccessPoints.Count; j++)
        {
            view[$"edge {j} backlog_cycles"] = new Servers(world.Network, state).BacklogCycles(j);
        }

        return view;
    }

    public static Dictionary<string, double?> Metrics(World world, State state)
    {
        var slotSeconds = world.Network.Timing.SlotSeconds;
        var hasTasks = Enumerable.Range(0, world.DeviceCount).Any(world.HasTasks);
        var (completed, dropped) = (state.TaskDelays.Count, state["tasks_dropped"]);
        var metrics = new Dictionary<string, double?>
        {
            ["energy_per_slot_j"] = AccessPointJoules(state) / world.Slots,
            ["wpt_energy_per_slot_j"] = state["wpt_j"] / world.Slots,
            ["edge_energy_per_slot_j"] = state["edge_j"] / world.Slots,
            ["download_energy_per_slot_j"] = state["download_j"] / world.Slots,
            ["device_energy_per_slot_j"] = state["spent_j"] / world.Slots,
            ["latency_s"] = Ratio(state["summed_backlog_bits"] * slotSeconds, world.Arrivals.Sum(task => task.Bits)),
            ["delay_mean_s"] = Ratio(state["bit_seconds"], state["timed_bits"]),
            ["backlog_bits"] = BacklogBits(world, state),
            ["in_flight_bits"] = state.Jobs.Sum(job => job.SentBits) + state.Parcels.Sum(parcel => parcel.Bits),
            ["battery_j"] = state.BatteryJoules.Sum(),
            ["throughput_bps"] = state.FinishedBits.Sum() / (world.Slots * slotSeconds),
            ["worst_device_throughput_bps"] = state.FinishedBits.Min() / (world.Slots * slotSeconds),
            ["tasks_arrived"] = hasTasks ? state["tasks_arrived"] : null,
            ["tasks_completed"] = hasTasks ? completed : null,
            ["tasks_dropped"] = hasTasks ? dropped : null,
            ["drop_ratio"] = Ratio(dropped, dropped + completed),
            ["task_delay_mean_s"] = Ratio(state.TaskDelays.Sum(), completed),
        };
        if (world.Network.Devices.Any(device => device.RestartJoules is not null))
        {
            metrics["off_ratio"] = state["off_s"] / (world.DeviceCount * world.Slots * slotSeconds);
            metrics["first_off_s"] = state.FirstOffSeconds;
        }

        foreach (var part in new[] { "backhaul", "cloud" }.Where(part => state[$"{part}_j"] > 0))
        {
            metrics[$"{part}_energy_per_slot_j"] = state[$"{part}_j"] / world.Slots;
        }

        if (state["tasks_dropped_by_buffer"] > 0)
        {
            metrics["tasks_dropped_by_buffer"] = state["tasks_dropped_by_buffer"];
        }

        if (state["packets"] > 0)
        {
            (metrics["outage_ratio"], metrics["lost_bits"]) = (state["lost_packets"] / state["packets"], state["lost_bits"]);
        }

        string[] sums =
        [
            "arrived_bits",
            "local_bits",
            "offloaded_bits",
            "dropped_bits",
            "harvested_j",
            "ambient_j",
            "spent_j",
            "overflow_j",
            "idle_j",
            "unpaid_idle_j",
        ];
        Array.ForEach(sums, name => metrics[name] = state[name]);
        return metrics;
    }

    /// <summary>A line for each number that differs by more than a millionth and more than rounding dust.</summary>
    public static IEnumerable<string> Differences(Dictionary<string, double?> second, Func<string, double?> kernel) =>
        from entry in second
        let actual = kernel(entry.Key)
        let dust = entry.Key.EndsWith("_j", StringComparison.Ordinal) || entry.Key.EndsWith("_w", StringComparison.Ordinal) ? 1e-14 : 1e-9
        where entry.Value != actual && !(actual - entry.Value is { } gap && Math.Abs(gap) <= dust + 1e-6 * Math.Abs(entry.Value!.Value))
        select $"{entry.Key}: the kernel has {actual}, the second model {entry.Value}";

    private static double AccessPointJoules(State state) =>
        state["wpt_j"] + state["edge_j"] + state["download_j"] + state["backhaul_j"] + state["cloud_j"];

    private static double? Ratio(double above, double below) => below > 0 ? above / below : null;

    private static void AddDevice(
        Dictionary<string, double?> view,
        int i,
        double bits,
        double joules,
        double watts,
        IReadOnlyList<WaitingTask> tasks
    )
    {
        view[$"device {i} backlog_bits"] = bits;
        view[$"device {i} battery_j"] = joules;
        view[$"device {i} ambient_w"] = watts;
        view[$"device {i} tasks"] = tasks.Count;
        foreach (var (k, task) in tasks.Index())
        {
            view[$"device {i} task {k} bits"] = task.Bits;
            view[$"device {i} task {k} age_s"] = task.AgeSeconds;
            view[$"device {i} task {k} begun locally"] = task.IsBegunLocally ? 1 : 0;
            view[$"device {i} task {k} access point"] = task.AccessPoint;
        }
    }
}
