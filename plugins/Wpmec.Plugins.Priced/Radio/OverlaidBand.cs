using System.Numerics;

namespace Wpmec.Plugins.Priced;

/// <summary>NOMA and SDMA. Each sender bids with the gain that the others leave it, until none has less than it counts on.</summary>
internal sealed class OverlaidBand(Network network, UsableGains gains, double[] joulePrices, Bidding bidding) : IBand
{
    private const int MostRounds = 8;

    // Where senders hear each other, each counts on this much of its gain, so that their powers settle in a few rounds.
    private const double Caution = 0.97;

    // Beyond this many for each antenna, one more sender only drowns the others, and planning it takes ever longer.
    private const int MostPerAntenna = 3;

    private readonly bool cancels = network.Access == MultipleAccess.Noma;

    // hᴴh of each two in the group, and a copy to eliminate in.
    private Complex[] products = [];
    private Complex[] rest = [];

    public bool Divide(Slot slot, Span<Upload> group)
    {
        var antennas = network.AccessPoints[group[0].Link.AccessPoint].Antennas;
        var most =
            network.Combining == Combining.Zf ? antennas
            : cancels && antennas == 1 ? int.MaxValue
            : MostPerAntenna * antennas;
        if (group.Length > most)
        {
            return false;
        }

        // The last to be decoded hears nobody, so that place goes to the sender whose signal costs the most.
        for (var k = group.Length - 1; cancels && k > 0 && SignalPrice(group[k]) < SignalPrice(group[k - 1]); k--)
        {
            (group[k], group[k - 1]) = (group[k - 1], group[k]);
        }

        if (antennas > 1)
        {
            Multiply(slot, group, antennas);
        }

        var isSettledAtOnce = cancels || network.Combining == Combining.Zf;
        for (var round = 0; round < MostRounds; round++)
        {
            var hasChanged = false;
            for (var k = group.Length - 1; k >= 0; k--)
            {
                var (device, link, _) = group[k];
                var gain = OwnGain(group[k]) * (antennas > 1 ? Combined(group, k) : Drowned(slot, group, k));
                if (gain < link.Gain)
                {
                    link = link with { Gain = gain * (isSettledAtOnce ? 1 : Caution) };
                    (group[k], hasChanged) = (new Upload(device, link, gain > 0 ? bidding(device, link) : default), true);
                }

                if (!(group[k].Bid.Cost < 0))
                {
                    return false;
                }
            }

            if (isSettledAtOnce || !hasChanged)
            {
                return true;
            }
        }

        return false;
    }

    private double OwnGain(in Upload upload) => gains.Values[upload.Link.AccessPoint * network.Devices.Count + upload.Device];

    private double SignalPrice(in Upload upload) => joulePrices[upload.Device] / OwnGain(upload);

    private bool Hears(int sender, int other) => cancels ? other > sender : other != sender;

    /// <summary>The share of its signal-to-noise ratio that a sender keeps at one antenna.</summary>
    private double Drowned(Slot slot, Span<Upload> group, int sender)
    {
        var (accessPoint, heard) = (group[0].Link.AccessPoint, 0.0);
        for (var k = 0; k < group.Length; k++)
        {
            heard += Hears(sender, k) ? group[k].Bid.Watts * slot.Uplink(accessPoint)[group[k].Device] : 0;
        }

        return 1 / (1 + heard / network.AccessPoints[accessPoint].NoiseWatts);
    }

    /// <summary>The same behind the combiner of several antennas.</summary>
    private double Combined(Span<Upload> group, int sender)
    {
        var (size, noiseWatts) = (group.Length, network.AccessPoints[group[0].Link.AccessPoint].NoiseWatts);
        var own = products[sender * size + sender].Real;
        if (network.Combining == Combining.Mr)
        {
            var heard = 0.0;
            for (var k = 0; k < size; k++)
            {
                var product = products[sender * size + k];
                heard += Hears(sender, k) ? group[k].Bid.Watts * (product * Complex.Conjugate(product)).Real / own : 0;
            }

            return 1 / (1 + heard / noiseWatts);
        }

        // Eliminating the others leaves the part of its channel that is orthogonal to theirs. With σ²/P on their diagonal, that is MMSE.
        products.AsSpan(0, size * size).CopyTo(rest);
        for (var k = size - 1; k >= 0; k--)
        {
            var pivot = rest[k * size + k].Real + (network.Combining == Combining.Zf ? 0 : noiseWatts / group[k].Bid.Watts);
            for (var row = 0; row < size && Hears(sender, k) && pivot > 0; row++)
            {
                var factor = rest[row * size + k] * (1 / pivot);
                for (var column = 0; column < size && (row < k || row == sender); column++)
                {
                    rest[row * size + column] -= column < k || column == sender ? factor * rest[k * size + column] : Complex.Zero;
                }
            }
        }

        // Less than this is rounding, as is left of channels that are alike.
        return rest[sender * size + sender].Real / own is > 1e-6 and var share ? share : 0;
    }

    private void Multiply(Slot slot, Span<Upload> group, int antennas)
    {
        var size = group.Length;
        if (products.Length < size * size)
        {
            (products, rest) = (new Complex[size * size], new Complex[size * size]);
        }

        Array.Clear(products, 0, size * size);
        for (var antenna = 0; antenna < antennas; antenna++)
        {
            var amplitudes = slot.UplinkVectors(group[0].Link.AccessPoint, antenna);
            for (var row = 0; row < size; row++)
            {
                var conjugate = Complex.Conjugate(amplitudes[group[row].Device]);
                for (var column = 0; column < size; column++)
                {
                    products[row * size + column] += conjugate * amplitudes[group[column].Device];
                }
            }
        }
    }
}
