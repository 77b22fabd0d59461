namespace Wpmec.Plugins.Baselines;

public sealed record EqualShareOptions
{
    [Option("uploads", "The most uploads to one access point in a slot.", Min = 1)]
    public int Uploads { get; init; } = 4;

    [Option("wpt_share", "Share of the radio time for which each source sends power.", Unit = Unit.Fraction, Min = 0, Max = 1)]
    public double WptShare { get; init; } = 0.5;
}

[Model(
    "equal-share",
    "Each access point serves its longest queues together, with equal time (tdma), equal bands (fdma), the strongest decoded first (noma) or all at once (sdma). WPT uses every source allowed."
)]
public sealed class EqualShare(EqualShareOptions options, RunContext context) : IScheduler
{
    private readonly Network network = context.Network;
    private readonly Charging charging = new(
        context.Network,
        context.Network.WptSources,
        options.WptShare * context.Network.Timing.RadioSeconds
    );
    private readonly bool takeTurns = context.Network.Access == MultipleAccess.Tdma;
    private readonly bool[] swipt = [.. context.Network.Devices.Select(device => device.Swipt)];
    private readonly BatterySplit[] splits = new BatterySplit[context.Network.Devices.Count];
    private readonly double[] watts = new double[context.Network.Devices.Count];
    private readonly double[] sentBitsPerHertz = new double[context.Network.Devices.Count];
    private readonly Turns turns = new(context.Network.Devices.Count);
    private readonly List<(double Rank, double Tie, int Device)>[] senders =
    [
        .. context.Network.AccessPoints.Select(_ => new List<(double, double, int)>()),
    ];

    public void Decide(Slot slot, Decision decision)
    {
        charging.Decide(slot, decision);
        for (var i = 0; i < splits.Length; i++)
        {
            var device = network.Devices[i];
            splits[i] = BatterySplit.Of(slot, i, device, BatterySplit.HertzToClear(slot, i, device));
            decision.CpuHertz[i] = splits[i].AloneHertz;
            if (splits[i].UnfinishedBits > 0 && BestAccessPoint(slot, i) is >= 0 and var accessPoint)
            {
                senders[accessPoint].Add((-slot.BacklogBits[i], turns.Ticket(i), i));
            }
        }

        for (var accessPoint = 0; accessPoint < senders.Length; accessPoint++)
        {
            Serve(slot, decision, accessPoint);
            senders[accessPoint].Clear();
        }
    }

    private double FreeSeconds(int accessPoint, bool swipt) => network.Timing.RadioSeconds - charging.FreeFrom(accessPoint, swipt);

    /// <summary>The one with the best signal, of those to which the device can afford to send; or -1.</summary>
    private int BestAccessPoint(Slot slot, int device)
    {
        var best = (AccessPoint: -1, Watts: double.PositiveInfinity);
        for (var accessPoint = 0; accessPoint < senders.Length; accessPoint++)
        {
            var (link, seconds) = (new Link(slot, device, accessPoint), FreeSeconds(accessPoint, swipt[device]));
            if (
                seconds > 0
                && link.NoiseOverGainWatts < best.Watts
                && Link.MostWatts(network.Devices[device], splits[device].SpareJoules, seconds) > 0
            )
            {
                best = (accessPoint, link.NoiseOverGainWatts);
            }
        }

        return best.AccessPoint;
    }

    private void Serve(Slot slot, Decision decision, int accessPoint)
    {
        var chosen = senders[accessPoint];
        var (count, waiting) = Admit(accessPoint);
        var (swiptSeconds, otherSeconds) = Windows(accessPoint, count, waiting);
        var share = network.Access == MultipleAccess.Fdma ? 1.0 / count : 1;
        for (var k = 0; k < count; k++)
        {
            // Of equal gains, the one that has sent less is decoded later under NOMA, which is the better place.
            var device = chosen[k].Device;
            turns.Serve(device);
            chosen[k] = (-slot.Uplink(accessPoint)[device], -sentBitsPerHertz[device], device);
        }

        // Under NOMA a sender must get through those that are decoded after it, so the powers are set from the last.
        chosen.Sort();
        var interferenceWatts = 0.0;
        for (var k = count - 1; k >= 0; k--)
        {
            var device = chosen[k].Device;
            var (link, seconds) = (new Link(slot, device, accessPoint), swipt[device] ? swiptSeconds : otherSeconds);
            watts[device] = Math.Min(
                link.EnoughWatts(splits[device].UnfinishedBits, seconds, share, interferenceWatts),
                Link.MostWatts(network.Devices[device], splits[device].SpareJoules, seconds)
            );
            if (network.Access == MultipleAccess.Noma)
            {
                var signalWatts = watts[device] * slot.Uplink(accessPoint)[device];
                sentBitsPerHertz[device] +=
                    seconds * Math.Log2(1 + signalWatts / (network.AccessPoints[accessPoint].NoiseWatts + interferenceWatts));
                interferenceWatts += signalWatts;
            }
        }

        // Turns go in the decision's order, so those that need not wait for the WPT come first.
        var waitingGoLast = takeTurns && FreeSeconds(accessPoint, swipt: false) < FreeSeconds(accessPoint, swipt: true);
        foreach (var (_, _, device) in chosen)
        {
            decision.CpuHertz[device] = splits[device].SharedHertz;
            if (swipt[device] || !waitingGoLast)
            {
                decision.Upload(device, accessPoint, watts[device], swipt[device] ? swiptSeconds : otherSeconds);
            }
        }

        for (var k = 0; waitingGoLast && k < count; k++)
        {
            if (chosen[k].Device is var device && !swipt[device])
            {
                decision.Upload(device, accessPoint, watts[device], otherSeconds);
            }
        }
    }

    /// <summary>Keeps the longest queues that the switch times leave room for. It counts them, and those of them without SWIPT.</summary>
    private (int Count, int Waiting) Admit(int accessPoint)
    {
        var (chosen, gap) = (senders[accessPoint], takeTurns ? network.Timing.SwitchSeconds : 0);
        var (count, waiting) = (0, 0);
        var most = Math.Min(options.Uploads, Antennas.MostUploads(network, accessPoint));

        // Equal queues, such as saturated ones, take turns.
        chosen.Sort();
        for (var k = 0; k < chosen.Count && count < most && count * gap < FreeSeconds(accessPoint, swipt: true); k++)
        {
            var waits = !swipt[chosen[k].Device];
            if (!waits || waiting * gap < FreeSeconds(accessPoint, swipt: false))
            {
                chosen[count] = chosen[k];
                (count, waiting) = (count + 1, waiting + (waits ? 1 : 0));
            }
        }

        chosen.RemoveRange(count, chosen.Count - count);
        return (count, waiting);
    }

    /// <summary>Turns are equal, unless those without SWIPT would not fit after the WPT. They then share that time, and the others the rest.</summary>
    private (double Swipt, double Other) Windows(int accessPoint, int count, int waiting)
    {
        var (free, afterWpt) = (FreeSeconds(accessPoint, swipt: true), FreeSeconds(accessPoint, swipt: false));
        if (!takeTurns)
        {
            return (free, afterWpt);
        }

        var gap = network.Timing.SwitchSeconds;
        var (equal, most) = ((free - (count - 1) * gap) / count, (afterWpt - (waiting - 1) * gap) / waiting);
        return waiting > 0 && most < equal ? ((free - afterWpt) / (count - waiting) - gap, most) : (equal, equal);
    }
}
