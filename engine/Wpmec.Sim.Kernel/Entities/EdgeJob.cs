namespace Wpmec.Sim.Kernel;

/// <summary>One upload on its way through the edge server and back. Finished jobs return to a pool, so that slots allocate nothing.</summary>
internal sealed class EdgeJob(int accessPoint, Stack<EdgeJob> pool)
{
    public int AccessPoint => accessPoint;

    public int Device { get; private set; }

    public double Bits { get; private set; }

    public List<Batch> Batches { get; } = [];

    /// <summary>What is left of the current stage: cycles at the server, then result bits.</summary>
    public double Remaining { get; set; }

    /// <summary>Its place among the results of its access point.</summary>
    public long ResultOrder { get; set; }

    public void Fill(int device, double bits)
    {
        (Device, Bits) = (device, bits);
        Batches.Clear();
    }

    /// <summary>An unused job of the same access point.</summary>
    public EdgeJob Next() => pool.TryPop(out var spare) ? spare : new EdgeJob(accessPoint, pool);

    public void Release() => pool.Push(this);
}
