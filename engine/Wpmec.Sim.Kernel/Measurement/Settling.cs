namespace Wpmec.Sim.Kernel;

/// <summary>Tells whether a run's energy and latency over the measured slots are still those of its start-up.</summary>
internal sealed class Settling(long warmupSlots, long slots)
{
    private const int Blocks = 16;

    // A shift counts if it would change a conclusion, and stands clear of the noise.
    private const double MaterialShift = 0.2;
    private const double StandardErrors = 4;

    private readonly double[] joules = new double[Blocks];
    private readonly double[] backlogBits = new double[Blocks];
    private readonly double[] counts = new double[Blocks];
    private readonly double blocksPerSlot = (double)Blocks / (slots - warmupSlots);

    /// <summary>A run of fewer slots than blocks shows no shift; its stability is unclear instead.</summary>
    public bool HasSettled => counts.Contains(0) || !(Shifts(joules) || Shifts(backlogBits));

    public void EndSlot(long slot, in SlotTotals totals)
    {
        if (slot >= warmupSlots)
        {
            var block = (int)((slot - warmupSlots) * blocksPerSlot);
            joules[block] += totals.AccessPointJoules;
            backlogBits[block] += totals.BacklogBits;
            counts[block]++;
        }
    }

    /// <summary>Compares the mean of all blocks with that of the later half, against the noise of the last three quarters.</summary>
    private bool Shifts(double[] sums)
    {
        var means = sums.Zip(counts, (sum, count) => sum / count).ToArray();
        var late = means[(Blocks / 2)..];
        var variance =
            means[(Blocks / 4)..].Zip(means.Skip(Blocks / 4 + 1), (before, after) => (after - before) * (after - before)).Average() / 2;
        var shift = Math.Abs(means.Average() - late.Average());
        return shift > MaterialShift * late.Average() && shift > StandardErrors * Math.Sqrt(variance / Blocks);
    }
}
