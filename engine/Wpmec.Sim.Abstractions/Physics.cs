using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wpmec.Sim;

/// <summary>The formulas that the kernel applies, for schedulers to plan with. All values are in SI units.</summary>
public static class Physics
{
    /// <summary>The energy of local computing, κf³t.</summary>
    public static double CpuJoules(Device device, double hertz, double seconds) =>
        LanePhysics.CpuJoules(Splat(device.CpuEnergyCoefficient), Splat(hertz), seconds)[0];

    /// <summary>The bits that local computing can finish, ft/φ.</summary>
    public static double LocalBits(Device device, double hertz, double seconds) =>
        LanePhysics.LocalBits(Splat(device.CyclesPerBit), Splat(hertz), seconds)[0];

    /// <summary>The highest frequency that the device can hold for that long on that energy, min(fmax, ∛(B/κt)).</summary>
    public static double AffordableHertz(Device device, double joules, double seconds) =>
        LanePhysics.AffordableHertz(Splat(device.MaxCpuHertz), Splat(device.CpuEnergyCoefficient), Splat(Math.Max(0, joules)), seconds)[0];

    /// <summary>The payload rate of a link in either direction, (W/v)·log2(1 + P·h/σ²), for a power and a gain of at least 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double BitsPerSecond(Network network, int device, int accessPoint, double watts, double gain) =>
        BitsPerSecond(network, device, accessPoint, watts, gain, share: 1, interferenceWatts: 0);

    /// <summary>The same on a share s of the band, with the power I that others send into that share: (s·W/v)·log2(1 + P·h/(s·σ² + I)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double BitsPerSecond(
        Network network,
        int device,
        int accessPoint,
        double watts,
        double gain,
        double share,
        double interferenceWatts
    ) =>
        share == 0
            ? 0
            : LanePhysics.BitsPerSecond(
                Splat(share * network.BandwidthHertz / network.DeviceArray[device].Overhead),
                Splat(watts * gain / (share * network.AccessPointArray[accessPoint].NoiseWatts + interferenceWatts))
            )[0];

    /// <summary>The payload rate of a download of which a share ρ is harvested: (W/v)·log2(1 + (1 − ρ)·P·h/((1 − ρ)·σ² + conversion noise)).</summary>
    public static double DownloadBitsPerSecond(Network network, int device, int accessPoint, double watts, double gain, double split) =>
        split == 1
            ? 0
            : BitsPerSecond(
                network,
                device,
                accessPoint,
                watts,
                gain,
                share: 1,
                network.DeviceArray[device].ConversionNoiseWatts / (1 - split)
            );

    /// <summary>Writes the gain that each device has from an access point under some beams, Σ|hᵀw|².</summary>
    /// <param name="slot">Gives the vectors h.</param>
    /// <param name="accessPoint">The source.</param>
    /// <param name="beams">As in <see cref="WptWindow.Beams"/>.</param>
    /// <param name="gains">Receives a value per device.</param>
    public static void BeamGains(Slot slot, int accessPoint, ReadOnlySpan<Complex> beams, Span<double> gains)
    {
        var channel = new Amplitudes(slot.DownlinkAmplitudes, slot.Network, accessPoint);
        RequireRoom(nameof(gains), gains.Length, channel.Devices, "devices");
        if (beams.IsEmpty || beams.Length % channel.Antennas != 0)
        {
            throw new ArgumentException(
                $"Each beam needs a weight for each of the {channel.Antennas} antennas, and there are {beams.Length} weights.",
                nameof(beams)
            );
        }

        Beams.Gains(channel, beams, gains);
    }

    /// <summary>Finds the beam with the highest weighted sum of gains, which is the top eigenvector of Σ y·h̄hᵀ, and returns that sum.</summary>
    /// <param name="slot">Gives the vectors h.</param>
    /// <param name="accessPoint">The source.</param>
    /// <param name="weights">The y of each device, at least 0.</param>
    /// <param name="beam">Receives a weight per antenna, with a length of 1.</param>
    public static double BestBeam(Slot slot, int accessPoint, ReadOnlySpan<double> weights, Span<Complex> beam)
    {
        var channel = new Amplitudes(slot.DownlinkAmplitudes, slot.Network, accessPoint);
        RequireRoom(nameof(weights), weights.Length, channel.Devices, "devices");
        RequireRoom(nameof(beam), beam.Length, channel.Antennas, "antennas");
        foreach (var weight in weights[..channel.Devices])
        {
            if (!(weight >= 0 && double.IsFinite(weight)))
            {
                throw new ArgumentException("A weight must be finite and at least 0.", nameof(weights));
            }
        }

        return Beams.Best(channel, weights, beam);
    }

    /// <summary>Writes the power that each device harvests while one access point broadcasts.</summary>
    /// <param name="network">The network, for its devices' harvesters.</param>
    /// <param name="wptWatts">The access point's transmit power.</param>
    /// <param name="downlink">The gain from that access point to each device.</param>
    /// <param name="harvestedWatts">Receives a value per device.</param>
    public static void HarvestedWatts(Network network, double wptWatts, ReadOnlySpan<double> downlink, Span<double> harvestedWatts)
    {
        if (network.LinearEfficiencies is { } efficiencies)
        {
            for (var i = 0; i < downlink.Length; i += Width)
            {
                Store(harvestedWatts, i, Load(efficiencies, i) * (Load(downlink, i) * wptWatts));
            }

            return;
        }

        for (var i = 0; i < downlink.Length; i++)
        {
            harvestedWatts[i] = network.DeviceArray[i].Harvester.HarvestedWatts(downlink[i] * wptWatts);
        }
    }

    private static void RequireRoom(string name, int length, int count, string things)
    {
        if (length < count)
        {
            throw new ArgumentException($"{name} needs a value for each of the {count} {things}, and has {length}.", name);
        }
    }
}
