using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>
/// The CPU of a device with tasks. When its window opens, it reserves the tasks that are placed with it and then the oldest bits. It takes
/// new tasks while it has time to spare, and works through them in order. Its work counts in bits at the device's cycles per bit.
/// </summary>
internal sealed class TaskCpu(Uplink uplink, int index, TaskQueue queue, PlacedTasks placed) : Cpu(uplink, index)
{
    private readonly Journal journal = uplink.Parts.Journal;
    private readonly bool stopsWhenDone = uplink.Parts.Network.Devices[index].StopsWhenDone;
    private readonly Queue<WorkTask> placedClaims = [];
    private int reservedTasks;
    private double reservedBits;
    private double reservedWork;
    private double leastRoom;
    private double drawsSince;

    // Since when it has worked on the present part, or has had none.
    private double partStart;
    private double partBits;

    public WorkTask? Current { get; private set; }

    public override double BitsLeft(double now) => reservedTasks > 0 ? Math.Max(0, reservedBits - BitsDoneBy(now)) : 0;

    /// <summary>What it has computed of the present task and has not booked yet.</summary>
    public double BitsDoneBy(double now) => IsBusy ? DoneBy(now) / Current!.Weight : 0;

    /// <summary>Says whether something waits for each task's end. The CPU must have caught up.</summary>
    public void ReportPromptly(bool isPrompt)
    {
        if ((isPrompt || IsWatched) != IsPrompt)
        {
            Unplan();
            IsPrompt = !IsPrompt;
            Plan();
        }
    }

    /// <summary>The newest task has just arrived.</summary>
    public void Offer(double now)
    {
        CatchUp(now);
        var room =
            Rate * (IsOpen ? Seconds - Elapsed(now) : WindowEnd - now) - (reservedTasks > 0 ? Math.Max(0, reservedWork - DoneBy(now)) : 0);
        if (!IsBooked || room <= leastRoom)
        {
            return;
        }

        var wasResting = IsOpen && !IsBusy;
        if (wasResting)
        {
            EndRest(Elapsed(now));
        }

        (reservedBits, reservedWork) = reservedTasks == 0 ? (0, 0) : (reservedBits, reservedWork);
        Parts.Backlogs.FreeBits[Index] -= Claim(queue.Reach(queue.Count - 1), room);
        if (wasResting)
        {
            Resume(now);
            drawsSince = stopsWhenDone ? Since : 0;
            NoteRunning();
        }

        if (IsOpen)
        {
            Flow.Run(Index, Watts, Start + drawsSince, PaidSeconds());
        }
    }

    /// <summary>Gives up a dropped task, once the work has been booked. What has been computed of it counts as finished.</summary>
    public void Withdraw(WorkTask task, double now)
    {
        if (IsBusy && Current == task)
        {
            EndPart(task, TimeAt(Since));
            SetAside();
        }

        reservedWork -= task.ReservedBits * task.Weight;
        (reservedBits, reservedTasks, task.ReservedBits) = (reservedBits - task.ReservedBits, reservedTasks - 1, 0);
        (stopsWhenDone ? Flow : null)?.Limit(Index, PaidSeconds());
        Resume(now);
    }

    protected override void Reserve(double hertz, double seconds)
    {
        var room = Rate * seconds;
        (reservedBits, reservedWork, leastRoom, queue.CpuPlace, IsPrompt) = (0, 0, Referee.Tolerance * room, 0, IsPrompt || IsWatched);
        for (var turn = placed.FirstWith(WorkTask.OwnCpu); turn is not null && room > leastRoom; turn = turn.Next)
        {
            queue.Reach(turn.Value);
            placedClaims.Enqueue(turn.Value);
            room -= Claim(turn.Value, room) * turn.Value.Weight;
        }

        for (var place = 0; room > leastRoom && place < queue.Count; place++)
        {
            var task = queue.Reach(place);
            if (task is { FreeBits: > 0, PlacedWith: WorkTask.Unplaced } && !(Device.OffloadsWholeTasks && task.AccessPoint >= 0))
            {
                room -= Claim(task, room) * task.Weight;
            }
        }

        Parts.Backlogs.FreeBits[Index] -= reservedBits;
    }

