using System.Runtime.CompilerServices;

namespace Wpmec.Sim;

/// <summary>
/// Pairs access points with devices, each at most once, at the lowest total cost. Only pairs with a negative cost are made.
/// It uses shortest augmenting paths, takes O(min(N,M)² · max(N,M)) time, and allocates nothing after construction.
/// </summary>
/// <param name="accessPointCount">M.</param>
/// <param name="deviceCount">N.</param>
public sealed class Matching(int accessPointCount, int deviceCount)
{
    private const int None = -1;

    private readonly int[] deviceOf = new int[accessPointCount];
    private readonly (int Device, double Cost)[] favourite = new (int, double)[accessPointCount];
    private readonly int[] accessPointOf = new int[deviceCount];
    private readonly double[] accessPointPrice = new double[accessPointCount];
    private readonly double[] devicePrice = Padded(deviceCount);
    private readonly double[] distance = Padded(deviceCount);
    private readonly double[] reachedFrom = Padded(deviceCount);

    // Infinity for the padding and for devices that a search has settled, which bars them from being reached; else 0.
    private readonly double[] barred = [.. Padded(deviceCount).Select((_, i) => i < deviceCount ? 0 : double.PositiveInfinity)];
    private readonly (int Device, double Distance)[] settled = new (int, double)[Math.Min(accessPointCount, deviceCount)];

    /// <summary>Each access point's device after <see cref="Solve"/>, or -1 if it has none.</summary>
    public ReadOnlySpan<int> DeviceOf => deviceOf;

    /// <summary>Finds the best pairs and returns their total cost, which is at most 0.</summary>
    /// <param name="costs">A finite cost for each pair, at index <c>accessPoint * deviceCount + device</c>.</param>
    public double Solve(ReadOnlySpan<double> costs)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(costs.Length, accessPointCount * deviceCount);
        accessPointOf.AsSpan().Fill(None);
        Array.Clear(devicePrice);
        for (var accessPoint = 0; accessPoint < deviceOf.Length; accessPoint++)
        {
            favourite[accessPoint] = Cheapest(costs.Slice(accessPoint * deviceCount, deviceCount));
        }

        for (var accessPoint = 0; accessPoint < deviceOf.Length; accessPoint++)
        {
            // Prices only make taken devices dearer, so a favourite that is still free needs no search.
            var (device, cost) = favourite[accessPoint];
            (deviceOf[accessPoint], accessPointPrice[accessPoint]) = (device, cost);
            if (device != None && accessPointOf[device] == None)
            {
                accessPointOf[device] = accessPoint;
            }
            else if (device != None)
            {
                Add(costs, accessPoint);
            }
        }

        var total = 0.0;
        for (var accessPoint = 0; accessPoint < deviceOf.Length; accessPoint++)
        {
            var cost = deviceOf[accessPoint] == None ? 0 : costs[accessPoint * deviceCount + deviceOf[accessPoint]];
            if (cost < 0)
            {
                total += cost;
            }
            else
            {
                deviceOf[accessPoint] = None;
            }
        }

        return total;
    }

    /// <summary>Solves again without some devices, such as those that cannot upload beside WPT. It sets their costs to 0.</summary>
    internal double SolveWithout(Span<double> costs, ReadOnlySpan<int> devices)
    {
        for (var row = 0; row < costs.Length; row += deviceCount)
        {
            foreach (var device in devices)
            {
                costs[row + device] = 0;
            }
        }

        return Solve(costs);
    }

    /// <summary>The device with the lowest cost below 0: the lowest index on a tie.</summary>
    private static (int Device, double Cost) Cheapest(ReadOnlySpan<double> costs)
    {
        var (lowest, lowestIndex, index) = (Lanes.Zero, Splat(None), Lanes.Indices);
        for (var i = 0; i < costs.Length; i += Width, index += Splat(Width))
        {
            var cost = Load(costs, i);
            lowestIndex = Where(Above(lowest, cost), index, lowestIndex);
            lowest = Min(cost, lowest);
        }

        return FirstLeast(lowest, lowestIndex);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Index, double Value) FirstLeast(Lanes values, Lanes indexes)
    {
        var least = Least(values);
        return (double.ConvertToIntegerNative<int>(Least(Where(AtMost(values, least), indexes, Splat(int.MaxValue)))[0]), least[0]);
    }

    /// <summary>
    /// Searches from a new access point for the cheapest chain of swaps that ends at a free device or leaves one access point unpaired.
    /// </summary>
    private void Add(ReadOnlySpan<double> costs, int root)
    {
        deviceOf[root] = None;
        var (current, offset, settledCount) = (root, 0.0, 0);
        var (leaver, shortest, freeDevice) = (root, 0.0, None);
        while (true)
        {
            var (device, reach) = Relax(costs.Slice(current * deviceCount, deviceCount), current, offset, isFirst: settledCount == 0);
            if (!(reach < shortest))
            {
                break;
            }

            if (accessPointOf[device] == None)
            {
                (shortest, freeDevice) = (reach, device);
                break;
            }

            settled[settledCount++] = (device, reach);
            barred[device] = distance[device] = double.PositiveInfinity;
            current = accessPointOf[device];
            offset = reach - accessPointPrice[current];
            if (offset < shortest)
            {
                (leaver, shortest) = (current, offset);
            }
        }

        accessPointPrice[root] = shortest;
        foreach (var (device, reach) in settled.AsSpan(0, settledCount))
        {
            barred[device] = 0;
            devicePrice[device] -= shortest - reach;
            accessPointPrice[accessPointOf[device]] += shortest - reach;
        }

        if (freeDevice == None)
        {
            (freeDevice, deviceOf[leaver]) = (deviceOf[leaver], None);
        }

        while (freeDevice != None)
        {
            var taker = (int)reachedFrom[freeDevice];
            accessPointOf[freeDevice] = taker;
            (freeDevice, deviceOf[taker]) = (deviceOf[taker], freeDevice);
        }
    }

    /// <summary>
    /// Shortens the paths that lead through an access point, and returns the nearest device below 0: the lowest index on a tie.
    /// </summary>
    private (int Device, double Distance) Relax(ReadOnlySpan<double> costs, int accessPoint, double offset, bool isFirst)
    {
        double[] distances = distance,
            origins = reachedFrom,
            prices = devicePrice,
            bars = barred;
        var (nearest, nearestIndex, index) = (Lanes.Zero, Splat(None), Lanes.Indices);
        for (var i = 0; i < distances.Length; i += Width, index += Splat(Width))
        {
            var through = Load(costs, i) - Load(prices, i) + Splat(offset) + Load(bars, i);
            var known = isFirst ? Splat(double.PositiveInfinity) : Load(distances, i);
            Store(origins, i, Where(Above(known, through), Splat(accessPoint), Load(origins, i)));
            known = Min(through, known);
            Store(distances, i, known);
            nearestIndex = Where(Above(nearest, known), index, nearestIndex);
            nearest = Min(known, nearest);
        }

        return FirstLeast(nearest, nearestIndex);
    }
}
