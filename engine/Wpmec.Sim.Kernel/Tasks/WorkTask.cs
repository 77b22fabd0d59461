using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>What arrived together at one device, and where its bits are.</summary>
internal sealed class WorkTask(long arrivalSlot, double bits)
{
    /// <summary>In slots since the start of the run: the first slot whose decision sees it.</summary>
    public long ArrivalSlot { get; } = arrivalSlot;

    public double Bits { get; } = bits;

    /// <summary>At the device, and not reserved by its CPU.</summary>
    public double FreeBits { get; set; } = bits;

    /// <summary>Reserved by the CPU for this slot, and not yet computed.</summary>
    public double ReservedBits { get; set; }

    /// <summary>Received by an access point, and not yet handed to its server.</summary>
    public double SentBits { get; set; }

    /// <summary>The first of its parts at edge servers and in downloads, which are linked.</summary>
    public EdgeJob? FirstJob { get; set; }

    public double LastResultSlot { get; set; }

    /// <summary>The access point to which some of it was last sent, or -1.</summary>
    public int AccessPoint { get; set; } = -1;

    public bool IsBegunLocally { get; set; }

    /// <summary>Until it is completed or dropped.</summary>
    public bool IsOpen
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => FreeBits + ReservedBits + SentBits > 0 || FirstJob is not null;
    }

    /// <summary>A remainder this small is rounding, and goes with the work that left it.</summary>
    public double CrumbBits => RunState.Tolerance * Bits;

    public void Link(EdgeJob job) => (job.Task, job.NextOfTask, FirstJob) = (this, FirstJob, job);

    public void Unlink(EdgeJob job)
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