    protected override void Draw()
    {
        drawsSince = 0;
        Flow.Run(Index, Watts, Start, PaidSeconds());
    }

    protected override void BookStretch()
    {
        if (reservedTasks > 0)
        {
            EndPart(Current!, End);
        }

        EndRest(Seconds);
        if (!stopsWhenDone)
        {
            Parts.Accounts.Stop(Flow, Index, Seconds, End);
        }
    }

    protected override void Release(double now)
    {
        if (placedClaims.Count > 0)
        {
            placedClaims.Clear();
        }

        for (var place = queue.CpuPlace; reservedTasks > 0; place++)
        {
            if (queue[place] is { ReservedBits: > 0 } task)
            {
                Parts.Backlogs.FreeBits[Index] += task.ReservedBits;
                (task.FreeBits, task.ReservedBits, reservedTasks) = (task.BitsAtDevice, 0, reservedTasks - 1);
            }
        }

        if (now < Parts.Network.Timing.SlotSeconds)
        {
            queue.Tidy(isAtRest: false);
        }
    }

    protected override void TakeNext()
    {
        while (placedClaims.Count > 0 && placedClaims.Peek().ReservedBits == 0)
        {
            placedClaims.Dequeue();
        }

        for (partStart = Since; reservedTasks > 0; queue.CpuPlace++)
        {
            if ((placedClaims.Count > 0 ? placedClaims.Peek() : queue[queue.CpuPlace]) is { ReservedBits: > 0 } task)
            {
                Current = task;
                Begin(task.ReservedBits * task.Weight, task.CrumbBits * task.Weight);
                return;
            }
        }

        NoteRunning();
    }

    protected override void Worked(double amount, double from, double to)
    {
        reservedWork -= amount;
        Book(amount / Current!.Weight);
    }

    protected override void Finished(double now)
    {
        // Rounding leaves a crumb of a task whose bits weigh more or less than the device's.
        Book(Current!.ReservedBits);
        reservedTasks--;
        Current.LeaveTurnIfGone();
        EndPart(Current, now);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Claim(WorkTask task, double room)
    {
        var bits =
            Device.OffloadsWholeTasks || task.FreeBits * task.Weight <= room + task.CrumbBits * task.Weight
                ? task.FreeBits
                : room / task.Weight;
        (task.ReservedBits, task.FreeBits) = (bits, task.FreeBits - bits);
        (reservedBits, reservedWork, reservedTasks) = (reservedBits + bits, reservedWork + bits * task.Weight, reservedTasks + 1);
        return bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Book(double bits) =>
        (Current!.ReservedBits, reservedBits, partBits) = (Current.ReservedBits - bits, reservedBits - bits, partBits + bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PaidSeconds() => stopsWhenDone ? double.MinNative(Since + reservedWork / Rate, Seconds) - drawsSince : Seconds;

    private void EndPart(WorkTask task, double now)
    {
        if (partBits > 0)
        {
            task.IsBegunLocally = true;
            journal.Computed(Index, partBits);
            journal.Events?.Add(Stretch(Since, partBits) with { Task = task.Id });
            Parts.Tasks.NoteResult(task, partBits, now);
        }

        (partStart, partBits) = (Since, 0);
    }

    private PhaseRecord Stretch(double until, double bits) =>
        new(Phase.Compute, TimeAt(partStart), TimeAt(until), null, Index, bits, Watts * (until - partStart));

    /// <summary>Books the time since it last had a task.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndRest(double elapsed)
    {
        if (stopsWhenDone)
        {
            Parts.Accounts.Stop(Flow, Index, partStart - drawsSince, TimeAt(elapsed));
        }
        else if (partStart < elapsed)
        {
            journal.Wasted(Watts * (elapsed - partStart));
            journal.Events?.Add(Stretch(elapsed, bits: 0));
        }
    }
}
