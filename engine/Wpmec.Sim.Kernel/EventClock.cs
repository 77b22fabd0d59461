using SimSharp;

namespace Wpmec.Sim.Kernel;

/// <summary>The kinds of event, in the order in which they happen at one instant.</summary>
internal enum Moment
{
    SlotStarts,
    DecisionReady,
    WptEnds,
    TaskPartSent,
    UploadEnds,
    EdgeJobEnds,
    DownloadWindowOpens,
    DownloadEnds,
    DeadlineFalls,
    ChannelDrawn,
    UploadStarts,
    RatesChange,
    SlotEnds,
}

/// <summary>The SimSharp simulation. Its ticks only order the events; each event carries its exact time for the physics.</summary>
internal sealed class EventClock : Simulation
{
    // A tick is a fixed share of a slot, so that any slot length orders equally well and 1e9 slots fit a DateTime.
    private const long TicksPerSlot = 1L << 30;

    private readonly double slotSeconds;
    private readonly double ticksPerSecond;
    private long slotStartTicks;

    public EventClock(double slotSeconds, int mostPending)
        : base(DateTime.MinValue)
    {
        this.slotSeconds = slotSeconds;
        ticksPerSecond = TicksPerSlot / slotSeconds;

        // SimSharp shuffles ties when it grows this queue.
        ScheduleQ = new EventQueue(mostPending);
    }

    public long Slot { get; private set; }

    public void BeginSlot(long slot)
    {
        Slot = slot;
        slotStartTicks = slot * TicksPerSlot;
    }

    /// <summary>Whether a time falls on or before a deadline, to the nearest tick.</summary>
    public bool IsBy(double seconds, double deadline) => (seconds - deadline) * ticksPerSecond < 0.5;

    /// <summary>A time in the current slot, in slots since the start of the run.</summary>
    public double InSlots(double seconds) => Slot + seconds / slotSeconds;

    /// <summary>Schedules an event that is not pending for a time, in seconds from the start of the current slot.</summary>
    /// <param name="seconds">The time.</param>
    /// <param name="timedEvent">The event.</param>
    /// <param name="rank">Orders events of one kind at one instant, below 2²⁰. Equals happen in the order of scheduling.</param>
    public EventQueueNode At(double seconds, TimedEvent timedEvent, int rank = 0)
    {
        timedEvent.Seconds = seconds;
        var ticks = slotStartTicks + (long)(seconds * ticksPerSecond + 0.5);
        return DoSchedule(new DateTime(Math.Max(ticks, Now.Ticks)), timedEvent, ((int)timedEvent.Moment << 20) + rank);
    }

    /// <summary>Takes back what <see cref="At"/> returned, unless it has happened.</summary>
    public void Cancel(EventQueueNode? scheduled)
    {
        if (scheduled is not null)
        {
            ScheduleQ.Remove(scheduled);
        }
    }
}

/// <summary>A SimSharp event that can be scheduled again once it has happened.</summary>
internal sealed class TimedEvent(EventClock clock, Moment moment, Action<double> happen) : Event(clock)
{
    public Moment Moment => moment;

    public double Seconds { get; set; }

    public override void Process() => happen(Seconds);
}
