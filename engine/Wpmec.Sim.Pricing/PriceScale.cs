namespace Wpmec.Sim.Pricing;

/// <summary>Tells from the gains how large prices are, which is where the search for them starts.</summary>
internal sealed class PriceScale(Network network)
{
    /// <summary>A solo price above this means that no WPT reaches the device.</summary>
    public const double OutOfReach = 0.5 / LeastShare;

    private const double LeastShare = 1e-12;

    private readonly double[] meanShare = Padded(network.Devices.Count);
    private readonly double[] bestShare = Padded(network.Devices.Count);
    private readonly double[] harvestedWatts = Padded(network.Devices.Count);
    private long observations;

    /// <summary>What a joule at each device would cost if WPT served it alone, on an average channel.</summary>
    public double[] SoloJoulePrices { get; } = Padded(network.Devices.Count);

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

    /// <summary>A device's first prices, at which it pays its share of WPT and its CPU alone would just carry a load.</summary>
    public (double PerBit, double PerJoule) FirstPrices(int index, double bitsPerSlot)
    {
        var (device, seconds) = (network.Devices[index], network.Timing.ComputeSeconds);
        var perJoule = SoloJoulePrices[index] / network.Devices.Count;
        return (perJoule * 3 * Physics.CpuJoules(device, bitsPerSlot * device.CyclesPerBit / seconds, seconds) / bitsPerSlot, perJoule);
    }

    /// <summary>Nearly e^change for a small change, and within a factor of 3 for any.</summary>
    public static Lanes Factor(Lanes change)
    {
        var half = Min(Max(change, Splat(-1)), Lanes.One) * 0.5;
        return (Lanes.One + half) / (Lanes.One - half);
    }
}
