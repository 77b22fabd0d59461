using System.Runtime.CompilerServices;

namespace Wpmec.Plugins.Baselines;

public record PlainOptions
{
    [Option(
        "wpt_share",
        "Share of the radio time for WPT where uploads would otherwise get none: if any device lacks SWIPT, or with one access point.",
        Unit = Unit.Fraction,
        Min = 0,
        Max = 1
    )]
    public double WptShare { get; init; } = 0.5;

    internal double WptSeconds(Network network) =>
        network.Timing.RadioSeconds * (network.Swipt && network.AccessPoints.Count > 1 ? 1 : WptShare);
}

/// <summary>
/// What the plain baselines share. WPT runs at full power in every slot. A device computes what it can with half of its battery
/// and uploads the rest with the least power that carries it; one that is not served gives its whole battery to the CPU.
/// </summary>
public abstract class PlainScheduler(PlainOptions options, Network network) : IScheduler
{
    private readonly double wptSeconds = options.WptSeconds(network);
    private readonly BatterySplit[] splits = new BatterySplit[network.Devices.Count];
    private readonly bool hasSwipt = network.Devices.Any(device => device.Swipt);

    // Each access point's longest window, and the window of a device without SWIPT.
    private readonly double[] uploadSeconds = new double[network.AccessPoints.Count];
    private double secondsAfterWpt;

    /// <summary>As an array, which is quicker to index than the network's list.</summary>
    private protected Device[] Devices { get; } = [.. network.Devices];

    /// <summary>How many access points have time for an upload in this slot.</summary>
    private protected int OpenAccessPoints { get; private set; }

    public void Decide(Slot slot, Decision decision)
    {
        for (var i = 0; i < splits.Length; i++)
        {
            splits[i] = BatterySplit.Of(slot, i, Devices[i], BatterySplit.HertzToClear(slot, i, Devices[i]));
            decision.CpuHertz[i] = splits[i].AloneHertz;
        }

        var wptAccessPoint = ChooseWpt(slot);
        OpenAccessPoints = 0;
        secondsAfterWpt = network.Timing.RadioSeconds - (wptSeconds > 0 ? wptSeconds + network.Timing.SwitchSeconds : 0);
        for (var accessPoint = 0; accessPoint < uploadSeconds.Length; accessPoint++)
        {
            uploadSeconds[accessPoint] = accessPoint == wptAccessPoint || !hasSwipt ? secondsAfterWpt : network.Timing.RadioSeconds;
            OpenAccessPoints += uploadSeconds[accessPoint] > 0 ? 1 : 0;
        }

        decision.TransferPower(wptAccessPoint, network.AccessPoints[wptAccessPoint].MaxWptWatts, wptSeconds);
        var served = ChooseUploads(slot);
        for (var accessPoint = 0; accessPoint < served.Length; accessPoint++)
        {
            if (served[accessPoint] is >= 0 and var device)
            {
                var (window, link, split) = (WindowSeconds(device, accessPoint), new Link(slot, device, accessPoint), splits[device]);
                var watts = Math.Min(
                    link.EnoughWatts(split.UnfinishedBits, window),
                    Link.MostWatts(Devices[device], split.SpareJoules, window)
                );
                decision.CpuHertz[device] = split.SharedHertz;
                decision.Upload(device, accessPoint, watts, window);
            }
        }
    }

    private protected abstract int ChooseWpt(Slot slot);

    /// <summary>Each access point's device, or -1. Only pairs with <see cref="UploadableBits"/> above 0 may be chosen.</summary>
    private protected abstract ReadOnlySpan<int> ChooseUploads(Slot slot);

    /// <summary>Whether it would upload to some access point, if that had the whole radio time for it.</summary>
    private protected bool WantsToUpload(Slot slot, int device)
    {
        var hasWork =
            splits[device].UnfinishedBits > 0
            && Link.MostWatts(Devices[device], splits[device].SpareJoules, network.Timing.RadioSeconds) > 0;
        for (var accessPoint = 0; hasWork && accessPoint < uploadSeconds.Length; accessPoint++)
        {
            if (slot.Uplink(accessPoint)[device] > 0)
            {
                return true;
            }
        }

        return false;
    }

    private protected double UploadableBits(Slot slot, int device, int accessPoint)
    {
        var window = WindowSeconds(device, accessPoint);
        ref readonly var split = ref splits[device];
        if (!(window > 0 && split.UnfinishedBits > 0))
        {
            return 0;
        }

        var link = new Link(slot, device, accessPoint);
        return Math.Min(split.UnfinishedBits, window * link.BitsPerSecond(Link.MostWatts(Devices[device], split.SpareJoules, window)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WindowSeconds(int device, int accessPoint) => Devices[device].Swipt ? uploadSeconds[accessPoint] : secondsAfterWpt;
}
