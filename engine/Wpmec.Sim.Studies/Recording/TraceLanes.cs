namespace Wpmec.Sim.Studies;

/// <summary>The lanes of one name in a Chrome trace. There are as many as there have been slices at once.</summary>
internal sealed class TraceLanes
{
    private readonly Func<int, int> open;
    private readonly PriorityQueue<int, decimal> busy = new();
    private readonly PriorityQueue<int, int> free = new();

    /// <param name="open">Makes the n-th lane, counted from 1, and returns its number.</param>
    public TraceLanes(Func<int, int> open)
    {
        (this.open, First) = (open, open(1));
        free.Enqueue(First, First);
    }

    public int First { get; }

    /// <summary>The first lane that is free. Slices must come in the order of their starts.</summary>
    public int Take(decimal start, decimal end)
    {
        while (busy.TryPeek(out var ended, out var until) && until <= start)
        {
            free.Enqueue(busy.Dequeue(), ended);
        }

        var lane = free.Count > 0 ? free.Dequeue() : open(busy.Count + 1);
        busy.Enqueue(lane, end);
        return lane;
    }
}
