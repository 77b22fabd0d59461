using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The tasks with bits at one device, oldest first. Those that leave keep their places until it is tidied.</summary>
internal sealed class TaskQueue
{
    private Place[] ring = new Place[4];
    private int head;

    // The CPU and the radio work near the front, so only this many places can have been vacated in the middle.
    private int reached;

    public int Count { get; private set; }

    /// <summary>The place from which the CPU looks for its next task.</summary>
    public int CpuPlace { get; set; }

    public int RadioPlace { get; set; }

    public WorkTask this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => At(index).Task;
    }

    /// <summary>The task at a place, to be worked on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WorkTask Reach(int index)
    {
        reached = Math.Max(reached, index + 1);
        return At(index).Task;
    }

    /// <summary>Notes that a task may leave out of its turn.</summary>
    public void Reach(WorkTask task)
    {
        var (low, high) = (Math.Min(reached, Count), Count);
        while (low < high && this[low].Order <= task.Order)
        {
            var middle = (low + high) / 2;
            (low, high) = this[middle].Order <= task.Order ? (middle + 1, high) : (low, middle);
        }

        reached = Math.Max(reached, low);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(WorkTask task)
    {
        if (Count == ring.Length)
        {
            Grow();
        }

        At(Count++) = new Place(task);
    }

    /// <summary>Removes the tasks that have left.</summary>
    /// <param name="isAtRest">Whether no task is being worked on.</param>
    public void Tidy(bool isAtRest)
    {
        var vacant = reached;
        for (var k = reached - 1; k >= 0; k--)
        {
            if (this[k].BitsAtDevice > 0 && --vacant != k)
            {
                At(vacant) = At(k);
            }
        }

        while (vacant < Count && this[vacant].BitsAtDevice == 0)
        {
            vacant++;
        }

        (head, Count, reached) = ((head + vacant) & (ring.Length - 1), Count - vacant, isAtRest ? 0 : Math.Max(0, reached - vacant));
        (CpuPlace, RadioPlace) = (0, 0);
    }

    private void Grow() => (ring, head) = ([.. ring.AsSpan(head), .. ring.AsSpan(0, head), .. new Place[ring.Length]], 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Place At(int index) => ref ring[(head + index) & (ring.Length - 1)];

    // A struct, because storing in an array of a class checks the type each time.
    private readonly record struct Place(WorkTask Task);
}
