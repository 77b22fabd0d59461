namespace Wpmec.Sim.Pricing;

/// <summary>
/// Climbs toward the prices at which, on average, every device finishes what arrives and spends what it harvests.
/// Each step takes one sample of the gains and changes every price by a factor, so prices of any size move alike.
/// </summary>
internal sealed class PriceAscent
{
    private readonly Network network;
    private readonly PricedSlot slot;
    private readonly double[] lowestJoulePrice;
    private readonly double[] highestJoulePrice;
    private readonly double[] meanTurnover;
    private long steps;

    /// <param name="network">The system.</param>
    /// <param name="firstGains">A sample, which sets the scale of the prices.</param>
    /// <param name="headroom">How far above that scale a price may rise.</param>
    public PriceAscent(Network network, ReadOnlySpan<double> firstGains, double headroom)
    {
        this.network = network;
        slot = new PricedSlot(network);
        var (devices, accessPoints) = (network.Devices.Count, network.AccessPoints.Count);
        (BitPrices, JoulePrices, meanTurnover) = (Padded(devices), Padded(devices), Padded(devices));
        (lowestJoulePrice, highestJoulePrice) = (Padded(devices), Padded(devices));

        // A joule at a device costs the access points about the inverse of its share of what they send.
        var shares = new double[devices];
        var watts = new double[devices];
        foreach (var (index, accessPoint) in network.AccessPoints.Index().Where(accessPoint => accessPoint.Item.MaxWptWatts > 0))
        {
            Physics.HarvestedWatts(network, accessPoint.MaxWptWatts, firstGains.Slice((accessPoints + index) * devices, devices), watts);
            shares = [.. shares.Zip(watts, (share, harvested) => Math.Max(share, harvested / accessPoint.MaxWptWatts))];
        }

        var typicalShare = shares.Where(share => share > 0).Order().ToList() is [_, ..] sorted ? sorted[sorted.Count / 2] : 1e-4;
        JoulePrices.AsSpan(0, devices).Fill(1 / (typicalShare * Math.Sqrt(devices * (1.0 + devices))));
        lowestJoulePrice.AsSpan().Fill(1e-4 * JoulePrices[0]);
        highestJoulePrice.AsSpan().Fill(headroom / typicalShare);
    }

    /// <summary>x, per device.</summary>
    public double[] BitPrices { get; }

    /// <summary>y, per device.</summary>
    public double[] JoulePrices { get; }

    /// <summary>Gives a device the bit price at which its CPU alone would just carry a load.</summary>
    public void Start(int index, double bitsPerSlot)
    {
        var device = network.Devices[index];
        var seconds = network.Timing.ComputeSeconds;
        BitPrices[index] = JoulePrices[index] * 3 * Physics.CpuJoules(device, bitsPerSlot * device.CyclesPerBit / seconds, seconds) / bitsPerSlot;
    }

    /// <param name="gains">A sample, laid out as for <see cref="PricedSlot.Minimise"/>.</param>
    /// <param name="load">Each device's mean bits per slot. One with a load needs to have been started.</param>
    /// <param name="rate">The relative change of a price whose balance is out by its whole size.</param>
    public void Step(ReadOnlySpan<double> gains, double[] load, double rate)
    {
        slot.Minimise(BitPrices, JoulePrices, gains);
        var memory = Math.Max(1.0 / ++steps, rate / 8);
        var tiny = Splat(1e-100);
        for (var i = 0; i < BitPrices.Length; i += Width)
        {
            var (spent, harvested) = (Load(slot.SpentJoules, i), Load(slot.HarvestedJoules, i));
            var turnover = Load(meanTurnover, i) + (spent + harvested - Load(meanTurnover, i)) * memory;
            Store(meanTurnover, i, turnover);

            // Both prices move with the energy balance, so that their ratio, which sets the CPU's speed, answers to the bits alone.
            var y = Load(JoulePrices, i);
            var nextY = Min(Max(y * Factor((spent - harvested) / (turnover + tiny) * rate), Load(lowestJoulePrice, i)), Load(highestJoulePrice, i));
            var x = Load(BitPrices, i) * Factor((Load(load, i) - Load(slot.Bits, i)) / (Load(load, i) + tiny) * rate) * nextY / (y + tiny);
            Store(BitPrices, i, Min(x, Load(highestJoulePrice, i)));
            Store(JoulePrices, i, Only(Positive(y), nextY));
        }
    }

    /// <summary>Nearly e^change for a small change, and within a factor of 3 for any.</summary>
    private static Lanes Factor(Lanes change)
    {
        var half = Min(Max(change, Splat(-1)), Lanes.One) * 0.5;
        return (Lanes.One + half) / (Lanes.One - half);
    }
}
