using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

internal enum DropCause
{
    Deadline,
    Buffer,
    Scheduler,
}

/// <summary>A device that works on tasks in continuous time: its queue, its CPU and its radio.</summary>
internal sealed class TaskDevice
{
    private readonly DeviceParts parts;
    private readonly int index;
    private readonly Device device;
    private readonly TaskQueue queue = new();
    private readonly PlacedTasks placed = new();
    private readonly TaskRadio radio;
    private readonly TaskBuffer? buffer;

    public TaskDevice(Uplink uplink, int index)
    {
        (parts, this.index, device) = (uplink.Parts, index, uplink.Parts.Network.Devices[index]);
        uplink.Cpus[index] = Cpu = new TaskCpu(uplink, index, queue, placed);
        uplink.Radios[index] = radio = new TaskRadio(uplink, index, queue, placed);
        View = new TaskView(parts, queue, Cpu, radio);
        buffer = device.HasBuffer ? new TaskBuffer(this, device, queue, radio) : null;
        Usual = new Demand(device.CyclesPerBit, device.DeadlineSeconds);
    }

    public TaskCpu Cpu { get; }

    /// <summary>What a scheduler sees of its tasks.</summary>
    public TaskView View { get; }

    /// <summary>What a task needs unless it says otherwise.</summary>
    public Demand Usual { get; }

    public Deadlines? Deadlines { get; set; }

    public IEnumerable<WorkTask> Tasks =>
        Enumerable.Range(0, queue.Count).Select(place => queue[place]).Where(task => task.BitsAtDevice > 0);

    /// <summary>A task arrives at the end of the slot. Its bits join the backlog with those of all devices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AcceptAtEnd(double bits, Demand demand)
    {
        var task = Open(bits, demand, parts.Clock.Slot + 1, 0);
        if (buffer?.MakesRoomFor(task, parts.Network.Timing.SlotSeconds) != false)
        {
            Enqueue(task);
        }
    }

    /// <summary>A task arrives within the slot. An open CPU window has the first claim on it, and an open upload window takes the rest.</summary>
    public void AcceptNow(double bits, Demand demand, double now)
    {
        if (buffer is not null)
        {
            // A task that ends at this instant has left.
            Cpu.CatchUp(now);
            Cpu.FinishWithin(now, parts.Clock.InstantSeconds);
        }

        var task = Open(bits, demand, parts.Clock.Slot, now);
        var fits = buffer?.MakesRoomFor(task, now) != false;
        parts.Backlogs.FreeBits[index] += bits;
        if (fits)
        {
            Enqueue(task);
            Cpu.Offer(now);
            radio.Offer(now);
        }
    }

    /// <summary>Takes a task as it was seen at some time in the first slot.</summary>
    public WorkTask Restore(WaitingTask seen, double seenAt)
    {
        var (slotSeconds, arrival) = (parts.Network.Timing.SlotSeconds, seenAt - seen.AgeSeconds);
        var slot = Math.Floor(arrival / slotSeconds + 1e-9);
        var demand = new Demand(seen.CyclesPerBit, device.HasVariedTasks ? seen.DeadlineSeconds : device.DeadlineSeconds);
        var task = Open(seen.Bits > 0 ? seen.Bits : seen.SizeBits, demand, (long)slot, Math.Max(0, arrival - slot * slotSeconds));
        (task.Id, task.IsBegunLocally, task.AccessPoint) = (seen.Id, seen.IsBegunLocally, seen.IsBegun ? seen.AccessPoint ?? -1 : -1);
        (task.FreeBits, task.Route) = (seen.Bits, (seen.AccessPoint ?? -1, seen.Server ?? seen.AccessPoint ?? -1));
        if (seen.Bits > 0)
        {
            Enqueue(task);
        }

        if (seen is { Bits: > 0, Place: TaskPlace.Cpu or TaskPlace.Radio })
        {
            placed.MoveToBack(task, seen.Place == TaskPlace.Cpu ? WorkTask.OwnCpu : seen.AccessPoint!.Value, task.Route.Server);
        }

        return task;
    }

    /// <summary>Brings the view up to an instant within the slot.</summary>
    public void Show(double now)
    {
        // A task that ends at this instant has left.
        Cpu.CatchUp(now);
        Cpu.FinishWithin(now, parts.Clock.InstantSeconds);
        queue.Tidy(isAtRest: false);
        View.MoveTo(parts.Clock.Slot, now);
    }

    /// <summary>The bits that are neither computed nor sent.</summary>
    public double BacklogBits(double now) => parts.Backlogs.FreeBits[index] - radio.DoneBy(now) + Cpu.BitsLeft(now);

    /// <summary>The task at a place in the view, if there is one.</summary>
    public WorkTask? Pick(int place) => place < queue.Count ? queue.Reach(place) : null;

    /// <summary>
    /// Places tasks in turn, and lets the CPU and the radio choose afresh. A task that has meanwhile ended or begun elsewhere stays as it is.
    /// </summary>
    public void Place(ReadOnlySpan<Binding> bindings, double now)
    {
        Show(now);
        foreach (var (task, place, server) in bindings)
        {
            if (task.BitsAtDevice > 0 && View.MayBePlaced(task, place, server))
            {
                Reorder(bindings, now);
                return;
            }
        }
    }

