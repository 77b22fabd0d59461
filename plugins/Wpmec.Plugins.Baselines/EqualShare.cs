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
    "Each access point serves its longest queues together, with equal time (tdma), equal bands (fdma) or the strongest decoded first (noma). WPT uses every source allowed."
)]
public sealed class EqualShare(EqualShareOptions options, RunContext context) : IScheduler
{
    private readonly Network network = context.Network;
    private readonly Charging charging = new(
        context.Network,
        context.Network.WptSources,
        options.WptShare * context.Network.Timing.RadioSeconds
    );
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

    private double FreeSeconds(int accessPoint) => network.Timing.RadioSeconds - charging.FreeFrom(accessPoint);

    /// <summary>The one with the best signal, of those to which the device can afford to send; or -1.</summary>
    private int BestAccessPoint(Slot slot, int device)
    {
        var best = (AccessPoint: -1, Watts: double.PositiveInfinity);
        for (var accessPoint = 0; accessPoint < senders.Length; accessPoint++)
        {
            var (link, seconds) = (new Link(slot, device, accessPoint), FreeSeconds(accessPoint));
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
        var (chosen, free, gap) = (senders[accessPoint], FreeSeconds(accessPoint), network.Timing.SwitchSeconds);
        var takeTurns = network.Access == MultipleAccess.Tdma;
        var count = Math.Min(chosen.Count, options.Uploads);
        while (takeTurns && count > 1 && (count - 1) * gap >= free)
        {
            count--;
        }

        // Equal queues, such as saturated ones, take turns.
        chosen.Sort();
        chosen.RemoveRange(count, chosen.Count - count);
        var seconds = takeTurns ? (free - (count - 1) * gap) / count : free;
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
            var link = new Link(slot, device, accessPoint);
            watts[device] = Math.Min(
                link.EnoughWatts(splits[device].UnfinishedBits, seconds, share, interferenceWatts),
                Link.MostWatts(network.Devices[device], splits[device].SpareJoules, seconds)
            );
            if (network.Access == MultipleAccess.Noma)
            {
                var signalWatts = watts[device] * link.Gain;
                sentBitsPerHertz[device] +=
                    seconds * Math.Log2(1 + signalWatts / (network.AccessPoints[accessPoint].NoiseWatts + interferenceWatts));
                interferenceWatts += signalWatts;
            }
        }

        foreach (var (_, _, device) in chosen)
        {
            decision.CpuHertz[device] = splits[device].SharedHertz;
            decision.Upload(device, accessPoint, watts[device], seconds);
        }
    }
}
