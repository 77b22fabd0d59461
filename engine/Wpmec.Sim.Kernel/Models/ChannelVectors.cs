using System.Numerics;

namespace Wpmec.Sim.Kernel;

/// <summary>A vector for each pair and direction, laid out as in a <see cref="Slot"/>, and the scalar gains that follow from them.</summary>
internal sealed class ChannelVectors(Network network, Complex[] uplink, Complex[] downlink)
{
    private readonly int devices = network.Devices.Count;
    private readonly double[] deficits = new double[network.Devices.Count];

    // The beam of each access point that steers its own.
    private readonly Complex[]?[] ownBeams =
    [
        .. network.AccessPoints.Select(one => one is { SteersBeam: true, Antennas: > 1 } ? new Complex[one.Antennas] : null),
    ];

    public ChannelVectors(Network network)
        : this(network, new Complex[LengthIn(network)], new Complex[LengthIn(network)]) { }

    public Complex[] Uplink => uplink;

    public Complex[] Downlink => downlink;

    /// <summary>‖h‖² of the downlink, which is the gain of a download.</summary>
    public double[] DownlinkNorms { get; } = new double[network.Devices.Count * network.AccessPoints.Count];

    /// <summary>Becomes other vectors, with each one's power scaled by the factor of its pair.</summary>
    public void Scale(ChannelVectors other, double[] uplinkFactors, double[] downlinkFactors)
    {
        for (var k = 0; k < uplink.Length; k++)
        {
            var pair = k % DownlinkNorms.Length;
            (uplink[k], downlink[k]) = (
                other.Uplink[k] * Math.Sqrt(uplinkFactors[pair]),
                other.Downlink[k] * Math.Sqrt(downlinkFactors[pair])
            );
        }
    }

    /// <summary>Aims the access points' own beams at what the batteries lack. If all are full, the devices count alike.</summary>
    /// <param name="batteries">Their levels.</param>
    /// <param name="truth">The vectors that these are an estimate of, which get the same beams.</param>
    public void Steer(double[] batteries, ChannelVectors truth)
    {
        if (Array.TrueForAll(ownBeams, beam => beam is null))
        {
            return;
        }

        for (var i = 0; i < devices; i++)
        {
            deficits[i] = Math.Max(0, network.DeviceArray[i].BatteryCapacityJoules - batteries[i]);
        }

        if (!deficits.AsSpan().ContainsAnyExcept(0))
        {
            Array.Fill(deficits, 1);
        }

        for (var j = 0; j < ownBeams.Length; j++)
        {
            if (ownBeams[j] is { } beam)
            {
                Beams.Best(new Amplitudes(downlink, network, j), deficits, beam);
                beam.CopyTo(truth.ownBeams[j]!, 0);
            }
        }
    }

    /// <summary>Writes the gains of a lone upload, and of WPT without chosen beams. The antennas that an access point lacks become 0.</summary>
    public void WriteGains(double[] uplinkGains, double[] downlinkGains)
    {
        ClearLacking();
        WriteNorms(uplink, uplinkGains);
        WriteNorms(downlink, DownlinkNorms);
        for (var j = 0; j < ownBeams.Length; j++)
        {
            var gains = downlinkGains.AsSpan(j * devices, devices);
            if (ownBeams[j] is { } beam)
            {
                Beams.Gains(new Amplitudes(downlink, network, j), beam, gains);
                continue;
            }

            for (var i = 0; i < devices; i++)
            {
                gains[i] = DownlinkNorms[j * devices + i] / network.AccessPointArray[j].Antennas;
            }
        }
    }

    private static int LengthIn(Network network) => network.Devices.Count * network.AccessPoints.Count * network.MostAntennas;

    private static void WriteNorms(ReadOnlySpan<Complex> vectors, double[] norms)
    {
        Array.Clear(norms);
        for (; !vectors.IsEmpty; vectors = vectors[norms.Length..])
        {
            var ofAntenna = vectors[..norms.Length];
            for (var pair = 0; pair < norms.Length; pair++)
            {
                norms[pair] += Beams.Power(ofAntenna[pair]);
            }
        }
    }

    private void ClearLacking()
    {
        for (var j = 0; j < ownBeams.Length; j++)
        {
            for (var antenna = network.AccessPointArray[j].Antennas; antenna < network.MostAntennas; antenna++)
            {
                Array.Clear(uplink, (antenna * ownBeams.Length + j) * devices, devices);
                Array.Clear(downlink, (antenna * ownBeams.Length + j) * devices, devices);
            }
        }
    }
}
