using System.Numerics;

namespace Wpmec.Plugins.Paper;

/// <summary>
/// The WPT step with several antennas: the best beam is the top eigenvector of Σ y·μ·h̄hᵀ. A non-linear harvester has for μ its
/// efficiency under a beam of its own, and the beam that results is priced by the true harvest.
/// </summary>
internal sealed class BeamChoice(Network network, double v, double[] joulePrices)
{
    private readonly int deviceCount = network.Devices.Count;
    private readonly double[][] weights = [.. network.AccessPoints.Select(_ => Padded(network.Devices.Count))];
    private readonly double[] leastCosts = new double[network.AccessPoints.Count];
    private readonly double[] gains = Padded(network.Devices.Count);
    private readonly double[] harvestedWatts = Padded(network.Devices.Count);
    private readonly Complex[] trial = new Complex[network.MostAntennas];
    private readonly Complex[] chosen = new Complex[network.MostAntennas];

    /// <summary>The beam of the latest choice, or null if the access point's own is as good.</summary>
    public ReadOnlyMemory<Complex>? Beam { get; private set; }

    /// <summary>Seeks a lower cT than the best without a chosen beam. Of equals it takes the first, counting round from a given one.</summary>
    public (int AccessPoint, double Cost) Improve(Slot slot, (int AccessPoint, double Cost) best, int first)
    {
        Beam = null;
        for (var accessPoint = 0; accessPoint < leastCosts.Length; accessPoint++)
        {
            leastCosts[accessPoint] = network.AccessPointArray[accessPoint].Antennas > 1 ? Weigh(slot, accessPoint) : 0;
        }

        // The most promising goes first, so that few others need an eigenvector.
        while (MostPromising(first) is var accessPoint && leastCosts[accessPoint] < best.Cost)
        {
            leastCosts[accessPoint] = 0;
            var beam = trial.AsSpan(0, network.AccessPointArray[accessPoint].Antennas);
            if (Aim(slot, accessPoint, beam) is var cost && cost < best.Cost)
            {
                beam.CopyTo(chosen);
                (best, Beam) = ((accessPoint, cost), chosen.AsMemory(0, beam.Length));
            }
        }

        return best;
    }

    private int MostPromising(int first)
    {
        var best = first % leastCosts.Length;
        for (var k = first + 1; k < first + leastCosts.Length; k++)
        {
            best = leastCosts[k % leastCosts.Length] < leastCosts[best] ? k % leastCosts.Length : best;
        }

        return best;
    }

    /// <summary>Writes each y·μ, and returns the cT that a beam would have if it suited every device: no eigenvalue exceeds the trace.</summary>
    private double Weigh(Slot slot, int accessPoint)
    {
        var (watts, own) = (network.AccessPointArray[accessPoint].MaxWptWatts, weights[accessPoint]);
        WriteNorms(slot, accessPoint);
        Physics.HarvestedWatts(network, watts, gains.AsSpan(0, deviceCount), harvestedWatts);
        var worth = Lanes.Zero;
        for (var i = 0; i < deviceCount; i += Width)
        {
            var (received, most) = (Load(gains, i) * watts, Load(joulePrices, i) * Load(harvestedWatts, i));
            Store(own, i, Only(Positive(received) & Positive(most), most / received));
            worth += most;
        }

        return v * watts - Sum(worth);
    }

    private void WriteNorms(Slot slot, int accessPoint)
    {
        var source = network.AccessPointArray[accessPoint];
        if (!source.SteersBeam)
        {
            var isotropic = slot.Downlink(accessPoint);
            for (var i = 0; i < deviceCount; i += Width)
            {
                Store(gains, i, Load(isotropic, i) * source.Antennas);
            }

            return;
        }

        Array.Clear(gains);
        for (var antenna = 0; antenna < source.Antennas; antenna++)
        {
            var amplitudes = slot.DownlinkVectors(accessPoint, antenna);
            for (var i = 0; i < amplitudes.Length; i++)
            {
                gains[i] += Beams.Power(amplitudes[i]);
            }
        }
    }

    /// <summary>Writes the beam, and returns its cT.</summary>
    private double Aim(Slot slot, int accessPoint, Span<Complex> beam)
    {
        var watts = network.AccessPointArray[accessPoint].MaxWptWatts;
        var eigenvalue = Physics.BestBeam(slot, accessPoint, weights[accessPoint].AsSpan(0, deviceCount), beam);
        if (network.LinearEfficiencies is not null)
        {
            return (v - eigenvalue) * watts;
        }

        Physics.BeamGains(slot, accessPoint, beam, gains.AsSpan(0, deviceCount));
        Physics.HarvestedWatts(network, watts, gains.AsSpan(0, deviceCount), harvestedWatts);
        var worth = Lanes.Zero;
        for (var i = 0; i < deviceCount; i += Width)
        {
            worth += Load(joulePrices, i) * Load(harvestedWatts, i);
        }

        return v * watts - Sum(worth);
    }
}
