namespace Wpmec.Sim.Studies;

/// <summary>
/// The program gives the garbage collector a large nursery, because parallel jobs lose a tenth of their speed to a small one.
/// A lone job gains nothing from it, and would seem to grow until it had filled it; so it collects early.
/// </summary>
internal sealed class Nursery
{
    private const long LoneJobBytes = 8 << 20;

    private long collectedAt;
    private long liveBytes;

    public void CollectIfDue()
    {
        if (GC.GetTotalAllocatedBytes() - collectedAt > LoneJobBytes)
        {
            // The runtime does not widen a collection that is asked for, so what outlives them would pile up.
            var isFull = GC.GetTotalMemory(forceFullCollection: false) > 2 * liveBytes + 2 * LoneJobBytes;
            GC.Collect(isFull ? GC.MaxGeneration : 0);
            liveBytes = isFull ? GC.GetTotalMemory(forceFullCollection: false) : liveBytes;
            collectedAt = GC.GetTotalAllocatedBytes();
        }
    }
}
