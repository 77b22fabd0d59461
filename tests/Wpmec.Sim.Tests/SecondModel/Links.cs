namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>The powers and rates on the air, with the gains of one draw.</summary>
internal sealed class Links(World world, int draw)
{
    private readonly Network network = world.Network;

    public double WptWatts(int device, IEnumerable<Window> broadcasts) =>
        broadcasts.Sum(broadcast => broadcast.Level * world.Downlink(draw, device, broadcast.AccessPoint));

    /// <summary>The power of an upload at an access point.</summary>
    public double Heard(Window sender, int accessPoint, List<Window> broadcasts) =>
        (sender.Reflect * WptWatts(sender.Device, broadcasts) ?? sender.Level) * world.Uplink(draw, sender.Device, accessPoint);

    /// <summary>What disturbs an upload: senders to its own access point, senders to others, and its access point's WPT.</summary>
    public (double Inside, double Outside, double Own) Disturbance(Window upload, IEnumerable<Window> uncancelled, List<Window> broadcasts)
    {
        var j = upload.AccessPoint;
        var heard = uncancelled.ToLookup(other => other.AccessPoint == j, other => Heard(other, j, broadcasts));
        return (
            network.Access == MultipleAccess.Noma ? heard[true].Sum() : 0,
            network.SharesBand ? heard[false].Sum() : 0,
            broadcasts.Sum(broadcast => broadcast.AccessPoint == j ? broadcast.Level : 0) * network.AccessPoints[j].SelfInterference
        );
    }

    public double Capacity(Window upload, double signal, (double Inside, double Outside, double Own) disturbance)
    {
        var (share, noise) = (upload.Share ?? 1, network.AccessPoints[upload.AccessPoint].NoiseWatts);
        return share * Rate(upload.Device, signal / (share * (noise + disturbance.Own + disturbance.Outside) + disturbance.Inside));
    }

    public double DownloadRate(Parcel parcel, double watts, double split)
    {
        var signal = (1 - split) * watts * world.Downlink(draw, parcel.Device, parcel.AccessPoint);
        var noise = (1 - split) * network.AccessPoints[parcel.AccessPoint].NoiseWatts + network.Devices[parcel.Device].ConversionNoiseWatts;
        return signal > 0 ? Rate(parcel.Device, signal / noise) : 0;
    }

    /// <summary>A decision's placed windows, with the rates that the network's margin gives them.</summary>
    public Window[] WithMargin(Window[] placed) =>
        network.RateMarginDecibels is { } decibels
            ? Array.ConvertAll(placed, window =>
                window is { Kind: WindowKind.Upload, Rate: null } ? window with { Rate = RateAtMargin(window, placed, decibels) } : window
            )
            : placed;

    private double RateAtMargin(Window upload, Window[] placed, double decibels)
    {
        var j = upload.AccessPoint;
        var broadcasts = placed.Where(other => other.Kind == WindowKind.Wpt).ToList();
        var bands = placed
            .Where(
                (other, k) =>
                    other.Kind == WindowKind.Upload
                    && other.Overlaps(upload)
                    && (other.AccessPoint != j || k > Array.IndexOf(placed, upload))
            )
            .ToLookup(other => other.AccessPoint, other => Heard(other, j, broadcasts.FindAll(other.Overlaps)));
        var disturbance = (
            network.Access == MultipleAccess.Noma ? bands[j].Sum() : 0,
            bands
                .Where(band => network.SharesBand && band.Key != j)
                .Sum(band => network.Access == MultipleAccess.Tdma ? band.Max() : band.Sum()),
            broadcasts.Where(upload.Overlaps).Select(wpt => wpt.AccessPoint == j ? wpt.Level : 0).Append(0).Max()
                * network.AccessPoints[j].SelfInterference
        );
        return Capacity(
            upload,
            Heard(upload, j, broadcasts.FindAll(wpt => wpt.Covers(upload.From))) / Math.Pow(10, decibels / 10),
            disturbance
        );
    }

    private double Rate(int device, double signalToNoise) =>
        network.BandwidthHertz / network.Devices[device].Overhead * Math.Log2(1 + signalToNoise);
}
