using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>Drops tasks when they fall due. One event serves all that it watches.</summary>
internal abstract class Deadlines
{
    private readonly TaskDevice?[] devices;
    private readonly TimedEvent falls;

    protected Deadlines(DeviceParts parts, TaskDevice?[] devices) =>
        (Parts, this.devices, falls) = (parts, devices, new TimedEvent(parts.Clock, Moment.DeadlineFalls, Expire));

    protected DeviceParts Parts { get; }

    public abstract void Watch(WorkTask task);

    /// <summary>Sets the event for the open task that falls due first, if that is in this slot.</summary>
    public void Plan()
    {
        if (TryPeek(out var first) && first.Slot <= Parts.Clock.Slot)
        {
            var seconds = first.Slot < Parts.Clock.Slot ? 0 : first.Seconds;
            if (!falls.IsPending || seconds < falls.Seconds)
            {
                Parts.Clock.Cancel(falls);
                Parts.Clock.At(seconds, falls);
            }
        }
    }

    /// <summary>Finds the open task that falls due first, and forgets those before it.</summary>
    protected abstract bool TryPeek(out Due first);

    private void Expire(double now)
    {
        var (slot, last) = ((double)Parts.Clock.Slot, now + Parts.Clock.InstantSeconds);
        while (TryPeek(out var due) && (due.Slot < slot || (due.Slot == slot && due.Seconds <= last)))
        {
            devices[due.Task.Device]!.Drop(due.Task, now, Referee.Tolerance * due.Task.DeadlineSeconds, DropCause.Deadline);
        }

        Plan();
    }

    /// <summary>A deadline in whole slots and a rest. One that is a multiple of the slot falls at a slot's end, and not at the next one's start.</summary>
    protected readonly struct Term
    {
        private readonly double wholeSlots;
        private readonly double restSeconds;
        private readonly double slotSeconds;
        private readonly double graceSeconds;

        public Term(double seconds, double slotSeconds)
        {
            (this.slotSeconds, graceSeconds) = (slotSeconds, Referee.Tolerance * seconds);
            var isAtSlotEnd = Math.Abs(seconds - Math.Round(seconds / slotSeconds) * slotSeconds) <= graceSeconds;
            wholeSlots = isAtSlotEnd ? Math.Round(seconds / slotSeconds) - 1 : Math.Floor(seconds / slotSeconds);
            restSeconds = isAtSlotEnd ? slotSeconds : seconds - wholeSlots * slotSeconds;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Due For(WorkTask task)
        {
            var seconds = task.Seconds + restSeconds;
            return seconds > slotSeconds + graceSeconds
                ? new Due(task, task.Order, task.Slot + wholeSlots + 1, seconds - slotSeconds)
                : new Due(task, task.Order, task.Slot + wholeSlots, double.MinNative(seconds, slotSeconds));
        }
    }

    /// <summary>It keeps the task's order, because a task that has ended may since have become another.</summary>
    protected readonly record struct Due(WorkTask Task, long Order, double Slot, double Seconds)
    {
        public bool IsOpen
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => Task.Order == Order && Task.IsOpen;
        }
    }
}

/// <summary>Tasks with one deadline fall due in the order of their arrival.</summary>
internal sealed class LikeDeadlines(DeviceParts parts, TaskDevice?[] devices, double seconds) : Deadlines(parts, devices)
{
    private readonly Term term = new(seconds, parts.Network.Timing.SlotSeconds);
    private Due[] ring = new Due[64];
    private uint head;
    private uint tail;

    public override void Watch(WorkTask task)
    {
        if (tail - head == (uint)ring.Length)
        {
            MakeRoom();
        }

        if ((At(tail++) = term.For(task)).Slot <= Parts.Clock.Slot)
        {
            Plan();
        }
    }

    protected override bool TryPeek(out Due first)
    {
        while (head != tail && !At(head).IsOpen)
        {
            head++;
        }

        first = At(head);
        return head != tail;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Due At(uint place) => ref ring[place & (uint)(ring.Length - 1)];

    /// <summary>Leaves out the tasks that have ended, which would pile up behind one that waits for a long deadline.</summary>
    private void MakeRoom()
    {
        var count = 0u;
        for (var place = head; place != tail; place++)
        {
            At(head + count) = At(place);
            count += At(place).IsOpen ? 1u : 0;
        }

        var kept = 2 * count > ring.Length ? new Due[2 * ring.Length] : ring;
        for (var place = head; place != head + count; place++)
        {
            kept[place & (uint)(kept.Length - 1)] = At(place);
        }

        (ring, tail) = (kept, head + count);
    }
}

/// <summary>Tasks with deadlines of their own wait in a heap.</summary>
internal sealed class OwnDeadlines(DeviceParts parts, TaskDevice?[] devices) : Deadlines(parts, devices)
{
    private PriorityQueue<Due, (double Slot, double Seconds, long Order)> heap = new();

    public override void Watch(WorkTask task)
    {
        if (heap.Count > 2 * Parts.Tasks.Count + 64)
        {
            heap = new(heap.UnorderedItems.Where(item => item.Element.IsOpen));
        }

        if (double.IsFinite(task.DeadlineSeconds))
        {
            var due = new Term(task.DeadlineSeconds, Parts.Network.Timing.SlotSeconds).For(task);
            heap.Enqueue(due, (due.Slot, due.Seconds, due.Order));
            if (due.Slot <= Parts.Clock.Slot)
            {
                Plan();
            }
        }
    }

    protected override bool TryPeek(out Due first)
    {
        while (heap.TryPeek(out first, out _) && !first.IsOpen)
        {
            heap.Dequeue();
        }

        return heap.Count > 0;
    }
}
