namespace Wpmec.Plugins.Priced;

/// <summary>Finds w, the price of keeping a bit waiting for a slot, at which the network's latency comes out at the target.</summary>
internal sealed class WaitingPrice(Network network, double targetSlots)
{
    // Latency is never below one slot, and the last few bits to miss that would cost the most.
    public const double ShortestTargetSlots = 1.1;

    private const double Tiny = 1e-100;

    // Latency falls with about the cube root of w, so this gain makes it settle within one memory.
    private const double Gain = 3;

    private readonly double negligibleJoules =
        Tuning.Negligible * network.AccessPoints.Max(accessPoint => accessPoint.MaxWptWatts) * network.Timing.RadioSeconds;
    private double age;
    private double meanArrivedBits;
    private double meanBacklogBits;
    private double meanUnseenBitSlots;
    private double meanJoules;
    private double meanWorth;
    private double price = double.PositiveInfinity;

    /// <summary>The recent latency.</summary>
    private double usualSlots = 1;

    /// <summary>w for a queue that has waited, or will, for some slots. It rises steeply for a late one, whatever has been learnt.</summary>
    public Lanes For(Lanes slots)
    {
        var lateness = slots * (1 / (Tuning.Late * usualSlots));
        for (var power = 1; power < Tuning.LateSteepness; power *= 2)
        {
            lateness *= lateness;
        }

        return age > 0 ? (Lanes.One + lateness) * price : Lanes.Zero;
    }

    /// <param name="arrivedBits">What came to all devices.</param>
    /// <param name="backlogBits">What waits at them.</param>
    /// <param name="unseenBitSlots">The waiting before a first decision, which counts towards the target but cannot be shortened.</param>
    /// <param name="joules">What the access points spent.</param>
    /// <param name="worth">What the devices' spending was worth, which is the measure where energy comes from elsewhere.</param>
    public void Update(double arrivedBits, double backlogBits, double unseenBitSlots, double joules, double worth)
    {
        if (age == 0 && arrivedBits == 0)
        {
            return;
        }

        var memory = Tuning.MemoryAt(age++);
        meanArrivedBits += (arrivedBits - meanArrivedBits) / memory;
        meanBacklogBits += (backlogBits - meanBacklogBits) / memory;
        meanUnseenBitSlots += (unseenBitSlots - meanUnseenBitSlots) / memory;
        meanJoules += (joules - meanJoules) / memory;
        meanWorth += (worth - meanWorth) / memory;

        var wanted = Math.Max(ShortestTargetSlots * meanArrivedBits, targetSlots * meanArrivedBits - meanUnseenBitSlots);
        var usual = Math.Max(wanted, meanBacklogBits) + Tiny;
        usualSlots = Math.Max(1, meanBacklogBits / (meanArrivedBits + Tiny));

        // At the optimum, w is the energy that a bit less of backlog costs. So a limit on it is a limit on what speed may cost.
        var energy = Math.Max(meanJoules, meanWorth) + Tiny;
        var least = Tuning.LeastSavingPerSlot * (energy + Tuning.Negligible * negligibleJoules) / (meanArrivedBits + Tiny);
        var most = Tuning.MostElasticity * (energy + negligibleJoules) / usual;
        var change = (backlogBits - wanted) / usual * Gain / (memory + Gain * usualSlots);
        price = Math.Clamp(price * PriceScale.Factor(Splat(change))[0], Math.Min(least, most), most);
    }
}
