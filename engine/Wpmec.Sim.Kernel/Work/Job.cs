using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>One upload, or one part of a task, on its route through a server and back.</summary>
internal sealed class Job
{
    public int AccessPoint { get; set; }

    public int Device { get; set; }

    public double Bits { get; set; }

    public double CyclesPerBit { get; set; }

    /// <summary>The server that is to run it: an access point's index, or <see cref="Cloud.Server"/>.</summary>
    public int Server { get; set; }

    /// <summary>The queue that the verdict counts it in. See <see cref="SlotReport.HeldBits"/>.</summary>
    public int Queue { get; set; }

    /// <summary>When its bits arrived, unless it is part of a task.</summary>
    public List<Batch> Batches { get; } = [];

    public WorkTask? Task { get; set; }

    public Job? NextOfTask { get; set; }

    /// <summary>Where it waits, if anywhere.</summary>
    public Station? Station { get; set; }

    /// <summary>What was left of it there when it was last booked: cycles at a server, bits on a link, seconds on its way.</summary>
    public double Remaining { get; set; }

    /// <summary>When that was, if it is being served.</summary>
    public double BookedAt { get; set; }

    /// <summary>Whether it has its turn at a shared station.</summary>
    public bool HasTurn { get; set; }

    /// <summary>While it runs there: its speed over the station's rate, the station's progress at which it ends, and its place in the heap.</summary>
    public double Speed { get; set; }

    public double EndsAt { get; set; }

    public int HeapPlace { get; set; } = -1;

    /// <summary>Its place among all the jobs that have come to its station.</summary>
    public long Order { get; set; }

    /// <summary>Its neighbours in its queue.</summary>
    public Job? Ahead { get; set; }

    public Job? Behind { get; set; }

    /// <summary>Those among the jobs of its device or its task, where these follow each other.</summary>
    public Job? AheadInGroup { get; set; }

    public Job? BehindInGroup { get; set; }
}

/// <summary>The two ends of every route. Jobs are used again, so that slots allocate nothing.</summary>
internal sealed class Jobs(EventClock clock, Journal journal, OpenTasks tasks) : IReceiver
{
    private Job? spare;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Job Create(int accessPoint, int device, double cyclesPerBit)
    {
        var job = spare ?? new Job();
        (spare, job.AccessPoint, job.Device, job.Bits) = (job.Behind, accessPoint, device, 0);
        (job.CyclesPerBit, job.Server, job.Queue) = (cyclesPerBit, accessPoint, accessPoint);
        return job;
    }

    /// <summary>A job's result has reached its device.</summary>
    public void Receive(Job job, double now)
    {
        var finishSlot = clock.InSlots(now);
        foreach (var batch in System.Runtime.InteropServices.CollectionsMarshal.AsSpan(job.Batches))
        {
            journal.Delays.Add(finishSlot - batch.ArrivalSlot, batch.Bits);
        }

        journal.Delivered(job.AccessPoint, job.Device, now, job.Bits);
        if (job.Server != job.AccessPoint)
        {
            journal.CameBack(job.Server == Cloud.Server, job.Bits);
        }

        if (job.Task is { } task)
        {
            task.Unlink(job);
            tasks.NoteResult(task, job.Bits, now);
        }

        Release(job);
    }

    public void Drop(Job job, double now)
    {
        job.Station!.Withdraw(job, now);
        journal.Released(job.Queue, job.Bits);
        Release(job);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Release(Job job)
    {
        job.Batches.Clear();
        (job.Task, job.Station, job.Behind, spare) = (null, null, spare, job);
    }
}
