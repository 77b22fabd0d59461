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
    private readonly int[] deviceOf = new int[network.AccessPoints.Count];
    private readonly int[] withoutSwipt = [.. Enumerable.Range(0, network.Devices.Count).Where(device => !network.Devices[device].Swipt)];
    private readonly bool isMixed = !network.Swipt && network.Devices.Any(device => device.Swipt);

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
        matching.DeviceOf.CopyTo(deviceOf);
        if (wptAccessPoint >= 0 && network.Swipt)
        {
            displacedCost = PairCost(wptAccessPoint);
        }
        else if (wptAccessPoint >= 0 && isMixed)
        {
            displacedCost -= matching.SolveWithout(costs, withoutSwipt) - PairCost(wptAccessPoint);
        }

        var hasWpt = wptAccessPoint >= 0 && (wptAlwaysWins || wptCost < displacedCost);
        plan.TransferPower(decision, hasWpt ? wptAccessPoint : -1);
        Apply(slot, decision, deviceOf, mayUpload: !hasWpt || network.Swipt, source: hasWpt ? wptAccessPoint : -1);
        if (hasWpt && isMixed)
        {
            Apply(slot, decision, matching.DeviceOf, mayUpload: true, wptAccessPoint);
        }
    }

    /// <summary>An access point's cO in the latest matching.</summary>
    private double PairCost(int accessPoint) =>
        matching.DeviceOf[accessPoint] is >= 0 and var device ? costs[accessPoint * deviceCount + device] : 0;

    private void Apply(Slot slot, Decision decision, ReadOnlySpan<int> matched, bool mayUpload, int source)
    {
        for (var accessPoint = 0; accessPoint < matched.Length; accessPoint++)
        {
            if (matched[accessPoint] is >= 0 and var device)
            {
                ref var group = ref candidates[device / Width];
                var (hertz, watts) = Plan(group, accessPoints[accessPoint], Load(slot.Uplink(accessPoint), group.First));

                // A device that loses its upload to WPT keeps its split frequency.
                decision.CpuHertz[device] = hertz[device % Width];
                if (mayUpload && accessPoint != source)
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

        // Short loops without calls, because the processor overlaps their turns and cannot those of one long loop.
        for (var index = 0; index < accessPoints.Length; index++)
        {
            if (ChoosePowers(accessPoints[index], slot.Uplink(index)))
            {
                SplitOverdrawn(accessPoints[index], slot.Uplink(index));
            }

            WriteCosts(costs.AsSpan(index * deviceCount, deviceCount));
        }

        return true;
    }

    /// <summary>Returns whether some battery cannot pay for both its CPU and its power.</summary>
    private bool ChoosePowers(AccessPoint accessPoint, ReadOnlySpan<double> gains)
    {
        var noise = Splat(accessPoint.NoiseWatts);
        var perNoise = Splat(1 / accessPoint.NoiseWatts);
        var cyclePrice = Splat(options.V * accessPoint.JoulesPerCycle);
        var isOverdrawn = Lanes.Zero;
        foreach (ref var group in candidates.AsSpan())
        {
            if (group.CanGain)
            {
                var (gain, worth) = (Load(gains, group.First), group.WorthOfBit(cyclePrice));
                var watts = group.BestWatts(worth, noise / gain);
                (group.Worth, group.Watts, group.SignalToNoise) = (worth, watts, watts * gain * perNoise);
                isOverdrawn |= Above(watts, group.SpareWatts);
            }
        }

        return Any(isOverdrawn);
    }

    private void SplitOverdrawn(AccessPoint accessPoint, ReadOnlySpan<double> gains)
    {
        foreach (ref var group in candidates.AsSpan())
        {
            if (group.CanGain && Any(Above(group.Watts, group.SpareWatts)))
            {
                var gain = Load(gains, group.First);
                group.Watts = Plan(group, accessPoint, gain).Watts;
                group.SignalToNoise = group.Watts * gain / accessPoint.NoiseWatts;
            }
        }
    }

    private void WriteCosts(Span<double> row)
    {
        foreach (ref var group in candidates.AsSpan())
        {
            Store(
                row,
                group.First,
                group.CanGain
                    ? group.JoulePrice * group.Watts - group.Worth * LanePhysics.BitsPerSecond(group.NetBandwidth, group.SignalToNoise)
                    : Lanes.Zero
            );
        }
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
                group.Hertz = Load(hertz, i);
                group.JoulePrice = Load(plan.JoulePrice, i);
                group.NetBandwidth = Load(plan.NetBandwidth, i);
                group.WattsPerWorth = group.NetBandwidth / (group.JoulePrice * LanePhysics.Ln2);
                group.MostWatts = Min(Load(plan.MaxWatts, i), battery / plan.RadioSeconds);
                group.SpareWatts = Max(battery - plan.CpuJoules(i, group.Hertz), Lanes.Zero) / plan.RadioSeconds;
            }
        }

        return hasAny;
    }

    /// <summary>The frequency and power of four devices, were each to upload to this access point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Lanes Hertz, Lanes Watts) Plan(in Candidates group, AccessPoint accessPoint, Lanes gain)
    {
        var noiseOverGain = Splat(accessPoint.NoiseWatts) / gain;
        var watts = group.BestWatts(group.WorthOfBit(Splat(options.V * accessPoint.JoulesPerCycle)), noiseOverGain);
        var isOverdrawn = Above(watts, group.SpareWatts);
        if (!Any(isOverdrawn))
        {
            return (group.Hertz, watts);
        }

        var split = plan.Split(group.First, isOverdrawn, noiseOverGain, group.CyclesPerBit * accessPoint.JoulesPerCycle);
        return (Where(isOverdrawn, split.Hertz, group.Hertz), Where(isOverdrawn, split.Watts, watts));
    }

    /// <summary>What four devices bring to every access point, and their power toward the one being priced.</summary>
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
        public Lanes Worth;
        public Lanes Watts;
        public Lanes SignalToNoise;
        public int First;
        public bool CanGain;

        /// <summary>x − Vηφ.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Lanes WorthOfBit(Lanes cyclePrice) => BitPrice - CyclesPerBit * cyclePrice;

        /// <summary>
        /// With y = 0 the level is infinite, which gives the upper limit. The mask takes out the cases that are not a number.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Lanes BestWatts(Lanes worth, Lanes noiseOverGain)
        {
            var level = worth * WattsPerWorth;
            return Only(Above(level, noiseOverGain), Min(level - noiseOverGain, MostWatts));
        }
    }
}
