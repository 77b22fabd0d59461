using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Pricing;

/// <summary>The radio's part of a <see cref="PricedSlot"/>: which access points send power, and who uploads to the others.</summary>
/// <param name="network">The network.</param>
/// <param name="costs">The cost of each upload, by access point and then device. A choice overwrites some of them.</param>
/// <param name="room">The most energy that each device can store.</param>
internal sealed class PricedWindows(Network network, double[] costs, double[] room)
{
    private readonly AccessPoint[] accessPoints = [.. network.AccessPoints];
    private readonly int deviceCount = network.Devices.Count;
    private readonly double[] savedRow = new double[network.Devices.Count];
    private readonly double[] wptCosts = new double[network.AccessPoints.Count];
    private readonly int[] deviceOf = new int[network.AccessPoints.Count];
    private readonly int[] deviceWithoutWpt = new int[network.AccessPoints.Count];
    private readonly Matching matching = new(network.AccessPoints.Count, network.Devices.Count);
    private readonly double[] receivedWatts = Padded(network.Devices.Count);
    private readonly double[] scratch = Padded(network.Devices.Count);
    private readonly int[] sources = new int[network.WptSources];
    private readonly int[] withoutSwipt = [.. Enumerable.Range(0, network.Devices.Count).Where(device => !network.Devices[device].Swipt)];
    private int sourceCount;

    public ReadOnlySpan<int> Sources => sources.AsSpan(0, sourceCount);

    public ReadOnlySpan<int> DeviceOf => deviceOf;

    public double[] HarvestedJoules { get; } = Padded(network.Devices.Count);

    /// <summary>Adds the best source for as long as one gains and is allowed, with the best matching on the bands that are left. It returns the cost.</summary>
    public double Choose(ReadOnlySpan<double> gains, ReadOnlySpan<double> joulePrices)
    {
        var unhindered = matching.Solve(costs);
        matching.DeviceOf.CopyTo(deviceOf);
        var (uploadCost, wptJoules, worth) = (network.Swipt ? unhindered : MatchBesideWpt(), 0.0, 0.0);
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
    private double MatchBesideWpt()
    {
        deviceOf.AsSpan().CopyTo(deviceWithoutWpt);
        if (withoutSwipt.Length == deviceCount)
        {
            deviceOf.AsSpan().Fill(-1);
            return 0;
        }

        var cost = matching.SolveWithout(costs, withoutSwipt);
        matching.DeviceOf.CopyTo(deviceOf);
        return cost;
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
}
