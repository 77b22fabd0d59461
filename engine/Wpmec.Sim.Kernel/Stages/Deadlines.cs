using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>Watches the tasks of the devices that have one deadline. They fall due in the order of their arrival, so one event serves all.</summary>
internal sealed class Deadlines
{
    private readonly DeviceParts parts;
    private readonly TaskDevice?[] devices;
    private readonly TimedEvent falls;
    private readonly double graceSeconds;
    private readonly double wholeSlots;
    private readonly double restSeconds;
    private readonly double slotSeconds;
    private Entry[] ring = new Entry[64];
    private uint head;
    private uint tail;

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
        if (tail - head == (uint)ring.Length)
        {
            MakeRoom();
        }

        var seconds = task.Seconds + restSeconds;
        var isInNext = seconds > slotSeconds + graceSeconds;
        ref var entry = ref At(tail++);
        (entry.Task, entry.Id, entry.DueSlot) = (task, task.Id, task.Slot + wholeSlots + (isInNext ? 1 : 0));
        entry.DueSeconds = isInNext ? seconds - slotSeconds : double.MinNative(seconds, slotSeconds);
        if (entry.DueSlot <= parts.Clock.Slot)
        {
            Plan();
        }
    }

    /// <summary>Sets the event for the oldest open task, if that falls due in this slot.</summary>
    public void Plan()
    {
        while (head != tail && !At(head).IsOpen)
        {
            head++;
        }

        if (head != tail && !falls.IsPending && At(head).DueSlot <= parts.Clock.Slot)
        {
            parts.Clock.At(At(head).DueSlot < parts.Clock.Slot ? 0 : At(head).DueSeconds, falls);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Entry At(uint place) => ref ring[place & (uint)(ring.Length - 1)];

    /// <summary>Leaves out the tasks that have ended, which would pile up behind one that waits for a long deadline.</summary>
    private void MakeRoom()
    {
        var count = 0u;
        for (var place = head; place != tail; place++)
        {
            At(head + count) = At(place);
            count += At(place).IsOpen ? 1u : 0;
        }

        var kept = 2 * count > ring.Length ? new Entry[2 * ring.Length] : ring;
        for (var place = head; place != head + count; place++)
        {
            kept[place & (uint)(kept.Length - 1)] = At(place);
        }

        (ring, tail) = (kept, head + count);
    }

    private void Expire(double now)
    {
        var (slot, last) = ((double)parts.Clock.Slot, now + parts.Clock.InstantSeconds);
        for (; head != tail; head++)
        {
            ref var entry = ref At(head);
            if (entry.DueSlot > slot || (entry.DueSlot == slot && entry.DueSeconds > last))
            {
                break;
            }

            if (entry.IsOpen)
            {
                devices[entry.Task.Device]!.Drop(entry.Task, now, graceSeconds, isChosen: false);
            }
        }

        Plan();
    }

    private struct Entry
    {
        public WorkTask Task;

        /// <summary>A task that has ended may since have become another.</summary>
        public long Id;
        public double DueSlot;
        public double DueSeconds;

        public readonly bool IsOpen
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => Task.Id == Id && Task.IsOpen;
        }
    }
}
