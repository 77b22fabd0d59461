using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Pricing;

/// <summary>
/// The decision that minimises one slot's  AP energy − Σ x·bits + Σ y·(spent − harvested)  at given prices x and y.
/// Without limits of backlog and battery the cost is linear in every duration, so whole-slot windows and a matching reach the exact minimum.
/// Several sources are chosen one by one, which is not exact.
/// </summary>
internal sealed class PricedSlot
{
    private readonly Network network;
    private readonly AccessPoint[] accessPoints;
    private readonly int deviceCount;
    private readonly PricedDevices[] groups;
    private readonly double[] costs;
    private readonly double[] savedRow;
    private readonly double[] wptCosts;
    private readonly int[] deviceOf;
    private readonly Matching matching;
    private readonly double[] capacity;
    private readonly double[] room;
    private readonly double[] receivedWatts;
    private readonly double[] scratch;
    private readonly int[] sources;
    private readonly bool hasSwipt;
    private readonly int[] withoutSwipt;
    private readonly int[] deviceWithoutWpt;
    private int sourceCount;

    public PricedSlot(Network network, bool withCircuitPower = false)
    {
        this.network = network;
        accessPoints = [.. network.AccessPoints];
        deviceCount = network.Devices.Count;
        groups = PricedDevices.Of(network, withCircuitPower);
        costs = new double[deviceCount * accessPoints.Length];
        savedRow = new double[deviceCount];
        wptCosts = new double[accessPoints.Length];
        deviceOf = new int[accessPoints.Length];
        matching = new Matching(accessPoints.Length, deviceCount);
        capacity = Column(network.Devices, device => device.BatteryCapacityJoules);
        (room, receivedWatts, scratch) = (Padded(deviceCount), Padded(deviceCount), Padded(deviceCount));
        sources = new int[network.WptSources];
        withoutSwipt = [.. Enumerable.Range(0, deviceCount).Where(device => !network.Devices[device].Swipt)];
        (hasSwipt, deviceWithoutWpt) = (withoutSwipt.Length < deviceCount, new int[accessPoints.Length]);
        MostLocalBits = Column(network.Devices, _ => double.PositiveInfinity);
        CyclePrices = Array.ConvertAll(accessPoints, accessPoint => accessPoint.JoulesPerCycle);
        (UploadSeconds, UploadedBits, Slack) = (Padded(deviceCount), Padded(deviceCount), Padded(deviceCount));
        Hertz = Padded(deviceCount);
        Watts = Padded(deviceCount);
        Bits = Padded(deviceCount);
        SpentJoules = Padded(deviceCount);
        HarvestedJoules = Padded(deviceCount);
    }

    /// <summary>What a cycle costs at each edge server: its energy, unless the caller sets more.</summary>
    public double[] CyclePrices { get; }

    /// <summary>The most bits that each CPU may take: any number, unless the caller sets one.</summary>
    public double[] MostLocalBits { get; }

    /// <summary>The access points that transfer power, for the whole radio time.</summary>
    public ReadOnlySpan<int> Sources => sources.AsSpan(0, sourceCount);

    /// <summary>The first of them, or -1.</summary>
    public int WptAccessPoint => sourceCount > 0 ? sources[0] : -1;

    /// <summary>The device that uploads to each access point, or -1.</summary>
    public ReadOnlySpan<int> DeviceOf => deviceOf;

    public double[] Hertz { get; }

    /// <summary>The power of each device that uploads.</summary>
    public double[] Watts { get; }

    /// <summary>The window of each device that uploads: the whole radio time, unless circuit power makes a shorter one better.</summary>
    public double[] UploadSeconds { get; }

    /// <summary>The part of <see cref="Bits"/> that is sent, for each device that uploads.</summary>
    public double[] UploadedBits { get; }

    /// <summary>By how much each price per bit exceeds the cost of the last bit, because the backlog or the battery ran out.</summary>
    public double[] Slack { get; }

    public double[] Bits { get; }

    public double[] SpentJoules { get; }

    /// <summary>What WPT stores. It is right only where the network allows one source.</summary>
    public double[] HarvestedJoules { get; }

