namespace Wpmec.Sim.Boundary;

/// <summary>What a scheduler observes. Each array with a value per device is also a column of <c>devices.csv</c>.</summary>
internal static class ObservedFields
{
    public static readonly Field<Slot>[] All =
    [
        new("slot", "", "The slot's number, from 0.")
        {
            Kind = DatumKind.Whole,
            Get = (slot, numbers) => numbers.Add(slot.Index),
            Set = (slot, value) => slot.Index = (long)value[0],
        },
        new("previous_energy_j", "J", "What the access points have spent since the previous call.")
        {
            Get = (slot, numbers) => numbers.Add(slot.PreviousEnergyJoules),
            Set = (slot, value) => slot.PreviousEnergyJoules = value[0],
        },
        new("backlog_bits", "bit", "The work that waits at the device.") { Shape = [Dimension.Device], Storage = slot => slot.Backlog },
        new("battery_j", "J", "The level of its battery.") { Shape = [Dimension.Device], Storage = slot => slot.Battery },
        new("arrived_bits", "bit", "What has joined its backlog since the previous call.")
        {
            Shape = [Dimension.Device],
            Storage = slot => slot.Arrived,
        },
        new("edge_backlog_cycles", "", "The cycles that its server still has to run.")
        {
            Shape = [Dimension.Ap],
            Storage = slot => slot.EdgeBacklog,
        },
        new("uplink", "", "The power gain from the device to the access point.")
        {
            Shape = [Dimension.Device, Dimension.Ap],
            Storage = slot => slot.UplinkGains,
        },
        new("downlink", "", "The power gain from the access point to the device, for WPT without chosen beams.")
        {
            Shape = [Dimension.Device, Dimension.Ap],
            Storage = slot => slot.DownlinkGains,
        },
        new("ambient_w", "W", "The power that reaches its battery from its surroundings in this slot.")
        {
            Shape = [Dimension.Device],
            Presence = Presence.WithAmbient,
            Storage = slot => slot.Ambient,
        },
        new("task_counts", "", "The number of tasks that wait at the device.")
        {
            Shape = [Dimension.Device],
            Presence = Presence.WithTasks,
            RecordedAs = "waiting_tasks",
            Get = CountTasks,
        },
        TaskFields.Waiting,
        new("dropped_bits", "bit", "Its bits that have been dropped since the previous call, wherever they waited.")
        {
            Shape = [Dimension.Device],
            Presence = Presence.WithTasks,
            Storage = slot => slot.Dropped,
        },
        new("is_on", "", "The device is on.")
        {
            Kind = DatumKind.Flag,
            Blank = 1,
            Shape = [Dimension.Device],
            Presence = Presence.WithRestarts,
            Storage = slot => slot.On,
        },
        new("now_s", "s", "The time in the slot; 0 in the regular call.")
        {
            Get = (slot, numbers) => numbers.Add(slot.NowSeconds),
            Set = (slot, value) => slot.NowSeconds = value[0],
        },
        new("causes", "", "What has woken the scheduler; empty in the regular call.")
        {
            Form = FieldForm.List,
            Kind = DatumKind.Word,
            Words = Causes.Words,
            Get = (slot, numbers) => Causes.AddPlaces(slot.Causes, numbers),
            Set = (slot, place) => slot.Causes |= Causes.At(place[0]),
        },
        new("backhaul_bits", "bit", "What its backhaul still has to send.")
        {
            Shape = [Dimension.Ap],
            Presence = Presence.WithBackhaul,
            Storage = slot => slot.Backhaul,
        },
        new("cloud_backlog_cycles", "", "The cycles that the cloud still has to run.")
        {
            Presence = Presence.WithBackhaul,
            Get = (slot, numbers) => numbers.Add(slot.CloudBacklogCycles),
            Set = (slot, value) => slot.CloudBacklogCycles = value[0],
        },
        .. VectorFields.Observed,
        TaskFields.Offloaded,
        TaskFields.Ended,
        new("plan", "", "What will be left of the running plan when a new decision takes effect; none in the regular call.")
        {
            Form = FieldForm.Decision,
            Nested = slot => slot.Causes == WakeCauses.None ? null : slot.Plan,
        },
    ];

    private static void CountTasks(Slot slot, List<double> numbers)
    {
        foreach (var tasks in slot.Tasks)
        {
            numbers.Add(tasks?.Count ?? 0);
        }
    }
}
