using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>Counts tasks in and out. Those that have ended are used again, once the slot's end has cleared them from their queues.</summary>
internal sealed class OpenTasks(EventClock clock, Journal journal, Alarm alarm, double slotSeconds)
{
    /// <summary>About 200 MB of them. Unlike bits, tasks cannot be pooled without changing the results.</summary>
    public const int Most = 2_000_000;

    private WorkTask? spare;
    private WorkTask? firstEnded;
    private WorkTask? lastEnded;
    private long opened;

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WorkTask Open(int device, double bits, long slot, double seconds)
    {
        if (++Count > Most)
        {
            throw Overload();
        }

        var task = spare ?? new WorkTask();
        spare = task.NextSpare;
        task.Arrive(opened++, device, slot, seconds, bits);
        task.ArrivalSlot = seconds == 0 ? slot : slot + seconds / slotSeconds;
        journal.TaskArrived(device, slot > clock.Slot ? slotSeconds : seconds, bits);
        return task;
    }

    /// <summary>A part of a task has its result. A CPU may report late, so this need not be the task's latest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteResult(WorkTask task, double bits, double now)
    {
        var finishSlot = clock.InSlots(now);
        journal.Delays.Add(finishSlot - task.ArrivalSlot, bits);
        task.LastResultSlot = double.MaxNative(task.LastResultSlot, finishSlot);
        if (!task.IsOpen)
        {
            journal.TaskDone(task.Device, task.ArrivalSlot, task.LastResultSlot, task.Bits);
            alarm.Note(WakeCauses.Done, now);
            NoteEnd(task);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteEnd(WorkTask task)
    {
        Count--;
        (task.NextSpare, lastEnded) = (lastEnded, task);
        firstEnded ??= task;
    }

    public void EndSlot()
    {
        if (firstEnded is not null)
        {
            (firstEnded.NextSpare, spare, firstEnded, lastEnded) = (spare, lastEnded, null, null);
        }
    }

    private RunFailedException Overload() =>
        new(
            $"slot {clock.Slot}: more than {Most} tasks are waiting, the limit; "
                + "the system is overloaded, so give the devices a deadline, less load, or fewer slots"
        );
}