    /// <summary>Finds the decision and returns its cost.</summary>
    /// <param name="bitPrices">x, at least 0.</param>
    /// <param name="joulePrices">y, above 0.</param>
    /// <param name="gains">The uplink gains and then the downlink gains, each by access point and then device.</param>
    /// <param name="backlog">The most bits that each device can work on; empty for no limit.</param>
    /// <param name="battery">The most energy that each device can spend, which also leaves it less room to harvest; empty for no limit.</param>
    public double Minimise(
        ReadOnlySpan<double> bitPrices,
        ReadOnlySpan<double> joulePrices,
        ReadOnlySpan<double> gains,
        ReadOnlySpan<double> backlog = default,
        ReadOnlySpan<double> battery = default
    )
    {
        var localCost = Lanes.Zero;
        var unlimited = Splat(double.PositiveInfinity);
        for (var i = 0; i < deviceCount; i += Width)
        {
            ref var group = ref groups[i / Width];
            group.Prepare(
                Load(bitPrices, i),
                Max(Load(joulePrices, i), Splat(1e-100)),
                backlog.IsEmpty ? unlimited : Load(backlog, i),
                battery.IsEmpty ? unlimited : Load(battery, i),
                Load(MostLocalBits, i)
            );
            localCost += group.LocalCost;
            Store(Hertz, i, group.Alone.Hertz);
            Store(Bits, i, group.Alone.LocalBits);
            Store(SpentJoules, i, group.Alone.Joules);
            Store(Slack, i, group.SlackAlone);
            Store(room, i, battery.IsEmpty ? unlimited : Load(capacity, i) - Load(battery, i) + group.Alone.Joules);
        }

        for (var index = 0; index < accessPoints.Length; index++)
        {
            PriceUploads(index, gains.Slice(index * deviceCount, deviceCount));
        }

        var radioCost = ChooseWindows(gains, joulePrices);
        CarryOut(gains);
        return Sum(localCost) + radioCost;
    }

    private void PriceUploads(int index, ReadOnlySpan<double> uplink)
    {
        var row = costs.AsSpan(index * deviceCount, deviceCount);
        var receiver = ReceiverAt(index);
        for (var i = 0; i < deviceCount; i += Width)
        {
            Store(row, i, groups[i / Width].UploadCost(receiver, Load(uplink, i)));
        }
    }

    /// <summary>Fills in what each device gets if an access point joins the sources, and returns the worth of it all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Harvest(int index, ReadOnlySpan<double> gains, ReadOnlySpan<double> joulePrices)
    {
        var (harvested, seconds, worth) = (HarvestedJoules, network.Timing.RadioSeconds, Lanes.Zero);
        var watts = accessPoints[index].MaxWptWatts;
        var downlink = gains.Slice(costs.Length + index * deviceCount, deviceCount);
        if (sourceCount == 0)
        {
            Physics.HarvestedWatts(network, watts, downlink, harvested);
        }
        else
        {
            Receive(watts, downlink, scratch);
            Physics.HarvestedWatts(network, 1, scratch.AsSpan(0, deviceCount), harvested);
        }

        for (var i = 0; i < deviceCount; i += Width)
        {
            var joules = Min(Load(harvested, i) * seconds, Load(room, i));
            Store(harvested, i, joules);
            worth += joules * Load(joulePrices, i);
        }

        return Sum(worth);
    }

    private void Receive(double watts, ReadOnlySpan<double> downlink, double[] sum)
    {
        for (var i = 0; i < deviceCount; i += Width)
        {
            Store(sum, i, (sourceCount == 0 ? Lanes.Zero : Load(receivedWatts, i)) + Load(downlink, i) * watts);
        }
    }

