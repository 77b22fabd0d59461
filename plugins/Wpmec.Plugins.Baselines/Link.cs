using System.Runtime.CompilerServices;

namespace Wpmec.Plugins.Baselines;

/// <summary>A device's uplink to an access point, with the gain that the scheduler sees, less any rate margin.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Link(Slot slot, int device, int accessPoint)
{
    // In bits per second and hertz. Without it, rounding leaves a crumb of the backlog, for which a circuit would run another window.
    private const double Margin = 1e-14;

    private readonly Network network = slot.Network;
    private readonly double gain = slot.Network.RateMarginDecibels is { } decibels
        ? slot.Uplink(accessPoint)[device] / double.Exp10(decibels / 10)
        : slot.Uplink(accessPoint)[device];

    /// <summary>σ²/hU: the power at which the signal is as strong as the noise.</summary>
    public double NoiseOverGainWatts => network.AccessPoints[accessPoint].NoiseWatts / gain;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double BitsPerSecond(double watts) => Physics.BitsPerSecond(network, device, accessPoint, watts, gain);

    public double BitsPerSecond(double watts, double share) =>
        Physics.BitsPerSecond(network, device, accessPoint, watts, gain, share, interferenceWatts: 0);

    /// <summary>The least power that carries the bits in that time.</summary>
    public double EnoughWatts(double bits, double seconds, double share = 1, double interferenceWatts = 0)
    {
        var bitsPerHertz = bits * network.Devices[device].Overhead / (share * network.BandwidthHertz * seconds);
        bitsPerHertz += bits > 0 && network.Devices[device].CircuitWatts > 0 ? Margin * (1 + bitsPerHertz) : 0;
        return (double.Exp2(bitsPerHertz) - 1) * (share * network.AccessPoints[accessPoint].NoiseWatts + interferenceWatts) / gain;
    }

    /// <summary>The window, up to some length, in which the energy carries the most bits. A circuit can use up a long one's energy.</summary>
    public double FullestSeconds(double joules, double mostSeconds, double share = 1)
    {
        var sender = network.Devices[device];
        return sender.CircuitWatts > 0 && joules > 0 && ThriftiestWatts(share) is > 0 and var watts
            ? Math.Min(mostSeconds, joules / (Math.Min(watts, sender.MaxUploadWatts) + sender.CircuitWatts))
            : mostSeconds;
    }

    /// <summary>The power with the most bits per joule, which is 0 without a circuit.</summary>
    public double ThriftiestWatts(double share)
    {
        var (circuit, noise) = (network.Devices[device].CircuitWatts, share * NoiseOverGainWatts);
        if (!(circuit > 0 && gain > 0))
        {
            return 0;
        }

        // It solves (σ²/h + P)·ln(1 + P·h/σ²) − P = circuit. This iteration is Newton's, and converges from any start.
        var watts = Math.Sqrt(2 * circuit * noise);
        for (var step = 0; step < 8; step++)
        {
            watts = (watts + circuit) / Math.Log(1 + watts / noise) - noise;
        }

        return watts > 0 ? watts : 0;
    }

    /// <summary>The highest power that the energy pays for beside the circuit, or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MostWatts(Device device, double joules, double seconds) =>
        Math.Clamp(joules / seconds - device.CircuitWatts, 0, device.MaxUploadWatts);
}
