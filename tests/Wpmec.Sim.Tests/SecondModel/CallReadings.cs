namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>The readings of a call at any instant: its time and causes, the state, the gains and the running plan.</summary>
internal static class CallReadings
{
    /// <summary>What the kernel shows a scheduler.</summary>
    public static Dictionary<string, double?> View(Slot slot)
    {
        var (view, timing) = (Readings.View(slot), slot.Network.Timing);
        AddCall(view, slot.Index, slot.NowSeconds, slot.Causes);
        TaskReadings.Add(view, slot);
        AddPlan(
            view,
            Orders.WindowsOf(slot.Plan, slot.NowSeconds + timing.DecisionDelaySeconds, timing.SlotSeconds),
            slot.Plan.WakeOn,
            slot.Plan.WakeAtSeconds
        );
        for (var i = 0; i < slot.Network.Devices.Count; i++)
        {
            AddNews(view, i, slot.ArrivedBits[i], slot.DroppedBits[i]);
            AddGains(view, i, slot.Uplink(0)[i], slot.Downlink(0)[i]);
        }

        return view;
    }

    /// <summary>What it should show.</summary>
    public static Dictionary<string, double?> View(World world, Call call, State previous)
    {
        var (state, draw) = (call.State, world.DrawAt(call.State.Slot, call.Now));
        var view = new Dictionary<string, double?>();
        AddCall(view, state.Slot, call.Now, call.Causes);
        foreach (var (name, value) in Readings.View(world, state, previous, call.Now))
        {
            view[name] = value;
        }

        TaskReadings.Add(view, world, state, previous);
        AddPlan(view, call.Rest, call.Previous.WakeOn, call.WakeAt);
        for (var i = 0; i < world.DeviceCount; i++)
        {
            if (!world.IsSaturated[i])
            {
                AddNews(
                    view,
                    i,
                    state[$"arrived at {i}"] - previous[$"arrived at {i}"],
                    state[$"dropped of {i}"] - previous[$"dropped of {i}"]
                );
            }

            if (world.Network.EstimationErrorDecibels == 0)
            {
                AddGains(view, i, world.Uplink(draw, i, 0), world.Downlink(draw, i, 0));
            }
        }

        return view;
    }

    private static void AddCall(Dictionary<string, double?> view, long slot, double now, WakeCauses causes) =>
        (view["slot"], view["now_s"], view["causes"]) = (slot, now, (int)causes);

    private static void AddNews(Dictionary<string, double?> view, int i, double arrived, double dropped) =>
        (view[$"device {i} arrived_bits"], view[$"device {i} dropped_bits"]) = (arrived, dropped);

    // As logarithms, because a gain is as small as other readings' rounding dust.
    private static void AddGains(Dictionary<string, double?> view, int i, double uplink, double downlink) =>
        (view[$"device {i} log uplink"], view[$"device {i} log downlink"]) = (Math.Log(uplink), Math.Log(downlink));

    private static void AddPlan(Dictionary<string, double?> view, IEnumerable<Window> windows, WakeCauses wakeOn, double? wakeAt)
    {
        (view["plan windows"], view["plan wake_on"], view["plan wake_at_s"]) = (windows.Count(), (int)wakeOn, wakeAt);
        foreach (var group in windows.GroupBy(window => $"plan {window.Kind} of device {window.Device} at {window.AccessPoint}"))
        {
            foreach (var (k, window) in group.OrderBy(window => window.Start).Index())
            {
                view[$"{group.Key} {k} level"] = window.Level;
                view[$"{group.Key} {k} rate_bps"] = window.Rate;
                view[$"{group.Key} {k} start_s"] = window.Start;
                view[$"{group.Key} {k} duration_s"] = window.Seconds;
            }
        }
    }
}
