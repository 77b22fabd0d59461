namespace Wpmec.Sim.Kernel;

/// <summary>Tells whether a run's energy, latency, throughput or drops over the measured slots are still those of its start-up.</summary>
internal sealed class Settling(long warmupSlots, long slots)
{
    private const int Blocks = 16;

    // A shift counts if it would change a conclusion, and stands clear of the noise.
    private const double MaterialShift = 0.2;
    private const double StandardErrors = 4;

    // A share of the tasks that ended. Any drop is a large shift from none.
    private const double NegligibleDrops = 0.001;

    // A share of a slot's arrivals, far above the rounding in the count of uploaded bits.
    private const double NegligibleBits = 0.001;

    private readonly Block[] blocks = new Block[Blocks];
    private readonly double blocksPerSlot = (double)Blocks / (slots - warmupSlots);
    private double inFlightBits;

    /// <summary>A run of fewer slots than blocks shows no shift; its stability is unclear instead.</summary>
    public bool HasSettled => Array.Exists(blocks, block => block.Slots == 0) || !(EnergyShifts || WorkShifts || DropsShift);

    // Hovering can cost a thousand times the rest, and would hide its start-up.
    private bool EnergyShifts =>
        Shifts(Means(block => block.AccessPointJoules))
        || Shifts(Means(block => block.AccessPointJoules - block.ChannelJoules))
        || Shifts(Means(block => block.DeviceJoules));

    // Saturated devices have no arrivals and no delay, so what they have waiting at the edge shifts no figure.
    private bool WorkShifts =>
        Shifts(Means(block => block.FinishedBits))
        || Shifts(Means(block => block.BacklogBits))
        || Means(block => block.ArrivedBits).Average() is > 0 and var arrived
            && Shifts(Means(block => block.BacklogBits + block.InFlightBits), NegligibleBits * arrived);

    // Drops are counted, so they are at least as noisy as a Poisson count, even where the later blocks have none.
    private bool DropsShift =>
        Shifts(
            Means(block => block.DroppedTasks),
            NegligibleDrops * Means(block => block.DroppedTasks + block.CompletedTasks).Average(),
            Means(block => block.DroppedTasks / block.Slots).Average()
        );

    public void EndSlot(long slot, in SlotTotals totals)
    {
        inFlightBits += totals.OffloadedBits - totals.DeliveredBits - (totals.DroppedBits - totals.DroppedAtDeviceBits);
        if (slot >= warmupSlots)
        {
            ref var block = ref blocks[(int)((slot - warmupSlots) * blocksPerSlot)];
            block.Slots++;
            block.AccessPointJoules += totals.AccessPointJoules;
            block.ChannelJoules += totals.ChannelJoules;
            block.DeviceJoules += totals.SpentJoules;
            block.ArrivedBits += totals.ArrivedBits;
            block.FinishedBits += totals.LocalBits + totals.DeliveredBits;
            block.BacklogBits += totals.BacklogBits;
            block.InFlightBits += inFlightBits;
            block.CompletedTasks += totals.CompletedTasks;
            block.DroppedTasks += totals.DroppedTasks;
        }
    }

    /// <summary>Compares the mean of all blocks with that of the later half, against the noise of the last three quarters.</summary>
    private static bool Shifts(double[] means, double leastShift = 0, double leastVariance = 0)
    {
        var late = means[(Blocks / 2)..];
        var variance =
            means[(Blocks / 4)..].Zip(means.Skip(Blocks / 4 + 1), (before, after) => (after - before) * (after - before)).Average() / 2;
        var shift = Math.Abs(means.Average() - late.Average());
        return shift > Math.Max(leastShift, MaterialShift * late.Average())
            && shift > StandardErrors * Math.Sqrt(Math.Max(leastVariance, variance) / Blocks);
    }

    private double[] Means(Func<Block, double> sum) => Array.ConvertAll(blocks, block => sum(block) / block.Slots);

    /// <summary>Sums over the slots of one block.</summary>
    private struct Block
    {
        public double Slots;
        public double AccessPointJoules;
        public double ChannelJoules;
        public double DeviceJoules;
        public double ArrivedBits;
        public double FinishedBits;
        public double BacklogBits;
        public double InFlightBits;
        public double CompletedTasks;
        public double DroppedTasks;
    }
}
