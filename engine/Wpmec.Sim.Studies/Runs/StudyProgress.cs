namespace Wpmec.Sim.Studies;

/// <summary>How far some work has come. Workers add to it, and a display reads it when it likes.</summary>
internal sealed class StudyProgress
{
    private long workDone;
    private long workTotal;
    private int itemsDone;

    /// <summary>Counts the stages, so that a display knows when to restart its clock.</summary>
    public int Stage { get; private set; }

    /// <summary>What is being counted, such as "runs".</summary>
    public string Items { get; private set; } = "";

    public int ItemsTotal { get; private set; }

    public int ItemsDone => Volatile.Read(ref itemsDone);

    public double Share => workTotal > 0 ? Math.Min(1, (double)Volatile.Read(ref workDone) / workTotal) : 0;

    public void Begin(string items, int count, long work)
    {
        (Items, ItemsTotal, workTotal, itemsDone, workDone) = (items, count, work, 0, 0);
        Stage++;
    }

    public void AddWork(long work) => Interlocked.Add(ref workDone, work);

    public void AddItem() => Interlocked.Increment(ref itemsDone);
}
