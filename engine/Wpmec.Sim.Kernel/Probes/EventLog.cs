// Otherwise each method that can log would clear room for a record on every call, even with the log off.
[module: System.Runtime.CompilerServices.SkipLocalsInit]

namespace Wpmec.Sim.Kernel;

internal enum Phase
{
    Decide,
    Wpt,
    Compute,
    Upload,
    Edge,
    Download,
    Result,
    Arrival,
    Battery,
    Done,
    Drop,
    Ambient,
    Idle,
    Channel,
    Receive,
    LostHarvest,
    LostPacket,
    Off,
    Backhaul,

    /// <summary>A job or its result waits out a backhaul's latency.</summary>
    Transit,
    Cloud,

    /// <summary>The channel's controls cost power, as flying does.</summary>
    Control,
}

/// <summary>Where a dropped task's bits were. It begins as <see cref="TaskPlace"/> does.</summary>
internal enum DropPlace
{
    Device,
    Cpu,
    Radio,
    Edge,
    Download,
    Backhaul,
    Cloud,

    /// <summary>No deadline took these.</summary>
    Buffer,
    Scheduler,
}

/// <summary>
/// A stretch of one activity, or an instant, in seconds from the start of its slot. For a battery, the joules are its level.
/// </summary>
internal readonly record struct PhaseRecord(
    Phase Phase,
    double StartSeconds,
    double EndSeconds,
    int? AccessPoint = null,
    int? Device = null,
    double? Bits = null,
    double? Joules = null
)
{
    /// <summary>An upload's share of the band.</summary>
    public double? Share { get; init; }

    /// <summary>How long after its arrival a task ended.</summary>
    public double? AgeSeconds { get; init; }

    public DropPlace? Place { get; init; }

    /// <summary>The task, where the record is of one.</summary>
    public long? Task { get; init; }

    /// <summary>What woke the scheduler for a decision.</summary>
    public WakeCauses Causes { get; init; }
}

/// <summary>Hands on what happened in a range of slots, in order of starting time. Work that spans slots has a record in each.</summary>
internal sealed class EventLog(long firstSlot, long slotCount, Action<long, PhaseRecord> write)
{
    private readonly List<PhaseRecord> records = [];
    private long currentSlot;

    /// <summary>Returns whether the slot is in the range.</summary>
    public bool BeginSlot(long slot)
    {
        currentSlot = slot;
        return slot >= firstSlot && slot - firstSlot < slotCount;
    }

    public void Add(in PhaseRecord record) => records.Add(record);

    public void EndSlot()
    {
        foreach (var record in records.OrderBy(record => record.StartSeconds))
        {
            write(currentSlot, record);
        }

        records.Clear();
    }
}
