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

    public Deadlines(DeviceParts parts, TaskDevice?[] devices, double seconds)
    {
        var slotSeconds = parts.Network.Timing.SlotSeconds;
        (this.parts, this.devices, graceSeconds) = (parts, devices, Referee.Tolerance * seconds);
        var isAtSlotEnd = Math.Abs(seconds - Math.Round(seconds / slotSeconds) * slotSeconds) <= graceSeconds;
        wholeSlots = isAtSlotEnd ? Math.Round(seconds / slotSeconds) - 1 : Math.Floor(seconds / slotSeconds);
        restSeconds = isAtSlotEnd ? slotSeconds : seconds - wholeSlots * slotSeconds;
        falls = new TimedEvent(parts.Clock, Moment.DeadlineFalls, Expire);
    }

    public void Watch(WorkTask task) => watched.Enqueue(new Entry(task, task.Id, task.ArrivalSlot));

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

        parts.Clock.At(restSeconds, falls);
    }

    private void Expire(double now)
    {
        for (var last = parts.Clock.Slot - wholeSlots; watched.TryPeek(out var entry) && entry.ArrivalSlot <= last; watched.Dequeue())
        {
            if (entry.IsOpen)
            {
                devices[entry.Task.Device]!.Drop(entry.Task, now, graceSeconds, isChosen: false);
            }
        }
    }

    /// <summary>A task that has ended may since have become another.</summary>
    private readonly record struct Entry(WorkTask Task, long Id, long ArrivalSlot)
    {
        public bool IsOpen => Task.Id == Id && Task.IsOpen;
    }
}
