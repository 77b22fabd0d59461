namespace Wpmec.Sim.Kernel;

/// <summary>
/// Turns the devices with a restart level off when their batteries run out, and on again when they reach that level.
/// Their powers change only at events, so after each event it works out the next switch from the present ones.
/// </summary>
internal sealed class PowerSwitches
{
    // More in one slot means that a device only flickers.
    private const int MostSwitches = 10_000;

    private readonly DeviceParts parts;
    private readonly Uplink uplink;
    private readonly Downlink[] downlinks;
    private readonly TimedEvent switches;
    private readonly double[] restartJoules;
    private readonly double[] offSince;
    private readonly int[] counts;
    private int due;

    public PowerSwitches(Uplink uplink, Downlink[] downlinks)
    {
        (parts, this.uplink, this.downlinks) = (uplink.Parts, uplink, downlinks);
        (restartJoules, offSince, counts) = (Padded(parts.On.Length), Padded(parts.On.Length), new int[parts.On.Length]);
        foreach (var (i, device) in parts.Network.Devices.Index())
        {
            restartJoules[i] = device.RestartJoules ?? 0;
        }

        switches = new TimedEvent(parts.Clock, Moment.DeviceSwitches, SwitchAllDue);
    }

    public void StartOff(int device)
    {
        parts.On[device] = 0;
        parts.Accounts.Switch(device, isOn: false, 0);
    }

    public void Watch()
    {
        var (clock, accounts) = (parts.Clock, parts.Accounts);
        var (now, justAfter, least) = (clock.Seconds, Splat(clock.Seconds + 2 * clock.InstantSeconds), double.PositiveInfinity);
        for (var i = 0; i < restartJoules.Length; i += Width)
        {
            var (isOn, isWatched) = (Positive(Load(parts.On, i)), Positive(Load(restartJoules, i)));
            var untilOff = Any(isOn & isWatched) ? accounts.SecondsLeft(i, now, justAfter) : default;
            var untilOn = All(isOn) ? default : accounts.SecondsUntil(Load(restartJoules, i), i, now, justAfter);
            var seconds = Where(isWatched, Where(isOn, untilOff, untilOn), Splat(double.PositiveInfinity));
            for (var lane = 0; lane < Width; lane++)
            {
                (due, least) = seconds[lane] < least ? (i + lane, seconds[lane]) : (due, least);
            }
        }

        clock.Cancel(switches);
        if (now + least < parts.Network.Timing.SlotSeconds - clock.InstantSeconds)
        {
            clock.At(now + least, switches);
        }
    }

    /// <summary>Before the accounts are closed.</summary>
    public void EndSlot(double now)
    {
        for (var i = 0; i < counts.Length; i++)
        {
            if (parts.On[i] == 0)
            {
                BookOff(i, now);
            }

            (offSince[i], counts[i]) = (0, 0);
        }
    }

    /// <summary>After they are closed, which under <c>next_slot</c> is the only time at which a battery rises.</summary>
    public void Restart(double now)
    {
        for (var i = 0; i < counts.Length; i++)
        {
            if (parts.On[i] == 0 && parts.Accounts.Opening[i] >= restartJoules[i] * (1 - 1e-9))
            {
                parts.On[i] = 1;
                parts.Accounts.Switch(i, isOn: true, now);
            }
        }
    }

    private void BookOff(int device, double now)
    {
        parts.Accounts.NoteOff(device, Math.Max(0, now - offSince[device]));
        parts.Journal.WasOff(device, Math.Min(offSince[device], now), now);
    }

    /// <summary>All at once, because a call that the first one causes would come before the others.</summary>
    private void SwitchAllDue(double now)
    {
        do
        {
            Switch(due, now);
            Watch();
        } while (switches.IsPending && parts.Clock.Tick(switches.Seconds) <= parts.Clock.Tick(now));
    }

    private void Switch(int device, double now)
    {
        if (++counts[device] > MostSwitches)
        {
            throw new RunFailedException(
                $"slot {parts.Clock.Slot}: device {device} goes off and on more than {MostSwitches} times; raise its restart_level"
            );
        }

        var (radio, comesOn) = (uplink.Radios[device] is { IsOpen: true } open ? open.Pause(now) : null, parts.On[device] == 0);
        if (comesOn)
        {
            BookOff(device, now);
        }
        else
        {
            offSince[device] = now;
            parts.Journal.WentOff(now);
        }

        parts.On[device] = comesOn ? 1 : 0;
        parts.Accounts.Switch(device, comesOn, now);
        radio?.Retake(now);
        uplink.Cpus[device]?.Reconsider(now);
        foreach (var downlink in downlinks)
        {
            downlink.Reconsider(now);
        }

        parts.Alarm.Note(comesOn ? WakeCauses.On : WakeCauses.Off, now);
    }
}
