namespace Wpmec.Plugins.Baselines;

public sealed record PlainOptions
{
    [Option(
        "wpt_share",
        "Share of the radio time for WPT where uploads would otherwise get none: without SWIPT, or with one access point.",
        Unit = Unit.Fraction,
        Min = 0,
        Max = 1
    )]
    public double WptShare { get; init; } = 0.5;
}

/// <summary>
/// What the plain baselines share. WPT runs at full power in every slot. A device computes what it can with half of its battery
/// and uploads the rest with the least power that carries it; one that is not served gives its whole battery to the CPU.
/// </summary>
public abstract class PlainScheduler(PlainOptions options, Network network) : IScheduler
{
    private readonly double wptSeconds =
        network.Timing.RadioSeconds * (network.Swipt && network.AccessPoints.Count > 1 ? 1 : options.WptShare);
    private readonly double[] sharedHertz = new double[network.Devices.Count];
    private readonly double[] spareJoules = new double[network.Devices.Count];
    private readonly double[] unfinishedBits = new double[network.Devices.Count];
    private int wptAccessPoint;

    public void Decide(Slot slot, Decision decision)
    {
        var seconds = network.Timing.ComputeSeconds;
        for (var i = 0; i < sharedHertz.Length; i++)
        {
            var (device, battery) = (network.Devices[i], slot.BatteryJoules[i]);
            var needed = slot.BacklogBits[i] * device.CyclesPerBit / seconds;
            decision.CpuHertz[i] = Math.Min(needed, Physics.AffordableHertz(device, battery, seconds));
            sharedHertz[i] = Math.Min(needed, Physics.AffordableHertz(device, battery / 2, seconds));
            spareJoules[i] = battery - Physics.CpuJoules(device, sharedHertz[i], seconds);
            unfinishedBits[i] =
                decision.CpuHertz[i] < needed ? slot.BacklogBits[i] - Physics.LocalBits(device, sharedHertz[i], seconds) : 0;
        }

        wptAccessPoint = ChooseWpt(slot);
        decision.TransferPower(wptAccessPoint, network.AccessPoints[wptAccessPoint].MaxWptWatts, wptSeconds);
        var served = ChooseUploads(slot);
        for (var accessPoint = 0; accessPoint < served.Length; accessPoint++)
        {
            if (served[accessPoint] is >= 0 and var device)
            {
                var window = UploadSeconds(accessPoint);
                var bitsPerHertz = unfinishedBits[device] * network.Devices[device].Overhead / (network.BandwidthHertz * window);
                var enough =
                    (double.Exp2(bitsPerHertz) - 1) * network.AccessPoints[accessPoint].NoiseWatts / slot.Uplink(accessPoint)[device];
                decision.CpuHertz[device] = sharedHertz[device];
                decision.Upload(device, accessPoint, Math.Min(enough, MostWatts(device, window)), window);
            }
        }
    }

    private protected abstract int ChooseWpt(Slot slot);

    /// <summary>Each access point's device, or -1. Only pairs with <see cref="UploadableBits"/> above 0 may be chosen.</summary>
    private protected abstract ReadOnlySpan<int> ChooseUploads(Slot slot);

    private protected double UploadableBits(Slot slot, int device, int accessPoint)
    {
        var window = UploadSeconds(accessPoint);
        return window > 0 && unfinishedBits[device] > 0
            ? Math.Min(
                unfinishedBits[device],
                window * Physics.BitsPerSecond(network, device, accessPoint, MostWatts(device, window), slot.Uplink(accessPoint)[device])
            )
            : 0;
    }

    private double MostWatts(int device, double seconds) => Math.Min(network.Devices[device].MaxUploadWatts, spareJoules[device] / seconds);

    private double UploadSeconds(int accessPoint) =>
        network.Timing.RadioSeconds
        - (wptSeconds > 0 && (accessPoint == wptAccessPoint || !network.Swipt) ? wptSeconds + network.Timing.SwitchSeconds : 0);
}
