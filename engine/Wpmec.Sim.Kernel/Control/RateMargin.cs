namespace Wpmec.Sim.Kernel;

/// <summary>
/// Gives each upload without a rate of its own the one that the seen gains allow, with its signal weaker by the margin.
/// It counts the most interference that the plan can bring, so with true gains and a margin of 0 no packet is lost.
/// </summary>
internal sealed class RateMargin(Network network, Access access, BeamStore beams, double decibels)
{
    private readonly double factor = Math.Pow(10, -decibels / 10);
    private readonly double slackSeconds = Referee.Tolerance * network.Timing.SlotSeconds;
    private readonly double[] fromBand = new double[network.AccessPoints.Count];
    private readonly List<Heard> heard = [];
    private readonly double[] beamGains = new double[network.Devices.Count];

    public void Apply(Plan plan, Slot seen)
    {
        foreach (ref var upload in plan.Uploads)
        {
            if (double.IsNaN(upload.FixedBitsPerSecond))
            {
                var (device, accessPoint, watts) = (upload.Device, upload.AccessPoint, factor * WattsOf(upload, plan, seen));
                var (gain, interference) = (seen.Uplink(accessPoint)[device], Interference(upload, plan, seen));
                if (network.HasVectors)
                {
                    (var gainShare, interference) = Combine(upload, seen);
                    gain *= gainShare;
                }

                upload.FixedBitsPerSecond = Physics.BitsPerSecond(network, device, accessPoint, watts, gain, upload.Share, interference);
            }
        }
    }

    private static bool Overlap(in Window a, in Window b, double slack) => a.Start < b.End - slack && b.Start < a.End - slack;

    /// <summary>Zero forcing turns as its access point's other senders come and go, and may then let in all that the other access points' send.</summary>
    private (double GainShare, double InterferenceWatts) Combine(in Window upload, Slot seen)
    {
        var mayTurn = network.Combining == Combining.Zf && heard.Exists(other => other.IsInside);
        if (mayTurn)
        {
            heard.RemoveAll(other => !other.IsInside);
        }

        return new Combiner(network, seen.UplinkAmplitudes).Combine(upload, heard, mayTurn ? fromBand.Sum() : fromBand[upload.AccessPoint]);
    }

    /// <summary>Backscatter counts on the WPT that runs when it starts, but disturbs others with all that it overlaps.</summary>
    private double WattsOf(in Window upload, Plan plan, Slot seen, bool disturbs = false)
    {
        var incident = 0.0;
        foreach (ref var wpt in upload.IsBackscatter ? plan.Windows : [])
        {
            var isInTime = disturbs || wpt.Start <= upload.Start + slackSeconds;
            var covers = wpt.Activity == Activity.Wpt && isInTime && Overlap(wpt, upload, slackSeconds);
            incident += covers ? wpt.Level * GainsOf(wpt, seen)[upload.Device] : 0;
        }

        return upload.IsBackscatter ? upload.Split * incident : upload.Level;
    }

    private ReadOnlySpan<double> GainsOf(in Window wpt, Slot seen)
    {
        if (wpt.Beams.Length == 0)
        {
            return seen.Downlink(wpt.AccessPoint);
        }

        Physics.BeamGains(seen, wpt.AccessPoint, beams[wpt.Beams], beamGains);
        return beamGains;
    }

    /// <summary>It also lists the senders that count, and leaves the self-interference in the upload's own band.</summary>
    private double Interference(in Window upload, Plan plan, Slot seen)
    {
        heard.Clear();
        var (leak, inside) = (network.AccessPointArray[upload.AccessPoint].SelfInterference, 0.0);
        if (!(access.Interferes || network.SharesBand || leak > 0))
        {
            return 0;
        }

        Array.Clear(fromBand);
        var instant = slackSeconds / 1000;
        foreach (ref var other in plan.Windows)
        {
            var isOwn = other.AccessPoint == upload.AccessPoint;
            if (other.Activity == Activity.Wpt && isOwn && Overlap(other, upload, instant))
            {
                fromBand[other.AccessPoint] = Math.Max(fromBand[other.AccessPoint], leak * other.Level);
            }
            else if (other.Activity == Activity.Upload && Overlap(other, upload, instant))
            {
                var watts = WattsOf(other, plan, seen, disturbs: true);
                var received = watts * seen.Uplink(upload.AccessPoint)[other.Device];
                var isInside = isOwn && access.Interferes && (access.Cancels ? other.Rank > upload.Rank : other.Rank != upload.Rank);
                if (isInside || (!isOwn && network.SharesBand))
                {
                    heard.Add(new Heard(other.Device, watts, isInside));
                }

                ref var band = ref fromBand[other.AccessPoint];
                inside += isInside ? received : 0;
                band =
                    isOwn || !network.SharesBand ? band
                    : access.TakesTurns ? Math.Max(band, received)
                    : band + received;
            }
        }

        return upload.Share * fromBand.Sum() + inside;
    }
}
