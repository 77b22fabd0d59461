using System.Runtime.CompilerServices;
using SimSharp;

namespace Wpmec.Sim.Kernel;

/// <summary>The kinds of event, in the order in which they happen at one instant.</summary>
internal enum Moment
{
    WptEnds,
    TaskPartSent,
    UploadEnds,
    CpuEnds,
    EdgeJobEnds,
    DownloadEnds,
    DownloadWindowEnds,
    DeadlineFalls,
    TaskPartComputed,
    TaskArrives,
    BatteryFills,
    ChannelDrawn,
    DecisionReady,
    SchedulerWakes,
    WindowsOpen,
    RatesChange,
    DeviceSwitches,
    SlotEnds,
}

/// <summary>The SimSharp simulation. Its ticks only order the events; each event carries its exact time for the physics.</summary>
internal sealed class EventClock : Simulation
{
    // A tick is a fixed share of a slot, so that any slot length orders equally well and 1e9 slots fit a DateTime.
    private const long TicksPerSlot = 1L << 30;

    private readonly double slotSeconds;
    private readonly double ticksPerSecond;

    // SimSharp allocates a node for each event that it queues, which was a tenth of a run. So nodes stay in its queue, parked at the
    // end of time, and are given other events. That of the event under way is at the front, and is the cheapest to use again.
    private readonly Parked[] parked;
    private int parkedCount;
    private EventQueueNode? underWay;
    private long scheduled;
    private long slotStartTicks;

    public EventClock(double slotSeconds, int mostPending)
        : base(DateTime.MinValue)
    {
        this.slotSeconds = slotSeconds;
        ticksPerSecond = TicksPerSlot / slotSeconds;

        // SimSharp shuffles ties when it grows this queue.
        ScheduleQ = new EventQueue(mostPending);
        parked = new Parked[mostPending];
    }

    public long Slot { get; private set; }

    /// <summary>The time in the slot of the latest event.</summary>
    public double Seconds { get; private set; }

    /// <summary>Times closer than this are one instant.</summary>
    public double InstantSeconds => 0.5 / ticksPerSecond;

    public void BeginSlot(long slot)
    {
        (Slot, Seconds) = (slot, 0);
        slotStartTicks = slot * TicksPerSlot;
    }

    /// <summary>Whether the next event falls on or before a time in the current slot.</summary>
    public bool HasEventBy(double seconds) => ScheduleQ.First.PrimaryPriority.Ticks <= TicksAt(seconds);

    /// <summary>A time in the current slot, in slots since the start of the run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double InSlots(double seconds) => Slot + seconds / slotSeconds;

    /// <summary>Schedules an event that is not pending for a time, in seconds from the start of the current slot.</summary>
    /// <param name="seconds">The time.</param>
    /// <param name="timedEvent">The event.</param>
    /// <param name="rank">Orders events of one kind at one instant, below 2²⁰. Equals happen in the order of scheduling.</param>
    public void At(double seconds, TimedEvent timedEvent, int rank = 0)
    {
        timedEvent.Seconds = seconds;
        var node = underWay ?? (parkedCount > 0 ? parked[--parkedCount].Node : DoSchedule(DateTime.MaxValue, timedEvent));
        (underWay, timedEvent.Node, node.Event, node.InsertionIndex) = (null, node, timedEvent, scheduled++);
        ScheduleQ.UpdatePriority(node, new DateTime(Math.Max(TicksAt(seconds), Now.Ticks)), ((int)timedEvent.Moment << 20) + rank);
    }

    /// <summary>Takes an event back, if it is pending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cancel(TimedEvent timedEvent)
    {
        if (timedEvent.Node is not null)
        {
            Park(timedEvent.Node);
            timedEvent.Node = null;
        }
    }

    public override void Step()
    {
        var node = underWay = ScheduleQ.First;
        var timedEvent = (TimedEvent)node.Event;
        (Now, Seconds, timedEvent.Node) = (node.PrimaryPriority, timedEvent.Seconds, null);
        timedEvent.Process();
        Park(underWay);
        underWay = null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long TicksAt(double seconds) => slotStartTicks + Tick(seconds);

    /// <summary>The instant in a slot at which a time falls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Tick(double seconds) => double.ConvertToIntegerNative<long>(seconds * ticksPerSecond + 0.5);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Park(EventQueueNode? node)
    {
        if (node is not null)
        {
            // Ahead of those parked before, so that it sinks no further than it must.
            ScheduleQ.UpdatePriority(node, DateTime.MaxValue, -parkedCount);
            parked[parkedCount++] = new Parked(node);
        }
    }

    // A struct, because storing in an array of a class checks the type each time.
    private readonly record struct Parked(EventQueueNode Node);
}

/// <summary>A SimSharp event that can be scheduled again once it has happened.</summary>
internal sealed class TimedEvent(EventClock clock, Moment moment, Action<double> happen) : Event(clock)
{
    public Moment Moment => moment;

    public double Seconds { get; set; }

    /// <summary>Its place in the queue while it is pending.</summary>
    public EventQueueNode? Node { get; set; }

    public bool IsPending => Node is not null;

    public override void Process() => happen(Seconds);
}
