namespace Wpmec.Sim.Kernel;

/// <summary>A device that works on whole tasks in continuous time: its queue, its CPU, its radio, and the dropping of tasks.</summary>
internal sealed class TaskDevice
{
    private readonly RunState state;
    private readonly TaskLedger ledger;
    private readonly EdgeServer[] servers;
    private readonly TaskQueue queue;
    private readonly TaskCpu cpu;

    // The tasks that may still meet their deadline, wherever they are; oldest first.
    private readonly Queue<(long ArrivalSlot, WorkTask Task)>? timed;

    // Those that have left it, to be used again. New tasks arrive after the slot's end has cleared them from the queue too.
    private WorkTask? spare;
    private int chosen;

    public TaskDevice(int index, Uplink uplink, TaskLedger ledger)
    {
        (Index, state, servers, this.ledger) = (index, uplink.State, uplink.Servers, ledger);
        Device = state.Network.Devices[index];
        state.View.Tasks[index] = queue = new TaskQueue(state);
        cpu = new TaskCpu(state, index, queue, ledger, uplink.Batteries);
        Upload = new TaskUpload(uplink, index, queue);
        timed = double.IsFinite(Device.DeadlineSeconds) ? new() : null;
    }

    public int Index { get; }

    public Device Device { get; }

    public TaskUpload Upload { get; }

    public void Accept(double bits)
    {
        var task = spare ?? new WorkTask();
        spare = task.NextSpare;
        ledger.Open(task, Index, bits);
        queue.Add(task);
        timed?.Enqueue((task.ArrivalSlot, task));
    }

    public void StartComputing(double hertz, double now) => cpu.Start(hertz, now);

    /// <summary>The scheduler's next drop. The queue is still the one that it saw, but a deadline may have taken the task since.</summary>
    public void DropOldest(double now)
    {
        if (chosen < queue.Count && queue.Reach(chosen++) is { IsOpen: true } task)
        {
            Drop(task, now, isChosen: true);
        }
    }

    /// <summary>Drops what is left of the tasks that arrived by a slot, unless it finishes within the grace.</summary>
    public void Expire(double arrivalSlot, double now, double graceSeconds)
    {
        while (timed!.TryPeek(out var oldest) && (oldest.ArrivalSlot <= arrivalSlot || !oldest.Task.IsOpen))
        {
            var task = timed.Dequeue().Task;
            if (task.IsOpen)
            {
                cpu.CatchUp(now, task, graceSeconds);
                Upload.CatchUp(now, task, graceSeconds);
                for (EdgeJob? job = task.FirstJob, next; job is not null; job = next)
                {
                    next = job.NextOfTask;
                    servers[job.AccessPoint].FinishIfNear(job, now, graceSeconds);
                }
            }

            if (task.IsOpen)
            {
                Drop(task, now, isChosen: false);
            }

            (task.NextSpare, spare) = (spare, task);
        }
    }

    public void EndSlot(double now)
    {
        cpu.EndSlot(now);
        queue.Tidy();
        chosen = 0;

        // Rounding must not leave a crumb in the backlog of an empty queue.
        state.View.Backlog[Index] = queue.Count == 0 ? 0 : Math.Max(0, state.View.Backlog[Index]);
    }

    private void Drop(WorkTask task, double now, bool isChosen)
    {
        cpu.Interrupt(task);
        Span<double> bits = stackalloc double[TaskLedger.Places];
        bits.Clear();
        var placeOfFree =
            Upload.Current == task || task.SentBits > 0 ? DropPlace.Radio
            : Device.OffloadsWholeTasks && task.IsBegunLocally ? DropPlace.Cpu
            : DropPlace.Device;
        bits[(int)DropPlace.Cpu] = task.ReservedBits;
        bits[(int)DropPlace.Radio] = task.SentBits;
        bits[(int)placeOfFree] += task.FreeBits;
        var (atDevice, away) = (task.FreeBits + task.ReservedBits, task.SentBits);
        for (var job = task.FirstJob; job is not null; job = job.NextOfTask)
        {
            bits[(int)(job.IsAtServer ? DropPlace.Edge : DropPlace.Download)] += job.Bits;
            away += job.Bits;
            servers[job.AccessPoint].Withdraw(job, now);
        }

        (task.FreeBits, task.ReservedBits, task.SentBits, task.FirstJob) = (0, 0, 0, null);
        state.View.Backlog[Index] = Math.Max(0, state.View.Backlog[Index] - atDevice);
        state.InFlightBits[Index] = Math.Max(0, state.InFlightBits[Index] - away);
        state.Totals.DroppedAtDeviceBits += atDevice;
        state.Totals.DroppedBits += atDevice + away;
        state.View.Dropped[Index] += atDevice + away;
        ledger.NoteDrop(task, Index, now, bits, isChosen);
        Upload.PassOver(task, now);
    }
}
