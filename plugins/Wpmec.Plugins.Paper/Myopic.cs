using System.Runtime.Intrinsics;

namespace Wpmec.Plugins.Paper;

[Model("myopic", "Every device finishes as much as its battery allows in each slot; each access point serves its longest queue.")]
public sealed class Myopic(LyapunovOptions options, RunContext context) : IScheduler
{
    private readonly Network network = context.Network;
    private readonly DevicePlan plan = new(options, context.Network);
    private readonly double[] bestAccessPoint = Padded(context.Network.Devices.Count);
    private readonly double[] bestGain = Padded(context.Network.Devices.Count);
    private readonly int[] served = new int[context.Network.AccessPoints.Count];
    private readonly double[] deadlines = Column(context.Network.Devices, device => device.DeadlineSeconds);
    private readonly double[] lastServed = Padded(context.Network.Devices.Count);
    private readonly double[] claims = Padded(context.Network.Devices.Count);
    private readonly double[] swipt = Column(context.Network.Devices, device => device.Swipt ? 1 : 0);
    private readonly bool hasSwipt = context.Network.Devices.Any(device => device.Swipt);
    private int lastSource = -1;

    public void Decide(Slot slot, Decision decision)
    {
        plan.Weigh(slot, slot.BacklogBits, CpuLimit.Backlog);
        var hertz = decision.CpuHertz;
        for (var i = 0; i < hertz.Length; i += Width)
        {
            Store(hertz, i, plan.HighestFrequency(i));
        }

        // Equal sources take turns, because a source serves no device.
        var wptAccessPoint = plan.ChooseWpt(slot, first: lastSource + 1).AccessPoint;
        lastSource = wptAccessPoint >= 0 ? wptAccessPoint : lastSource;
        plan.TransferPower(decision, wptAccessPoint);
        if (wptAccessPoint >= 0 && !hasSwipt)
        {
            return;
        }

        ChooseDevices(slot, onlySwipt: wptAccessPoint >= 0 && !network.Swipt);
        for (var accessPoint = 0; accessPoint < served.Length; accessPoint++)
        {
            if (accessPoint != wptAccessPoint && served[accessPoint] is >= 0 and var device)
            {
                lastServed[device] = slot.BacklogBits[device] > 0 ? slot.Index : lastServed[device];
                var lane = device % Width;
                var noiseOverGain = Splat(network.AccessPoints[accessPoint].NoiseWatts / bestGain[device]);
                var split = plan.Split(
                    device - lane,
                    Vector256.Equals(Lanes.Indices, Splat(lane)),
                    noiseOverGain,
                    edgeJoulesPerBit: Lanes.Zero
                );
                hertz[device] = split.Hertz[lane];
                decision.Upload(device, accessPoint, split.Watts[lane], split.Watts[lane] > 0 ? plan.RadioSeconds : 0);
            }
        }
    }

    /// <summary>Four backlogs. Those that stay tied when passed over, being saturated or cut back by deadlines, gain a trifle by waiting.</summary>
    private Lanes Claim(Slot slot, int first)
    {
        var backlog = Load(slot.BacklogBits, first);
        var staysTied = Above(backlog, Splat(1e14)) | Above(Splat(double.PositiveInfinity), Load(deadlines, first));
        return backlog + Only(staysTied, backlog * (Splat(slot.Index) - Load(lastServed, first)) * 1e-12);
    }

    /// <summary>Each device picks its best access point, if any is in range, and each access point its largest backlog.</summary>
    private void ChooseDevices(Slot slot, bool onlySwipt)
    {
        Array.Clear(bestGain);
        for (var accessPoint = 0; accessPoint < served.Length; accessPoint++)
        {
            var gains = slot.Uplink(accessPoint);
            for (var i = 0; i < gains.Length; i += Width)
            {
                var gain = Load(gains, i);
                Store(bestAccessPoint, i, Where(Above(gain, Load(bestGain, i)), Splat(accessPoint), Load(bestAccessPoint, i)));
                Store(bestGain, i, Max(gain, Load(bestGain, i)));
            }
        }

        for (var i = 0; onlySwipt && i < bestGain.Length; i += Width)
        {
            Store(bestGain, i, Load(bestGain, i) * Load(swipt, i));
        }

        var backlog = slot.BacklogBits;
        for (var i = 0; i < backlog.Length; i += Width)
        {
            Store(claims, i, Where(Positive(Load(bestGain, i)), Claim(slot, i), Splat(-1)));
        }

        for (var accessPoint = 0; accessPoint < served.Length; accessPoint++)
        {
            var (largest, holder, index) = (Splat(-1), Splat(-1), Lanes.Indices);
            for (var i = 0; i < backlog.Length; i += Width, index += Splat(Width))
            {
                var hasPicked = Vector256.Equals(Load(bestAccessPoint, i), Splat(accessPoint));
                var bits = Where(hasPicked, Load(claims, i), Splat(-1));
                (holder, largest) = (Where(Above(bits, largest), index, holder), Max(bits, largest));
            }

            served[accessPoint] = (int)Least(Where(AtMost(-Least(-largest), largest), holder, Splat(backlog.Length)))[0];
        }
    }
}
