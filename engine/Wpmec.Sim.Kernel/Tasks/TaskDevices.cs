namespace Wpmec.Sim.Kernel;

/// <summary>The devices that work on whole tasks, and the events of their deadlines.</summary>
internal sealed class TaskDevices
{
    private readonly RunState state;
    private readonly TaskDevice?[] byIndex;
    private readonly TaskDevice[] all;
    private readonly (double Seconds, TimedEvent Falls)[] deadlines;
    private readonly double[] otherHertz;

    public TaskDevices(Uplink uplink, TaskLedger ledger)
    {
        state = uplink.State;
        byIndex =
        [
            .. Enumerable.Range(0, state.DeviceCount).Select(i => state.Setup.HasTasks(i) ? new TaskDevice(i, uplink, ledger) : null),
        ];
        all = [.. byIndex.OfType<TaskDevice>()];
        otherHertz = Padded(state.DeviceCount);
        deadlines =
        [
            .. all.GroupBy(device => device.Device.DeadlineSeconds)
                .Where(same => double.IsFinite(same.Key))
                .Select(same => Deadline(same.Key, [.. same])),
        ];
    }

    public TaskDevice? this[int device] => byIndex[device];

    public void BeginSlot()
    {
        Array.Clear(state.View.Dropped);
        foreach (var (seconds, falls) in deadlines)
        {
            state.Clock.At(seconds, falls);
        }
    }

    /// <summary>Carries out the drops and starts these devices' CPUs. Returns the frequencies of all others.</summary>
    public double[] Start(Decision decision, double now)
    {
        foreach (var device in decision.Drops)
        {
            byIndex[device]!.DropOldest(now);
        }

        decision.Frequencies.CopyTo(otherHertz, 0);
        foreach (var device in all)
        {
            device.StartComputing(otherHertz[device.Index], now);
            otherHertz[device.Index] = 0;
        }

        return otherHertz;
    }

    public void EndSlot(double now)
    {
        foreach (var device in all)
        {
            device.EndSlot(now);
        }
    }

    /// <summary>Tasks arrive only as slots end, so one deadline falls at the same time in every slot, for all the tasks of one age.</summary>
    private (double Seconds, TimedEvent Falls) Deadline(double seconds, TaskDevice[] devices)
    {
        var (slotSeconds, grace) = (state.Timing.SlotSeconds, RunState.Tolerance * seconds);
        var slots = seconds / slotSeconds;
        var isAtSlotEnd = Math.Abs(seconds - Math.Round(slots) * slotSeconds) <= grace;
        var wholeSlots = isAtSlotEnd ? Math.Round(slots) - 1 : Math.Floor(slots);
        return (isAtSlotEnd ? slotSeconds : seconds - wholeSlots * slotSeconds, new TimedEvent(state.Clock, Moment.DeadlineFalls, now =>
            {
                foreach (var device in devices)
                {
                    device.Expire(state.Clock.Slot - wholeSlots, now, grace);
                }
            }));
    }
}
