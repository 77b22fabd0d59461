using System.Runtime.CompilerServices;

namespace Wpmec.Plugins.Paper;

/// <summary>The paper's Algorithms 1 and 2: a power and a cost for every pair, the best matching, and the conflict with WPT.</summary>
internal sealed class Offloading(LyapunovOptions options, Network network, DevicePlan plan)
{
    private readonly int deviceCount = network.Devices.Count;
    private readonly AccessPoint[] accessPoints = [.. network.AccessPoints];
    private readonly double cheapestCycle = options.V * network.AccessPoints.Min(accessPoint => accessPoint.JoulesPerCycle);
    private readonly double[] costs = new double[network.Devices.Count * network.AccessPoints.Count];
    private readonly Candidates[] candidates = new Candidates[(network.Devices.Count + Width - 1) / Width];
    private readonly Matching matching = new(network.AccessPoints.Count, network.Devices.Count);

    /// <summary>Adds the uploads and WPT to a decision that has its frequencies.</summary>
    public void Decide(Slot slot, Decision decision, bool wptAlwaysWins)
    {
        var (wptAccessPoint, wptCost) = plan.ChooseWpt(slot);
        if (!PricePairs(slot, decision.CpuHertz))
        {
            plan.TransferPower(decision, wptAccessPoint);
            return;
        }

        var displacedCost = matching.Solve(costs);
        var deviceOf = matching.DeviceOf;
        if (wptAccessPoint >= 0 && network.Swipt)
        {
            displacedCost = deviceOf[wptAccessPoint] < 0 ? 0 : costs[wptAccessPoint * deviceCount + deviceOf[wptAccessPoint]];
        }

        var hasWpt = wptAccessPoint >= 0 && (wptAlwaysWins || wptCost < displacedCost);
        plan.TransferPower(decision, hasWpt ? wptAccessPoint : -1);
        for (var accessPoint = 0; accessPoint < deviceOf.Length; accessPoint++)
        {
            if (deviceOf[accessPoint] is >= 0 and var device)
            {
                ref var group = ref candidates[device / Width];
                var (hertz, watts) = Plan(group, accessPoints[accessPoint], Load(slot.Uplink(accessPoint), group.First));

                // A device that loses its upload to WPT keeps its split frequency.
                decision.CpuHertz[device] = hertz[device % Width];
                if (!hasWpt || (network.Swipt && accessPoint != wptAccessPoint))
                {
                    decision.Upload(device, accessPoint, watts[device % Width], plan.RadioSeconds);
                }
            }
        }
    }

    /// <summary>Fills in cO, with 0 for the pairs that cannot gain, and returns whether any can.</summary>
    private bool PricePairs(Slot slot, ReadOnlySpan<double> hertz)
    {
        if (!FindCandidates(hertz))
        {
            return false;
        }

        for (var index = 0; index < accessPoints.Length; index++)
        {
            var accessPoint = accessPoints[index];
            var gains = slot.Uplink(index);
            var row = costs.AsSpan(index * deviceCount, deviceCount);
            var perNoise = 1 / accessPoint.NoiseWatts;
            foreach (ref var group in candidates.AsSpan())
            {
                var cost = Lanes.Zero;
                if (group.CanGain)
                {
                    var gain = Load(gains, group.First);
                    var watts = Plan(group, accessPoint, gain).Watts;
                    cost = group.JoulePrice * watts - WorthOfBit(group, accessPoint) * LanePhysics.BitsPerSecond(group.NetBandwidth, watts * gain * perNoise);
                }

                Store(row, group.First, cost);
            }
        }

        return true;
    }

    /// <summary>Only a device whose bit is worth more than the edge's energy for it can gain from an upload.</summary>
    private bool FindCandidates(ReadOnlySpan<double> hertz)
    {
        var hasAny = false;
        for (var i = 0; i < deviceCount; i += Width)
        {
            ref var group = ref candidates[i / Width];
            (group.First, group.BitPrice, group.CyclesPerBit) = (i, Load(plan.BitPrice, i), Load(plan.CyclesPerBit, i));
            var battery = Load(plan.Battery, i);
            group.CanGain = Any(Above(group.BitPrice, group.CyclesPerBit * cheapestCycle) & Positive(battery));
            if (group.CanGain)
            {
                hasAny = true;
                (group.Hertz, group.JoulePrice, group.NetBandwidth) = (Load(hertz, i), Load(plan.JoulePrice, i), Load(plan.NetBandwidth, i));
                group.WattsPerWorth = group.NetBandwidth / (group.JoulePrice * LanePhysics.Ln2);
                group.MostWatts = Min(Load(plan.MaxWatts, i), battery / plan.RadioSeconds);
                group.SpareWatts = (battery - plan.CpuJoules(i, group.Hertz)) / plan.RadioSeconds;
            }
        }

        return hasAny;
    }

    /// <summary>x − Vηφ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes WorthOfBit(in Candidates group, AccessPoint accessPoint) => group.BitPrice - group.CyclesPerBit * (options.V * accessPoint.JoulesPerCycle);

    /// <summary>The frequency and power of four devices, were each to upload to this access point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Lanes Hertz, Lanes Watts) Plan(in Candidates group, AccessPoint accessPoint, Lanes gain)
    {
        var worth = WorthOfBit(group, accessPoint);
        var noiseOverGain = Splat(accessPoint.NoiseWatts) / gain;

        // With y = 0 the level is infinite, which gives the upper limit. The mask takes out the cases that are not a number.
        var level = worth * group.WattsPerWorth;
        var watts = Only(Above(level, noiseOverGain), Min(level - noiseOverGain, group.MostWatts));
        var isOverdrawn = Positive(watts) & Above(watts, group.SpareWatts);
        if (!Any(isOverdrawn))
        {
            return (group.Hertz, watts);
        }

        var split = plan.Split(group.First, isOverdrawn, noiseOverGain, group.CyclesPerBit * accessPoint.JoulesPerCycle);
        return (Where(isOverdrawn, split.Hertz, group.Hertz), Where(isOverdrawn, split.Watts, watts));
    }

    /// <summary>What four devices bring to every access point.</summary>
    private struct Candidates
    {
        public Lanes BitPrice;
        public Lanes JoulePrice;
        public Lanes CyclesPerBit;
        public Lanes NetBandwidth;
        public Lanes Hertz;
        public Lanes WattsPerWorth;
        public Lanes MostWatts;
        public Lanes SpareWatts;
        public int First;
        public bool CanGain;
    }
}
