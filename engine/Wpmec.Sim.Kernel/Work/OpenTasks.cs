using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>Counts tasks in and out. Those that have ended are used again a slot later, when no queue holds them and all have seen them.</summary>
internal sealed class OpenTasks(EventClock clock, Journal journal, Alarm alarm, double slotSeconds)
{
    /// <summary>About 200 MB of them. Unlike bits, tasks cannot be pooled without changing the results.</summary>
    public const int Most = 2_000_000;

    private WorkTask? spare;
    private WorkTask? firstEnded;
    private WorkTask? lastEnded;
    private (WorkTask? First, WorkTask? Last) endedBefore;
    private long opened;

    public int Count { get; private set; }

    /// <summary>How many have arrived.</summary>
    public long Opened => opened;

    /// <summary>The open ones. It is kept only once a decision has named a task.</summary>
    public Dictionary<long, WorkTask>? ById { get; set; }

    /// <summary>The task that was last reported as ended in this slot. The earlier ones follow from it.</summary>
    public WorkTask? LastEnded => lastEnded;

    /// <summary>The same for the slot before.</summary>
    public WorkTask? LastEndedBefore => endedBefore.Last;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WorkTask Open(int device, double bits, Demand demand, long slot, double seconds)
    {
        if (++Count > Most)
        {
            throw Overload();
        }

        var task = spare ?? new WorkTask();
        spare = task.NextSpare;
        task.Arrive(opened++, device, slot, seconds, bits, demand);
        ById?.Add(task.Id, task);
        task.ArrivalSlot = seconds == 0 ? slot : slot + seconds / slotSeconds;
        journal.TaskArrived(device, task.Id, slot > clock.Slot ? slotSeconds : seconds, bits);
        return task;
    }

    /// <summary>Keeps the numbers of new tasks above that of one in a slot of the user's making.</summary>
    public void Reserve(long id) => opened = Math.Max(opened, id + 1);

    /// <summary>A part of a task has its result. A CPU may report late, so this need not be the task's latest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteResult(WorkTask task, double bits, double now)
    {
        var finishSlot = clock.InSlots(now);
        journal.Delays.Add(finishSlot - task.ArrivalSlot, bits);
        task.EndSlot = double.MaxNative(task.EndSlot, finishSlot);
        if (!task.IsOpen)
        {
            journal.TaskDone(task.Device, task.Id, task.ArrivalSlot, task.EndSlot, task.Bits);
            alarm.Note(WakeCauses.Done, now);
            NoteEnd(task);
        }
    }

    public void NoteDrop(WorkTask task, double now)
    {
        (task.IsDropped, task.EndSlot) = (true, clock.InSlots(now));
        NoteEnd(task);
    }

    public void EndSlot()
    {
        if (endedBefore.First is { } first)
        {
            (first.NextSpare, spare) = (spare, endedBefore.Last);
        }

        (endedBefore, firstEnded, lastEnded) = ((firstEnded, lastEnded), null, null);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteEnd(WorkTask task)
    {
        Count--;
        ById?.Remove(task.Id);
        (task.NextSpare, lastEnded) = (lastEnded, task);
        firstEnded ??= task;
    }

    private RunFailedException Overload() =>
        new(
            $"slot {clock.Slot}: more than {Most} tasks are waiting, the limit; "
                + "the system is overloaded, so give the devices a deadline, less load, or fewer slots"
        );
}
