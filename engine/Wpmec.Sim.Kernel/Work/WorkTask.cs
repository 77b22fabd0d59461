using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>What a task needs beside its size.</summary>
internal readonly record struct Demand(double CyclesPerBit, double DeadlineSeconds);

/// <summary>What arrived together at one device, and where its bits are.</summary>
internal sealed class WorkTask
{
    public const int OwnCpu = -1;
    public const int Unplaced = -2;

    /// <summary>Its place among the run's arrivals, which tells it from the tasks that this object has been before.</summary>
    public long Order { get; private set; }

    /// <summary>What schedulers call it. It differs from that only in a slot of the user's making.</summary>
    public long Id { get; set; }

    public int Device { get; private set; }

    /// <summary>The slot in which it arrives. The end of a slot counts as the start of the next.</summary>
    public long Slot { get; private set; }

    /// <summary>The time in that slot.</summary>
    public double Seconds { get; private set; }

    /// <summary>Both together, in slots since the start of the run.</summary>
    public double ArrivalSlot { get; set; }

    public double Bits { get; private set; }

    public double CyclesPerBit { get; private set; }

    /// <summary>Its cycles per bit over its device's. A CPU counts its work in the device's bits.</summary>
    public double Weight { get; set; }

    public double DeadlineSeconds { get; private set; }

    /// <summary>The access point with which it is placed, or <see cref="OwnCpu"/>, or <see cref="Unplaced"/>.</summary>
    public int PlacedWith { get; set; }

    /// <summary>The access point and the server with which it is placed, or else those of its latest job.</summary>
    public (int AccessPoint, int Server) Route { get; set; }

    /// <summary>Its turn among the placed tasks, while it has bits at the device.</summary>
    public LinkedListNode<WorkTask>? Turn { get; set; }

    /// <summary>Its speed at a server that leaves that to the scheduler.</summary>
    public double ServedHertz { get; set; }

    /// <summary>At the device, and not reserved by its CPU.</summary>
    public double FreeBits { get; set; }

    /// <summary>Reserved by the CPU for this slot, and not yet computed.</summary>
    public double ReservedBits { get; set; }

    /// <summary>Received by an access point, and not yet handed to its server.</summary>
    public double SentBits { get; set; }

    /// <summary>The first of its parts at edge servers and in downloads, which are linked.</summary>
    public Job? FirstJob { get; set; }

    /// <summary>When its latest result came or it was dropped, in slots since the start of the run.</summary>
    public double EndSlot { get; set; }

    public bool IsDropped { get; set; }

    /// <summary>The access point to which some of it was last sent, or -1.</summary>
    public int AccessPoint { get; set; }

    public bool IsBegunLocally { get; set; }

    /// <summary>The number of its device's upload window in which a packet of it was last lost, or 0.</summary>
    public long LostInWindow { get; set; }

    public double BitsAtDevice
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => FreeBits + ReservedBits;
    }

    /// <summary>Until it is completed or dropped.</summary>
    public bool IsOpen
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => FreeBits + ReservedBits + SentBits > 0 || FirstJob is not null;
    }

    /// <summary>The access point with which it is placed, or else that to which some of it was last sent, or null.</summary>
    public int? BoundTo =>
        PlacedWith >= 0 ? PlacedWith
        : AccessPoint >= 0 ? AccessPoint
        : null;

    /// <summary>A remainder this small is rounding, and goes with the work that left it.</summary>
    public double CrumbBits
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Referee.Tolerance * Bits;
    }

    /// <summary>Links the tasks that have ended, and those that wait to be used again.</summary>
    public WorkTask? NextSpare { get; set; }

    /// <summary>Makes a new or closed task one that has just arrived.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Arrive(long id, int device, long slot, double seconds, double bits, Demand demand)
    {
        (Order, Id, Device, Slot, Seconds, Bits, FreeBits) = (id, id, device, slot, seconds, bits, bits);
        (CyclesPerBit, DeadlineSeconds, Weight) = (demand.CyclesPerBit, demand.DeadlineSeconds, 1);
        (PlacedWith, Route, ServedHertz) = (Unplaced, (-1, -1), 0);
        (EndSlot, AccessPoint, IsBegunLocally, IsDropped, LostInWindow) = (0, -1, false, false, 0);
    }

    /// <summary>The server that goes with an access point.</summary>
    public int? ServerBehind(int? accessPoint) => accessPoint == Route.AccessPoint ? Route.Server : accessPoint;

    /// <summary>Gives up its turn, once it has no bits left at the device.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LeaveTurnIfGone()
    {
        if (Turn is { } turn && BitsAtDevice == 0)
        {
            turn.List!.Remove(turn);
            Turn = null;
        }
    }

    public void Link(Job job) => (job.Task, job.NextOfTask, FirstJob) = (this, FirstJob, job);

    public void Unlink(Job job)
    {
        if (FirstJob == job)
        {
            FirstJob = job.NextOfTask;
            return;
        }

        var before = FirstJob!;
        while (before.NextOfTask != job)
        {
            before = before.NextOfTask!;
        }

        before.NextOfTask = job.NextOfTask;
    }
}
