namespace Wpmec.Sim.Pricing;

/// <summary>
/// Climbs toward the prices at which, on average, every device finishes its load and spends what it harvests.
/// Each step takes one sample of the gains and changes every price by a factor, so prices of any size move alike.
/// </summary>
/// <param name="network">The system.</param>
/// <param name="lowest">The least joule price, as a multiple of <see cref="SoloJoulePrices"/>.</param>
/// <param name="highest">The greatest, likewise.</param>
internal sealed class PriceAscent(Network network, double lowest, double highest)
{
    private const double LeastShare = 1e-12;

    private readonly PricedSlot slot = new(network);
    private readonly double[] meanTurnover = Padded(network.Devices.Count);
    private readonly double[] meanShare = Padded(network.Devices.Count);
    private readonly double[] bestShare = Padded(network.Devices.Count);
    private readonly double[] harvestedWatts = Padded(network.Devices.Count);
    private long steps;
    private long observations;

    /// <summary>x, per device.</summary>
    public double[] BitPrices { get; } = Padded(network.Devices.Count);

    /// <summary>y, per device.</summary>
    public double[] JoulePrices { get; } = Padded(network.Devices.Count);

    /// <summary>
    /// What a joule at each device would cost if WPT served it alone, on an average channel. It gives the prices their scale.
    /// </summary>
    public double[] SoloJoulePrices { get; } = Padded(network.Devices.Count);

    /// <summary>What each device has lately spent per slot at these prices.</summary>
    public double[] MeanSpentJoules { get; } = Padded(network.Devices.Count);

    /// <summary>Learns the scale of the prices from a sample, laid out as for <see cref="PricedSlot.Minimise"/>.</summary>
    public void Observe(ReadOnlySpan<double> gains)
    {
        var (devices, accessPoints) = (network.Devices.Count, network.AccessPoints.Count);
        Array.Clear(bestShare);
        for (var index = 0; index < accessPoints; index++)
        {
            var watts = network.AccessPoints[index].MaxWptWatts;
            Physics.HarvestedWatts(network, watts, gains.Slice((accessPoints + index) * devices, devices), harvestedWatts);
            for (var i = 0; i < devices && watts > 0; i += Width)
            {
                Store(bestShare, i, Max(Load(bestShare, i), Load(harvestedWatts, i) / watts));
            }
        }

        var memory = 1.0 / Math.Min(++observations, 64);
        for (var i = 0; i < devices; i += Width)
        {
            var share = Load(meanShare, i) + (Load(bestShare, i) - Load(meanShare, i)) * memory;
            Store(meanShare, i, share);
            Store(SoloJoulePrices, i, Lanes.One / Max(share, Splat(LeastShare)));
        }
    }

    /// <summary>Gives a device its first prices, at which its CPU alone would just carry a load.</summary>
    public void Start(int index, double bitsPerSlot)
    {
        var (device, seconds) = (network.Devices[index], network.Timing.ComputeSeconds);
        MeanSpentJoules[index] = Physics.CpuJoules(device, bitsPerSlot * device.CyclesPerBit / seconds, seconds);
        JoulePrices[index] = SoloJoulePrices[index] / network.Devices.Count;
        BitPrices[index] = JoulePrices[index] * 3 * MeanSpentJoules[index] / bitsPerSlot;
    }

    /// <param name="gains">A sample.</param>
    /// <param name="load">The bits that each device is to finish per slot. One with a load needs to have been started.</param>
    /// <param name="saving">The joules that each is to put by per slot.</param>
    /// <param name="rates">Per device, the relative change of a price whose balance is out by its whole size.</param>
    public void Step(ReadOnlySpan<double> gains, double[] load, double[] saving, double[] rates)
    {
        slot.Minimise(BitPrices, JoulePrices, gains);
        var leastMemory = Splat(1.0 / (1 + ++steps));
        var tiny = Splat(1e-100);
        for (var i = 0; i < BitPrices.Length; i += Width)
        {
            var (spent, harvested, rate) = (Load(slot.SpentJoules, i), Load(slot.HarvestedJoules, i), Load(rates, i));
            var memory = Max(leastMemory, rate * 0.25);
            var meanSpent = Load(MeanSpentJoules, i) + (spent - Load(MeanSpentJoules, i)) * memory;
            var turnover = Load(meanTurnover, i) + (spent + harvested - Load(meanTurnover, i)) * memory;
            Store(MeanSpentJoules, i, meanSpent);
            Store(meanTurnover, i, turnover);

            var energyChange = (spent + Load(saving, i) - harvested) / (turnover + tiny) * rate;
            var bitChange = (Load(load, i) - Load(slot.Bits, i)) / (Load(load, i) + tiny) * rate;

            // Both prices move with the energy balance, so that their ratio, which sets the CPU's speed, answers to the bits alone.
            // Where no price brings enough energy, the ratio gives way instead: spending in bursts would finish even less.
            var (y, ceiling) = (Load(JoulePrices, i), Load(SoloJoulePrices, i) * highest);
            var nextY = Min(Max(y * Factor(energyChange), Load(SoloJoulePrices, i) * lowest), ceiling);
            var x =
                Load(BitPrices, i) * Factor(Where(Above(y, ceiling * 0.5), bitChange * 0.1 - energyChange, bitChange)) * nextY / (y + tiny);
            Store(BitPrices, i, Only(Positive(y), Min(Max(x, tiny), ceiling)));
            Store(JoulePrices, i, Only(Positive(y), nextY));
        }
    }

    /// <summary>Nearly e^change for a small change, and within a factor of 3 for any.</summary>
    public static Lanes Factor(Lanes change)
    {
        var half = Min(Max(change, Splat(-1)), Lanes.One) * 0.5;
        return (Lanes.One + half) / (Lanes.One - half);
    }
}
