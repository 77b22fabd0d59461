using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>Gathers the events that a scheduler has asked to be woken by. Those of one instant, or of one decision delay, make one call.</summary>
internal sealed class Alarm
{
    private readonly EventClock clock;
    private readonly Timing timing;
    private readonly TimedEvent rings;
    private readonly TimedEvent timeComes;
    private double busyUntil;

    public Alarm(EventClock clock, Timing timing)
    {
        (this.clock, this.timing) = (clock, timing);
        rings = new TimedEvent(clock, Moment.SchedulerWakes, now => RungAt = now);
        timeComes = new TimedEvent(clock, Moment.BatteryFills, now => Note(WakeCauses.Time, now));
    }

    public WakeCauses Wanted { get; private set; }

    /// <summary>What has happened since the request.</summary>
    public WakeCauses Causes { get; private set; }

    /// <summary>The time of the call that is due, if one is.</summary>
    public double? RungAt { get; private set; }

    /// <summary>Whether a call has been set and is not due yet.</summary>
    public bool IsSet => rings.IsPending;

    /// <summary>Replaces the request with that of a decision made now.</summary>
    public void Set(WakeCauses wanted, double? atSeconds, double now)
    {
        if (Wanted == 0 && wanted == 0 && atSeconds is null)
        {
            return;
        }

        clock.Cancel(timeComes);
        clock.Cancel(rings);
        (Wanted, Causes, RungAt) = (wanted | (atSeconds is null ? 0 : WakeCauses.Time), WakeCauses.None, null);
        busyUntil = now + timing.DecisionDelaySeconds;
        if (atSeconds < timing.SlotSeconds)
        {
            clock.At(Math.Max(now, atSeconds.Value), timeComes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Note(WakeCauses cause, double now)
    {
        if ((Wanted & cause) != 0)
        {
            Gather(cause, now);
        }
    }

    private void Gather(WakeCauses cause, double now)
    {
        var at = Math.Max(now, busyUntil);
        Causes |= cause;
        if (!rings.IsPending && clock.Tick(at + timing.DecisionDelaySeconds) < clock.Tick(timing.SlotSeconds))
        {
            clock.At(at, rings);
        }
    }
}
