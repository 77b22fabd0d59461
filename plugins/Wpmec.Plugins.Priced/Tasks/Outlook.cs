namespace Wpmec.Plugins.Priced;

/// <summary>What uploads will meet in later slots: each link's typical gain, and the rent that an access point's slot fetches.</summary>
internal sealed class Outlook(Network network)
{
    // A link that is out of range counts as this weak, which keeps its logarithm finite.
    private const double LeastGain = 1e-30;

    private readonly int deviceCount = network.Devices.Count;
    private readonly double[] meanLogGains = Padded(network.Devices.Count * network.AccessPoints.Count);
    private readonly double[] floorWatts = new double[network.Devices.Count * network.AccessPoints.Count];
    private readonly double[] rents = new double[network.AccessPoints.Count];
    private readonly int[] favourites = new int[network.Devices.Count];
    private double samples;

    /// <summary>The noise over the typical gain, which is the geometric mean because a rate follows the logarithm.</summary>
    public double FloorWatts(int device, int accessPoint) => floorWatts[accessPoint * deviceCount + device];

    /// <summary>The access point that usually hears a device best.</summary>
    public int Favourite(int device) => favourites[device];

    /// <summary>What an upload takes from the others by holding an access point for a slot.</summary>
    public double Rent(int accessPoint) => rents[accessPoint];

    public void Observe(ReadOnlySpan<double> uplinks)
    {
        var weight = 1 / Math.Min(++samples, Tuning.ShortMemory);
        for (var i = 0; i < uplinks.Length; i += Width)
        {
            var mean = Load(meanLogGains, i);
            Store(meanLogGains, i, mean + (Log(Max(Load(uplinks, i), Splat(LeastGain))) - mean) * weight);
        }

        for (var i = 0; i < uplinks.Length; i++)
        {
            var (accessPoint, device) = Math.DivRem(i, deviceCount);
            floorWatts[i] = network.AccessPoints[accessPoint].NoiseWatts / Grown(meanLogGains[i]);
            favourites[device] =
                accessPoint == 0 || floorWatts[i] < FloorWatts(device, favourites[device]) ? accessPoint : favourites[device];
        }
    }

    /// <summary>The rent follows the best bid that an access point had to turn down.</summary>
    public void LearnRents(ReadOnlySpan<double> costs, Upload[] uploadOf)
    {
        for (var index = 0; index < rents.Length; index++)
        {
            var refused = 0.0;
            for (var device = 0; device < deviceCount; device++)
            {
                refused = uploadOf[device].Bid.Bits > 0 ? refused : Math.Max(refused, -costs[index * deviceCount + device]);
            }

            rents[index] += (refused - rents[index]) / Tuning.ShortMemory;
        }
    }
}
