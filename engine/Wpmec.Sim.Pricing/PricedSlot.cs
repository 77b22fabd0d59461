using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Pricing;

/// <summary>
/// The decision that minimises one slot's  AP energy − Σ x·bits + Σ y·(spent − harvested)  at given prices x and y.
/// Without limits of backlog and battery the cost is linear in every duration, so whole-slot windows and a matching reach the exact minimum.
/// The lower bound and the scheduler <c>priced</c> both compile this file.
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

    public PricedSlot(Network network)
    {
        this.network = network;
        accessPoints = [.. network.AccessPoints];
        deviceCount = network.Devices.Count;
        groups = PricedDevices.Of(network);
        costs = new double[deviceCount * accessPoints.Length];
        savedRow = new double[deviceCount];
        wptCosts = new double[accessPoints.Length];
        deviceOf = new int[accessPoints.Length];
        matching = new Matching(accessPoints.Length, deviceCount);
        Hertz = Padded(deviceCount);
        Watts = Padded(deviceCount);
        Bits = Padded(deviceCount);
        SpentJoules = Padded(deviceCount);
        HarvestedJoules = Padded(deviceCount);
    }

    /// <summary>The access point that transfers power for the whole radio time, or -1.</summary>
    public int WptAccessPoint { get; private set; }

    /// <summary>The device that uploads to each access point for the whole radio time, or -1.</summary>
    public ReadOnlySpan<int> DeviceOf => deviceOf;

    public double[] Hertz { get; }

    /// <summary>The power of each device that uploads.</summary>
    public double[] Watts { get; }

    public double[] Bits { get; }

    public double[] SpentJoules { get; }

    public double[] HarvestedJoules { get; }

    /// <summary>Finds the decision and returns its cost.</summary>
    /// <param name="bitPrices">x, at least 0.</param>
    /// <param name="joulePrices">y, above 0.</param>
    /// <param name="gains">The uplink gains and then the downlink gains, each by access point and then device.</param>
    /// <param name="backlog">The most bits that each device can work on; empty for no limit.</param>
    /// <param name="battery">The most energy that each device can spend; empty for no limit.</param>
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
                battery.IsEmpty ? unlimited : Load(battery, i)
            );
            localCost += group.LocalCost;
            Store(Hertz, i, group.Alone.Hertz);
            Store(Bits, i, group.Alone.LocalBits);
            Store(SpentJoules, i, group.Alone.Joules);
        }

        for (var index = 0; index < accessPoints.Length; index++)
        {
            PriceUploads(index, gains.Slice(index * deviceCount, deviceCount));
            wptCosts[index] = accessPoints[index].MaxWptWatts * network.Timing.RadioSeconds - Harvest(index, gains, joulePrices);
        }

        var radioCost = ChooseWindows();
        CarryOut(gains, joulePrices);
        return Sum(localCost) + radioCost;
    }

    private void PriceUploads(int index, ReadOnlySpan<double> uplink)
    {
        var row = costs.AsSpan(index * deviceCount, deviceCount);
        for (var i = 0; i < deviceCount; i += Width)
        {
            Store(row, i, groups[i / Width].UploadCost(accessPoints[index], Load(uplink, i)));
        }
    }

    /// <summary>Fills in what WPT from an access point gives each device, and returns its worth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Harvest(int index, ReadOnlySpan<double> gains, ReadOnlySpan<double> joulePrices)
    {
        var (harvested, seconds, worth) = (HarvestedJoules, network.Timing.RadioSeconds, Lanes.Zero);
        Physics.HarvestedWatts(
            network,
            accessPoints[index].MaxWptWatts,
            gains.Slice(costs.Length + index * deviceCount, deviceCount),
            harvested
        );
        for (var i = 0; i < deviceCount; i += Width)
        {
            var joules = Load(harvested, i) * seconds;
            Store(harvested, i, joules);
            worth += joules * Load(joulePrices, i);
        }

        return Sum(worth);
    }

    /// <summary>The best of "no WPT" and each choice of WPT access point, with the best matching on the bands that are left.</summary>
    private double ChooseWindows()
    {
        var unhindered = matching.Solve(costs);
        var best = unhindered;
        matching.DeviceOf.CopyTo(deviceOf);
        WptAccessPoint = -1;
        while (true)
        {
            var index = 0;
            for (var other = 1; other < wptCosts.Length; other++)
            {
                index = wptCosts[other] < wptCosts[index] ? other : index;
            }

            // Taking a band away cannot improve the matching, which rules most choices out unseen.
            if (!(wptCosts[index] + (network.Swipt ? unhindered : 0) < best))
            {
                return best;
            }

            if (!network.Swipt)
            {
                WptAccessPoint = index;
                deviceOf.AsSpan().Fill(-1);
                return wptCosts[index];
            }

            if (WptAccessPoint < 0 && deviceOf[index] < 0)
            {
                WptAccessPoint = index;
                return wptCosts[index] + unhindered;
            }

            if (wptCosts[index] + MatchWithout(index) is var cost && cost < best)
            {
                (best, WptAccessPoint) = (cost, index);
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

    private void CarryOut(ReadOnlySpan<double> gains, ReadOnlySpan<double> joulePrices)
    {
        if (WptAccessPoint >= 0)
        {
            Harvest(WptAccessPoint, gains, joulePrices);
        }
        else
        {
            Array.Clear(HarvestedJoules);
        }

        for (var index = 0; index < deviceOf.Length; index++)
        {
            if (deviceOf[index] is >= 0 and var device)
            {
                var lane = device % Width;
                var plan = groups[device / Width]
                    .WithUpload(accessPoints[index], Load(gains.Slice(index * deviceCount, deviceCount), device - lane));
                Hertz[device] = plan.Hertz[lane];
                Watts[device] = plan.Watts[lane];
                Bits[device] = plan.LocalBits[lane] + plan.UploadedBits[lane];
                SpentJoules[device] = plan.Joules[lane];
            }
        }
    }
}
