namespace Wpmec.Sim.Studies;

/// <summary>
/// The program gives the garbage collector a large nursery, because parallel jobs lose a tenth of their speed to a small one.
/// A lone job gains nothing from it, and would seem to grow until it had filled it; so it collects early.
/// </summary>
internal sealed class Nursery
{
    private const long LoneJobBytes = 8 << 20;

    private long nextCollection = LoneJobBytes;
    private long nextFullCollection = 8 * LoneJobBytes;

    public void CollectIfDue()
    {
        var allocated = GC.GetTotalAllocatedBytes();
        if (allocated < nextCollection)
        {
            return;
        }

        // The runtime never widens a collection that is asked for, and each young one leaves a nearly empty region behind.
        // Full ones reclaim those, at intervals in proportion to their cost.
        var isFull = allocated >= nextFullCollection;
        GC.Collect(isFull ? GC.MaxGeneration : 0, GCCollectionMode.Forced, blocking: true, compacting: true);
        nextCollection = allocated + LoneJobBytes;
        if (isFull)
        {
            nextFullCollection = allocated + 4 * (LoneJobBytes + GC.GetTotalMemory(forceFullCollection: false));
        }
    }
}
