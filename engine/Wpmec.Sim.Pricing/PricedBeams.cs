using System.Numerics;

namespace Wpmec.Sim.Pricing;

/// <summary>
/// Gives each access point the beam whose harvest is worth the most, and turns its vectors into the gains under that beam.
/// With linear harvesters and room in every battery, no beam or mix of beams does better.
/// </summary>
internal sealed class PricedBeams(Network network)
{
    private readonly int deviceCount = network.Devices.Count;
    private readonly Complex[][] beams = [.. network.AccessPoints.Select(accessPoint => new Complex[accessPoint.Antennas])];
    private readonly double[] norms = new double[network.Devices.Count * network.AccessPoints.Count];
    private readonly double[] weights = new double[network.Devices.Count];
    private Complex[] vectors = [];

    /// <summary>Null where no access point has a choice.</summary>
    public static PricedBeams? For(Network network) => network.MostAntennas > 1 ? new(network) : null;

    /// <summary>Writes ‖h‖² for each pair, over the antennas that its access point has.</summary>
    public static void WriteNorms(Network network, Complex[] vectors, Span<double> norms)
    {
        norms.Clear();
        for (var index = 0; index < network.AccessPoints.Count; index++)
        {
            var channel = new Amplitudes(vectors, network, index);
            var row = norms.Slice(index * channel.Devices, channel.Devices);
            for (var antenna = 0; antenna < channel.Antennas; antenna++)
            {
                var amplitudes = channel.Of(antenna);
                for (var i = 0; i < row.Length; i++)
                {
                    row[i] += Beams.Power(amplitudes[i]);
                }
            }
        }
    }

    public ReadOnlyMemory<Complex> BeamOf(int accessPoint) => beams[accessPoint];

    /// <summary>The gain of a beam that serves one device alone, which is also that of a download.</summary>
    public double SoloGain(int device, int accessPoint) => norms[accessPoint * deviceCount + device];

    /// <inheritdoc cref="Read(Complex[], Span{double})"/>
    public void Read(Slot slot, Span<double> gains) => Read(slot.DownlinkAmplitudes, gains);

    /// <summary>Takes a slot's downlink vectors, and writes their solo gains into gains that are laid out for <see cref="PricedSlot.Minimise"/>.</summary>
    public void Read(Complex[] downlink, Span<double> gains)
    {
        WriteNorms(network, vectors = downlink, norms);
        norms.CopyTo(gains[norms.Length..]);
    }

    /// <summary>Chooses the beams, and replaces the downlink gains by theirs.</summary>
    /// <param name="joulePrices">y.</param>
    /// <param name="gains">As for <see cref="PricedSlot.Minimise"/>.</param>
    /// <param name="battery">The levels, which limit what can be stored; empty for no limit.</param>
    public void Aim(ReadOnlySpan<double> joulePrices, Span<double> gains, ReadOnlySpan<double> battery = default)
    {
        for (var index = 0; index < beams.Length; index++)
        {
            // A unit of gain counts for what it would store if the beam served that device alone.
            var solo = norms.AsSpan(index * deviceCount, deviceCount);
            Physics.HarvestedWatts(network, network.AccessPointArray[index].MaxWptWatts, solo, weights);
            for (var i = 0; i < deviceCount; i++)
            {
                var room = battery.IsEmpty
                    ? double.PositiveInfinity
                    : Math.Max(0, network.DeviceArray[i].BatteryCapacityJoules - battery[i]);
                weights[i] = solo[i] > 0 ? joulePrices[i] * Math.Min(weights[i] * network.Timing.RadioSeconds, room) / solo[i] : 0;
            }

            var channel = new Amplitudes(vectors, network, index);
            Beams.Best(channel, weights, beams[index]);
            Beams.Gains(channel, beams[index], gains.Slice(norms.Length + index * deviceCount, deviceCount));
        }
    }
}
