using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>Watches the tasks of the devices that have one deadline. They fall due in the order of their arrival, so one event serves all.</summary>
internal sealed class Deadlines
{
    private readonly DeviceParts parts;
    private readonly TaskDevice?[] devices;
    private readonly Queue<Entry> watched = new();
    private readonly TimedEvent falls;
    private readonly double graceSeconds;
    private readonly double wholeSlots;
    private readonly double restSeconds;
    private readonly double slotSeconds;

    public Deadlines(DeviceParts parts, TaskDevice?[] devices, double seconds)
    {
        slotSeconds = parts.Network.Timing.SlotSeconds;
        (this.parts, this.devices, graceSeconds) = (parts, devices, Referee.Tolerance * seconds);
        var isAtSlotEnd = Math.Abs(seconds - Math.Round(seconds / slotSeconds) * slotSeconds) <= graceSeconds;
        wholeSlots = isAtSlotEnd ? Math.Round(seconds / slotSeconds) - 1 : Math.Floor(seconds / slotSeconds);
        restSeconds = isAtSlotEnd ? slotSeconds : seconds - wholeSlots * slotSeconds;
        falls = new TimedEvent(parts.Clock, Moment.DeadlineFalls, Expire);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Watch(WorkTask task)
    {
        var seconds = task.Seconds + restSeconds;
        var isInNext = seconds > slotSeconds + graceSeconds;
        var dueSlot = task.Slot + wholeSlots + (isInNext ? 1 : 0);
        watched.Enqueue(new Entry(task, task.Id, dueSlot, isInNext ? seconds - slotSeconds : double.MinNative(seconds, slotSeconds)));
        if (dueSlot <= parts.Clock.Slot)
        {
            Plan();
        }
    }

    public void BeginSlot()
    {
        // Tasks that have ended would pile up under a long deadline.
        for (var left = watched.Count > 2 * parts.Tasks.Count + 1000 ? watched.Count : 0; left > 0; left--)
        {
            if (watched.Dequeue() is { IsOpen: true } entry)
            {
                watched.Enqueue(entry);
            }
        }

        Plan();
    }

    private void Plan()
    {
        while (watched.TryPeek(out var entry) && !entry.IsOpen)
        {
            watched.Dequeue();
        }

        if (!falls.IsPending && watched.TryPeek(out var first) && first.DueSlot <= parts.Clock.Slot)
        {
            parts.Clock.At(first.DueSlot < parts.Clock.Slot ? 0 : first.DueSeconds, falls);
        }
    }

    private void Expire(double now)
    {
        var (slot, last) = (parts.Clock.Slot, now + parts.Clock.InstantSeconds);
        for (
            ;
            watched.TryPeek(out var entry) && (entry.DueSlot < slot || (entry.DueSlot == slot && entry.DueSeconds <= last));
            watched.Dequeue()
        )
        {
            if (entry.IsOpen)
            {
                devices[entry.Task.Device]!.Drop(entry.Task, now, graceSeconds, isChosen: false);
            }
        }

        Plan();
    }

    /// <summary>A task that has ended may since have become another.</summary>
    private readonly record struct Entry(WorkTask Task, long Id, double DueSlot, double DueSeconds)
    {
        public bool IsOpen => Task.Id == Id && Task.IsOpen;
    }
}
