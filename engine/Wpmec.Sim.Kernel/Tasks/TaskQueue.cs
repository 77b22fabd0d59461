using System.Collections;
using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The tasks with bits at one device, oldest first. Those that leave in a slot keep their places until it ends.</summary>
internal sealed class TaskQueue(RunState state) : IReadOnlyList<WaitingTask>
{
    private WorkTask?[] ring = new WorkTask?[4];
    private int head;

    // The CPU and the radio work near the front, so only this many places can have been vacated in the middle.
    private int reached;

    public int Count { get; private set; }

    public WaitingTask this[int index] =>
        (uint)index < (uint)Count && At(index) is { } task
            ? new WaitingTask
            {
                Bits = task.FreeBits,
                AgeSeconds = (state.View.Index - task.ArrivalSlot) * state.Timing.SlotSeconds,
                IsBegunLocally = task.IsBegunLocally,
                AccessPoint = task.AccessPoint < 0 ? null : task.AccessPoint,
            }
            : throw new ArgumentOutOfRangeException(nameof(index), $"The device has {Count} waiting tasks.");

    /// <summary>The task at a place, to be worked on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WorkTask Reach(int index)
    {
        reached = Math.Max(reached, index + 1);
        return At(index)!;
    }

    public void Add(WorkTask task)
    {
        if (Count == ring.Length)
        {
            var larger = new WorkTask?[2 * Count];
            for (var k = 0; k < Count; k++)
            {
                larger[k] = At(k);
            }

            (ring, head) = (larger, 0);
        }

        At(Count++) = task;
    }

    /// <summary>Removes the tasks that have left. Nothing may be reserved, and places change.</summary>
    public void Tidy()
    {
        var vacant = reached;
        for (var k = reached - 1; k >= 0; k--)
        {
            if (At(k)!.FreeBits > 0 && --vacant != k)
            {
                At(vacant) = At(k);
            }
        }

        for (reached = 0; Count > 0 && (vacant > 0 || At(0)!.FreeBits == 0); vacant--)
        {
            At(0) = null;
            (head, Count) = ((head + 1) & (ring.Length - 1), Count - 1);
        }
    }

    public IEnumerator<WaitingTask> GetEnumerator()
    {
        for (var k = 0; k < Count; k++)
        {
            yield return this[k];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref WorkTask? At(int index) => ref ring[(head + index) & (ring.Length - 1)];
}