    /// <summary>Adds the best source for as long as one gains and is allowed, with the best matching on the bands that are left.</summary>
    private double ChooseWindows(ReadOnlySpan<double> gains, ReadOnlySpan<double> joulePrices)
    {
        var unhindered = matching.Solve(costs);
        matching.DeviceOf.CopyTo(deviceOf);
        var (uploadCost, wptJoules, worth) = (network.Swipt ? unhindered : MatchSwiptDevices(), 0.0, 0.0);
        for (sourceCount = 0; sourceCount < sources.Length; sourceCount++)
        {
            for (var other = 0; other < accessPoints.Length; other++)
            {
                wptCosts[other] = Sources.Contains(other)
                    ? double.PositiveInfinity
                    : accessPoints[other].MaxWptWatts * network.Timing.RadioSeconds - Harvest(other, gains, joulePrices) + worth;
            }

            var index = BestSource(ref uploadCost);
            if (index < 0)
            {
                break;
            }

            sources[sourceCount] = index;
            wptJoules += accessPoints[index].MaxWptWatts * network.Timing.RadioSeconds;
            worth = Harvest(index, gains, joulePrices);
            if (sourceCount + 1 < sources.Length)
            {
                costs.AsSpan(index * deviceCount, deviceCount).Clear();
                Receive(accessPoints[index].MaxWptWatts, gains.Slice(costs.Length + index * deviceCount, deviceCount), receivedWatts);
            }
        }

        var cost = wptJoules - worth + uploadCost;
        if (sourceCount == 0 || (!network.Swipt && !(cost < unhindered)))
        {
            sourceCount = 0;
            Array.Clear(HarvestedJoules);
            if (!network.Swipt)
            {
                deviceWithoutWpt.AsSpan().CopyTo(deviceOf);
            }

            return unhindered;
        }

        return cost;
    }

    /// <summary>Sets the matching aside for the best one that can run beside WPT, and returns its cost.</summary>
    private double MatchSwiptDevices()
    {
        deviceOf.AsSpan().CopyTo(deviceWithoutWpt);
        if (!hasSwipt)
        {
            deviceOf.AsSpan().Fill(-1);
            return 0;
        }

        for (var row = 0; row < costs.Length; row += deviceCount)
        {
            foreach (var device in withoutSwipt)
            {
                costs[row + device] = 0;
            }
        }

        var cost = matching.Solve(costs);
        matching.DeviceOf.CopyTo(deviceOf);
        return cost;
    }

    /// <summary>The access point that gains the most by giving its band to WPT, or -1. The matching and its cost follow suit.</summary>
    private int BestSource(ref double uploadCost)
    {
        var (unhindered, best, source) = (uploadCost, uploadCost, -1);
        while (true)
        {
            var index = 0;
            for (var other = 1; other < wptCosts.Length; other++)
            {
                index = wptCosts[other] < wptCosts[index] ? other : index;
            }

            // Taking a band away cannot improve the matching, which rules most choices out unseen.
            if (!(wptCosts[index] + unhindered < best))
            {
                return source;
            }

            if (source < 0 && deviceOf[index] < 0)
            {
                return index;
            }

            var without = MatchWithout(index);
            if (wptCosts[index] + without < best)
            {
                (best, uploadCost, source) = (wptCosts[index] + without, without, index);
                matching.DeviceOf.CopyTo(deviceOf);
            }

            wptCosts[index] = double.PositiveInfinity;
        }
    }

    private double MatchWithout(int index)
    {
        var row = costs.AsSpan(index * deviceCount, deviceCount);
        row.CopyTo(savedRow);
        row.Clear();
        var cost = matching.Solve(costs);
        savedRow.CopyTo(row);
        return cost;
    }

    private void CarryOut(ReadOnlySpan<double> gains)
    {
        for (var index = 0; index < deviceOf.Length; index++)
        {
            if (deviceOf[index] is >= 0 and var device)
            {
                var lane = device % Width;
                var gain = Load(gains.Slice(index * deviceCount, deviceCount), device - lane);
                ref var group = ref groups[device / Width];
                var plan = group.WithUpload(ReceiverAt(index), gain);
                Hertz[device] = plan.Hertz[lane];
                Watts[device] = plan.Watts[lane];
                UploadSeconds[device] = plan.UploadSeconds[lane];
                UploadedBits[device] = plan.UploadedBits[lane];
                Bits[device] = plan.LocalBits[lane] + plan.UploadedBits[lane];
                SpentJoules[device] = plan.Joules[lane];
                Slack[device] = group.Slack(plan, ReceiverAt(index), gain)[lane];
            }
        }
    }

    private Receiver ReceiverAt(int index) => new(accessPoints[index].NoiseWatts, CyclePrices[index]);
}
