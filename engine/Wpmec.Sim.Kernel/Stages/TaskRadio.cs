namespace Wpmec.Sim.Kernel;

/// <summary>The radio of a device with tasks. It sends the tasks that are placed with the access point, and then the oldest bits that are not reserved.</summary>
internal sealed class TaskRadio : Radio
{
    private readonly TaskQueue queue;
    private readonly PlacedTasks placed;

    // Whether some of the present task has been sent in this window, and how it stood before that.
    private bool isUnderWay;
    private (double Bits, int AccessPoint) sentBefore;

    public TaskRadio(Uplink uplink, int index, TaskQueue queue, PlacedTasks placed)
        : base(uplink, index) => (this.queue, this.placed, IsPrompt) = (queue, placed, true);

    /// <summary>The task that is being sent.</summary>
    public WorkTask? Current { get; private set; }

    /// <summary>Ends the packet of a task that is about to be dropped, so that it counts, and its bits are not sent if it is lost.</summary>
    public void AbandonPacket(double now)
    {
        if (isUnderWay)
        {
            IsReceived(now);
        }
    }

    /// <summary>Goes on to the next task, once the present one has been dropped.</summary>
    public void PassOver(double now)
    {
        (Current, isUnderWay) = (null, false);
        SetAside();
        Resume(now);
    }

    /// <summary>The CPU may have freed older bits, or have taken the rest of the present task.</summary>
    public override void Retake(double now)
    {
        queue.RadioPlace = 0;
        if (isUnderWay && Current is { FreeBits: 0 })
        {
            Finished(now);
        }

        if (isUnderWay && FirstPlaced() is { } first && first != Current)
        {
            BreakOff(now);
        }

        base.Retake(now);
    }

    /// <summary>A task has just arrived.</summary>
    public void Offer(double now) => base.Retake(now);

    protected override void TakeNext()
    {
        if (!HasPower)
        {
            return;
        }

        if (isUnderWay && Current is { FreeBits: > 0 } begun)
        {
            Begin(begun.FreeBits, begun.CrumbBits);
            return;
        }

        if (FirstPlaced() is { } first)
        {
            queue.Reach(first);
            Take(first);
            return;
        }

        for (Current = null; queue.RadioPlace < queue.Count; queue.RadioPlace++)
        {
            var task = queue.Reach(queue.RadioPlace);
            var isBoundElsewhere = task.IsBegunLocally || (task.AccessPoint >= 0 && task.AccessPoint != Window.AccessPoint);
            if (
                task is { FreeBits: > 0, PlacedWith: WorkTask.Unplaced }
                && !(Device.OffloadsWholeTasks && isBoundElsewhere)
                && task.LostInWindow != WindowNumber
            )
            {
                Take(task);
                return;
            }
        }

        if (Device.StopsWhenDone)
        {
            TurnOff();
        }
    }

    protected override void Worked(double amount, double from, double to)
    {
        var task = Current!;
        (task.FreeBits, task.SentBits, task.AccessPoint) = (task.FreeBits - amount, task.SentBits + amount, Window.AccessPoint);
        Parts.Backlogs.FreeBits[Index] -= amount;
        isUnderWay = true;
        NoteSent(amount, to - from);
    }

    protected override void Finished(double now)
    {
        if (IsReceived(now))
        {
            HandOverPart(now);
            Parts.Alarm.Note(WakeCauses.Sent, now);
        }
    }

    protected override void WindowClosed(double now)
    {
        BreakOff(now);
        (Current, queue.RadioPlace) = (null, 0);
    }

    private WorkTask? FirstPlaced()
    {
        var turn = placed.FirstWith(Window.AccessPoint);
        while (turn is not null && (turn.Value.FreeBits == 0 || turn.Value.LostInWindow == WindowNumber))
        {
            turn = turn.Next;
        }

        return turn?.Value;
    }

    private void Take(WorkTask task)
    {
        (Current, sentBefore) = (task, (task.SentBits, task.AccessPoint));
        BeginPacket();
        Begin(task.FreeBits, task.CrumbBits);
    }

    /// <summary>What has been sent of the present task is a job of its own, unless the task must stay whole.</summary>
    private void BreakOff(double now)
    {
        if (isUnderWay && IsReceived(now) && !Device.OffloadsWholeTasks)
        {
            HandOverPart(now);
        }
    }

    /// <summary>Ends the present packet. The bits of a lost one wait for a later window.</summary>
    private bool IsReceived(double now)
    {
        var (task, lostBits) = (Current!, EndPacket(now));
        isUnderWay = false;
        if (lostBits > 0)
        {
            (task.FreeBits, task.LostInWindow) = (task.FreeBits + lostBits, WindowNumber);
            (task.SentBits, task.AccessPoint) = sentBefore;
            Parts.Backlogs.FreeBits[Index] += lostBits;
        }

        return lostBits == 0;
    }

    private void HandOverPart(double now)
    {
        var (task, job) = (Current!, Parts.Jobs.Create(Window.AccessPoint, Index, Current!.CyclesPerBit));
        (job.Bits, task.SentBits) = (task.SentBits, 0);
        task.Link(job);
        task.LeaveTurnIfGone();
        HandOver(job, now);
    }
}