    /// <summary>Drops what is left of a task, unless that ends within the grace.</summary>
    public void Drop(WorkTask task, double now, double graceSeconds, DropCause cause)
    {
        if (task.ReservedBits > 0)
        {
            Cpu.Advance(now);
            (Cpu.Current == task ? Cpu : null)?.FinishWithin(now, graceSeconds);
        }

        if (radio.Current == task)
        {
            radio.Advance(now);
            (radio.Current == task ? radio : null)?.FinishWithin(now, graceSeconds);
        }

        for (var job = task.FirstJob; job is not null; job = job.NextOfTask)
        {
            // A job that ends at one station may end at the next too.
            for (Station? tried = null; job.Station is { } station && station != tried; tried = station)
            {
                station.FinishWithin(job, now, graceSeconds);
            }
        }

        if (task.IsOpen)
        {
            Discard(task, now, cause);
        }
    }

    public void EndSlot()
    {
        Cpu.EndSlot();
        Rest();
    }

    /// <summary>Tidies up when no work is under way.</summary>
    public void Rest()
    {
        queue.Tidy(isAtRest: true);
        View.MoveTo(parts.Clock.Slot + 1, 0);
        buffer?.ForgetNewBits();

        // Rounding must not leave a crumb in the backlog of an empty queue.
        ref var free = ref parts.Backlogs.FreeBits[index];
        free = queue.Count == 0 ? 0 : double.MaxNative(free, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private WorkTask Open(double bits, Demand demand, long slot, double seconds)
    {
        var task = parts.Tasks.Open(index, bits, demand, slot, seconds);
        task.Weight = demand.CyclesPerBit == Usual.CyclesPerBit ? 1 : demand.CyclesPerBit / Usual.CyclesPerBit;
        return task;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enqueue(WorkTask task)
    {
        queue.Add(task);
        Deadlines?.Watch(task);
    }

    private void Reorder(ReadOnlySpan<Binding> bindings, double now)
    {
        var isSending = radio.IsOpen;
        (isSending ? radio : null)?.Pause(now);
        var isComputing = Cpu.Suspend(now);
        foreach (var (task, place, server) in bindings)
        {
            if (task.BitsAtDevice > 0 && View.MayBePlaced(task, place, server))
            {
                placed.MoveToBack(task, place, server);
            }
        }

        (isComputing ? Cpu : null)?.Reopen(now);
        (isSending ? radio : null)?.Retake(now);
    }

    /// <summary>The task counts at the place that held most of its bits.</summary>
    private void Discard(WorkTask task, double now, DropCause cause)
    {
        (radio.Current == task ? radio : null)?.AbandonPacket(now);
        var (free, reserved, away) = (task.FreeBits, task.ReservedBits, task.SentBits);
        (free + reserved > 0 ? queue : null)?.Reach(task);
        (reserved > 0 ? Cpu : null)?.Withdraw(task, now);
        var (place, most) =
            radio.Current == task || away > 0 ? (DropPlace.Radio, free + away)
            : device.OffloadsWholeTasks && task.IsBegunLocally ? (DropPlace.Cpu, free + reserved)
            : (DropPlace.Device, free);
        (place, most) = reserved > most ? (DropPlace.Cpu, reserved) : (place, most);
        if (task.FirstJob is not null)
        {
            (place, away) = DropJobs(task, now, place, most);
        }

        place = cause switch
        {
            DropCause.Scheduler => DropPlace.Scheduler,
            DropCause.Buffer => DropPlace.Buffer,
            _ => place,
        };
        (task.FreeBits, task.SentBits, task.FirstJob) = (0, 0, null);
        task.LeaveTurnIfGone();
        parts.Backlogs.FreeBits[index] -= free;
        parts.Journal.TaskDropped(index, task.Id, task.ArrivalSlot, now, free + reserved, away, place);
        parts.Tasks.NoteDrop(task, now);
        parts.Alarm.Note(cause == DropCause.Scheduler ? WakeCauses.None : WakeCauses.Drop, now);
        (radio.Current == task ? radio : null)?.PassOver(now);
        var isPlacing = task.PlacedWith == WorkTask.OwnCpu || placed.FirstWith(WorkTask.OwnCpu) is not null;
        if (reserved > 0 && (cause == DropCause.Buffer || isPlacing))
        {
            // The tasks that wait take the time that has come free.
            Reorder([], now);
        }
    }

    /// <summary>Returns the place that holds the most bits, given the best so far, and all the bits that had left the device.</summary>
    private (DropPlace Place, double AwayBits) DropJobs(WorkTask task, double now, DropPlace place, double most)
    {
        var away = task.SentBits;
        Span<double> bitsAt = stackalloc double[Journal.DropPlaces];
        bitsAt.Clear();
        for (var job = task.FirstJob; job is not null; job = job.NextOfTask)
        {
            (place, most) =
                (bitsAt[(int)job.Station!.Place] += job.Bits) is var bits && bits > most ? (job.Station.Place, bits) : (place, most);
            away += job.Bits;
            parts.Jobs.Drop(job, now);
        }

        return (place, away);
    }
}

/// <param name="Task">The task.</param>
/// <param name="Place">An access point, or <see cref="WorkTask.OwnCpu"/>.</param>
/// <param name="Server">The server behind that access point.</param>
internal readonly record struct Binding(WorkTask Task, int Place, int Server);
