using System.Collections;
using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>A device that works on tasks in continuous time: its queue, its CPU and its radio. As a list, it is what a scheduler sees.</summary>
internal sealed class TaskDevice : IReadOnlyList<WaitingTask>
{
    private readonly DeviceParts parts;
    private readonly int index;
    private readonly Device device;
    private readonly TaskQueue queue = new();
    private readonly TaskRadio radio;
    private (long Slot, double Seconds) shownAt;

    public TaskDevice(Uplink uplink, int index)
    {
        (parts, this.index, device) = (uplink.Parts, index, uplink.Parts.Network.Devices[index]);
        uplink.Cpus[index] = Cpu = new TaskCpu(uplink, index, queue);
        uplink.Radios[index] = radio = new TaskRadio(uplink, index, queue);
    }

    public TaskCpu Cpu { get; }

    public Deadlines? Deadlines { get; set; }

    public int Count => queue.Count;

    public WaitingTask this[int place] =>
        (uint)place < (uint)Count && queue[place] is var task
            ? Describe(
                task,
                Cpu.Current == task ? Cpu.DoneBy(shownAt.Seconds) : 0,
                radio.Current == task ? radio.DoneBy(shownAt.Seconds) : 0
            )
            : throw new ArgumentOutOfRangeException(nameof(place), $"The device has {Count} waiting tasks.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WorkTask Accept(double bits, long slot, double seconds = 0)
    {
        var task = parts.Tasks.Open(index, bits, slot, seconds);
        queue.Add(task);
        Deadlines?.Watch(task);
        return task;
    }

    /// <summary>A task arrives within the slot. An open CPU window has the first claim on it, and an open upload window takes the rest.</summary>
    public void AcceptNow(double bits, double now)
    {
        Accept(bits, parts.Clock.Slot, now);
        parts.Backlogs.FreeBits[index] += bits;
        Cpu.Offer(now);
        radio.Offer(now);
    }

    /// <summary>Takes a task as it was seen at some time in the first slot, and returns its bits.</summary>
    public double Restore(WaitingTask seen, double seenAt)
    {
        var (slotSeconds, arrival) = (parts.Network.Timing.SlotSeconds, seenAt - seen.AgeSeconds);
        var slot = Math.Floor(arrival / slotSeconds + 1e-9);
        var task = Accept(seen.Bits, (long)slot, Math.Max(0, arrival - slot * slotSeconds));
        (task.IsBegunLocally, task.AccessPoint) = (seen.IsBegunLocally, seen.AccessPoint ?? -1);
        return seen.Bits;
    }

    /// <summary>Brings the list up to an instant within the slot.</summary>
    public void Show(double now)
    {
        Cpu.CatchUp(now);
        queue.Tidy(isAtRest: false);
        shownAt = (parts.Clock.Slot, now);
    }

    /// <summary>The task at a place in the list, if there is one.</summary>
    public WorkTask? Pick(int place) => place < Count ? queue.Reach(place) : null;

    /// <summary>Drops what is left of a task, unless that ends within the grace.</summary>
    public void Drop(WorkTask task, double now, double graceSeconds, bool isChosen)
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
            Discard(task, now, isChosen);
        }
    }

    public void EndSlot()
    {
        Cpu.EndSlot();
        queue.Tidy(isAtRest: true);
        shownAt = (parts.Clock.Slot + 1, 0);

        // Rounding must not leave a crumb in the backlog of an empty queue.
        ref var free = ref parts.Backlogs.FreeBits[index];
        free = Count == 0 ? 0 : double.MaxNative(free, 0);
    }

    public IEnumerator<WaitingTask> GetEnumerator() => Enumerable.Range(0, Count).Select(place => this[place]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private WaitingTask Describe(WorkTask task, double computedBits, double sentBits) =>
        new()
        {
            Bits = task.BitsAtDevice - computedBits - sentBits,
            AgeSeconds = Math.Max(0, (shownAt.Slot - task.Slot) * parts.Network.Timing.SlotSeconds + (shownAt.Seconds - task.Seconds)),
            IsBegunLocally = task.IsBegunLocally || (Cpu.Current == task && Cpu.HasBegun(shownAt.Seconds)),
            AccessPoint =
                radio.Current == task && radio.HasBegun(shownAt.Seconds) ? radio.Window.AccessPoint
                : task.AccessPoint < 0 ? null
                : task.AccessPoint,
        };

    /// <summary>The task counts at the place that held most of its bits.</summary>
    private void Discard(WorkTask task, double now, bool isChosen)
    {
        (radio.Current == task ? radio : null)?.BreakOff(now);
        var (free, reserved, away) = (task.FreeBits, task.ReservedBits, task.SentBits);
        if (reserved > 0)
        {
            Cpu.Withdraw(task, now);
        }

        var (place, most) =
            radio.Current == task || away > 0 ? (DropPlace.Radio, free + away)
            : device.OffloadsWholeTasks && task.IsBegunLocally ? (DropPlace.Cpu, free + reserved)
            : (DropPlace.Device, free);
        (place, most) = reserved > most ? (DropPlace.Cpu, reserved) : (place, most);
        if (task.FirstJob is not null)
        {
            (place, away) = DropJobs(task, now, place, most);
        }

        (task.FreeBits, task.SentBits, task.FirstJob) = (0, 0, null);
        parts.Backlogs.FreeBits[index] -= free;
        parts.Journal.TaskDropped(index, task.ArrivalSlot, now, free + reserved, away, isChosen ? DropPlace.Scheduler : place);
        parts.Tasks.NoteDrop(task, now);
        parts.Alarm.Note(isChosen ? WakeCauses.None : WakeCauses.Drop, now);
        (radio.Current == task ? radio : null)?.PassOver(now);
    }

    /// <summary>Returns the place that holds the most bits, given the best so far, and all the bits that had left the device.</summary>
    private (DropPlace Place, double AwayBits) DropJobs(WorkTask task, double now, DropPlace place, double most)
    {
        var away = task.SentBits;
        Span<double> bitsAt = [0, 0, 0, 0, 0];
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
