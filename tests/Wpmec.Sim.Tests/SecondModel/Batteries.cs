namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>The batteries in the course of one slot, and the devices that they switch off and on.</summary>
internal sealed class Batteries(World world, State state, Work work)
{
    private readonly bool isAtOnce = world.Network.Timing.HarvestUsableAtOnce;
    private readonly List<Stretch>[] stretches = [.. world.Network.Devices.Select(_ => new List<Stretch>())];

    /// <summary>What there is for idle power, which under next_slot includes the slot's harvest so far.</summary>
    private readonly double[] forIdling = [.. state.BatteryJoules];

    /// <summary>Each battery as a call sees it.</summary>
    public double[] Levels { get; } = [.. state.BatteryJoules];

    /// <summary>Switches a device that is at its restart level or cannot bear its load for an instant, and returns whether it did.</summary>
    public bool Switch(int i, double radioWatts, Load load)
    {
        if (isAtOnce && state.Off.Contains(i) && Levels[i] >= world.Network.Devices[i].RestartJoules * (1 - 1e-12))
        {
            SwitchOn(i);
            return true;
        }

        var givesOut = SecondsToEmpty(i, Powers(i, radioWatts, load)) < SlotRun.Instant;
        if (givesOut)
        {
            SwitchOff(i, load, work.Now);
        }

        return givesOut;
    }

    public Activity Charging(int i, double radioWatts, Load load)
    {
        var (device, powers, isOff) = (world.Network.Devices[i], Powers(i, radioWatts, load), state.Off.Contains(i));
        var (capacity, watts) = (device.BatteryCapacityJoules, isAtOnce ? NetWatts(powers) : -load.WorkWatts);

        // A battery that is full but for rounding does not fill again.
        var toFill = watts > 0 && Levels[i] < capacity * (1 - 1e-12) ? (capacity - Levels[i]) / watts : double.PositiveInfinity;
        var toRestart = isOff && watts > 0 ? (device.RestartJoules!.Value - Levels[i]) / watts : double.PositiveInfinity;
        var toEmpty = SecondsToEmpty(i, powers);
        return new Activity(Math.Min(toFill, Math.Min(toRestart, toEmpty)), seconds =>
        {
            var fills = seconds > toFill - SlotRun.Instant;
            stretches[i].Add(powers with { Seconds = seconds });
            Levels[i] = fills ? capacity : Math.Clamp(Levels[i] + watts * seconds, 0, capacity);
            forIdling[i] = isAtOnce ? Levels[i] : forIdling[i] + NetWatts(powers) * seconds;
            work.Events |= fills ? WakeCauses.Full : WakeCauses.None;
            state.Add("off_s", isOff ? seconds : 0);
        });
    }

    /// <summary>Ends a device's slot, and returns by how much its battery fell short of the decisions.</summary>
    public double Close(int i)
    {
        var (device, opening) = (world.Network.Devices[i], state.BatteryJoules[i]);
        var battery = isAtOnce ? Battery.AtOnce(device, opening, stretches[i]) : Battery.NextSlot(device, opening, stretches[i]);
        var workJoules = stretches[i].Sum(stretch => stretch.Seconds * stretch.WorkWatts);
        var idleJoules = stretches[i].Sum(stretch => stretch.Seconds * stretch.IdleWatts);
        state.BatteryJoules[i] = battery.Joules < 1e-15 ? 0 : battery.Joules;
        state.Add("harvested_j", stretches[i].Sum(stretch => stretch.Seconds * stretch.HarvestWatts));
        state.Add("ambient_j", world.AmbientWatts[state.Slot, i] * world.Network.Timing.SlotSeconds);
        state.Add("spent_j", workJoules + battery.IdleJoules);
        state.Add("idle_j", battery.IdleJoules);
        state.Add("unpaid_idle_j", idleJoules - battery.IdleJoules);
        state.Add("overflow_j", battery.OverflowJoules);
        state.Note(Situation.Overflow, battery.OverflowJoules > 0);
        state.Note(Situation.SpentHarvest, workJoules > opening);
        state.Note(Situation.IdleCutShort, battery.IdleJoules < 0.99 * idleJoules);
        if (state.Off.Contains(i) && battery.Joules >= device.RestartJoules * (1 - 1e-12))
        {
            SwitchOn(i);
        }

        return device.RestartJoules is null ? battery.ShortfallJoules : 0;
    }

    private static double NetWatts(Stretch powers) => powers.HarvestWatts - powers.WorkWatts - powers.IdleWatts;

    private static double SecondsToSpend(double joules, double watts) => watts > 0 ? joules / watts : double.PositiveInfinity;

    private Stretch Powers(int i, double radioWatts, Load load) =>
        new(
            0,
            radioWatts + world.AmbientWatts[state.Slot, i],
            load.WorkWatts,
            state.Off.Contains(i) ? 0 : world.Network.Devices[i].IdleWatts
        );

    private double SecondsToEmpty(int i, Stretch powers) =>
        world.Network.Devices[i].RestartJoules is null
            ? double.PositiveInfinity
            : Math.Min(SecondsToSpend(forIdling[i], -NetWatts(powers)), SecondsToSpend(Levels[i], isAtOnce ? 0 : powers.WorkWatts));

    private void SwitchOff(int i, Load load, double now)
    {
        state.Off.Add(i);
        state.FirstOffSeconds ??= state.Slot * world.Network.Timing.SlotSeconds + now;
        work.Events |= WakeCauses.Off;
        state.Note(ReceiverSituation.Switched("off", isAtOnce));
        state.Note(ReceiverSituation.OffInUpload, load.Upload?.From < now - SlotRun.Instant);
        state.Note(ReceiverSituation.OffByIdling, load.WorkWatts == 0);
    }

    private void SwitchOn(int i)
    {
        state.Off.Remove(i);
        work.Events |= WakeCauses.On;
        state.Note(ReceiverSituation.Switched("on", isAtOnce));
    }
}
