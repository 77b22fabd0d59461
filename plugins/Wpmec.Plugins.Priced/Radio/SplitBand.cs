namespace Wpmec.Plugins.Priced;

/// <summary>FDMA. The band fetches one rent, at which the shares that would carry each sender's bits most cheaply just fill it.</summary>
internal sealed class SplitBand(Network network, double[] joulePrices, Bidding bidding) : IBand
{
    private const int Rounds = 3;

    // The ln(1 + SNR) that each sender's bits would need on the whole band, and the worth of its noise over its gain.
    private readonly double[] nepers = new double[network.Devices.Count];
    private readonly double[] floorPrices = new double[network.Devices.Count];
    private readonly double[] shares = new double[network.Devices.Count];

    public bool Divide(Slot slot, Span<Upload> group)
    {
        var total = 0.0;
        for (var k = 0; k < group.Length; k++)
        {
            var (device, link, bid) = group[k];
            nepers[k] = bid.Bits * network.Devices[device].Overhead * Ln2 / (network.BandwidthHertz * network.Timing.RadioSeconds);
            floorPrices[k] = joulePrices[device] * network.AccessPoints[link.AccessPoint].NoiseWatts / link.Gain;
            total += nepers[k];
        }

        // The root of the rent starts as if all were like the first, and is then corrected as if all had the mean efficiency.
        var wanted = Grown(total * Ln2) - 1;
        var (root, sum) = (Math.Sqrt(floorPrices[0]) * wanted, 0.0);
        for (var round = 0; round < Rounds; round++)
        {
            sum = 0;
            for (var k = 0; k < group.Length; k++)
            {
                sum += shares[k] = nepers[k] / NepersAtRent(root * root / floorPrices[k]);
            }

            if (!(sum > 0 && double.IsFinite(sum)))
            {
                return false;
            }

            root *= wanted / (Grown(total / sum * Ln2) - 1);
        }

        for (var k = 0; k < group.Length; k++)
        {
            var link = group[k].Link with { Share = shares[k] / sum };
            group[k] = group[k] with { Link = link, Bid = link.Share > 0 ? bidding(group[k].Device, link) : default };
        }

        return true;
    }
}
