namespace Wpmec.Sim.Pricing;

/// <summary>
/// The decision that minimises one slot's  AP energy − Σ x·bits + Σ y·(spent − harvested)  at given prices x and y.
/// Without limits of backlog and battery the cost is linear in every duration, so whole-slot windows and a matching reach the exact minimum.
/// Several sources are chosen one by one, which is not exact.
/// </summary>
internal sealed class PricedSlot
{
    private readonly AccessPoint[] accessPoints;
    private readonly int deviceCount;
    private readonly PricedDevices[] groups;
    private readonly double[] costs;
    private readonly double[] capacity;
    private readonly double[] room;
    private readonly PricedWindows windows;

    public PricedSlot(Network network, bool withCircuitPower = false)
    {
        accessPoints = [.. network.AccessPoints];
        deviceCount = network.Devices.Count;
        groups = PricedDevices.Of(network, withCircuitPower);
        costs = new double[deviceCount * accessPoints.Length];
        capacity = Column(network.Devices, device => device.BatteryCapacityJoules);
        room = Padded(deviceCount);
        windows = new PricedWindows(network, costs, room);
        CyclePrices = Array.ConvertAll(accessPoints, accessPoint => accessPoint.JoulesPerCycle);
        (UploadSeconds, UploadedBits, Slack) = (Padded(deviceCount), Padded(deviceCount), Padded(deviceCount));
        Hertz = Padded(deviceCount);
        Watts = Padded(deviceCount);
        Bits = Padded(deviceCount);
        SpentJoules = Padded(deviceCount);
    }

    /// <summary>What a cycle costs at each edge server: its energy, unless the caller sets more.</summary>
    public double[] CyclePrices { get; }

    /// <summary>What each upload adds to the cost, by access point and then device. The caller may change it before <see cref="Choose"/>.</summary>
    public Span<double> UploadCosts => costs;

    /// <summary>The access points that transfer power, for the whole radio time.</summary>
    public ReadOnlySpan<int> Sources => windows.Sources;

    /// <summary>The first of them, or -1.</summary>
    public int WptAccessPoint => Sources is [var first, ..] ? first : -1;

    /// <summary>The device that uploads to each access point, or -1.</summary>
    public ReadOnlySpan<int> DeviceOf => windows.DeviceOf;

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
    public double[] HarvestedJoules => windows.HarvestedJoules;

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
    ) => Price(bitPrices, joulePrices, gains, backlog, battery) + Choose(joulePrices, gains);

    /// <summary>The first half of <see cref="Minimise"/>. It prices every upload, and returns the cost of the CPUs alone.</summary>
    public double Price(
        ReadOnlySpan<double> bitPrices,
        ReadOnlySpan<double> joulePrices,
        ReadOnlySpan<double> gains,
        ReadOnlySpan<double> backlog,
        ReadOnlySpan<double> battery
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
            Store(Slack, i, group.SlackAlone);
            Store(room, i, battery.IsEmpty ? unlimited : Load(capacity, i) - Load(battery, i) + group.Alone.Joules);
        }

        for (var index = 0; index < accessPoints.Length; index++)
        {
            PriceUploads(index, gains.Slice(index * deviceCount, deviceCount));
        }

        return Sum(localCost);
    }

    /// <summary>The second half. It chooses the sources and the uploads, and returns what they add to the cost.</summary>
    public double Choose(ReadOnlySpan<double> joulePrices, ReadOnlySpan<double> gains)
    {
        var radioCost = windows.Choose(gains, joulePrices);
        CarryOut(gains);
        return radioCost;
    }

    /// <summary>One device's best upload with any gain and share of the band, at the prices of <see cref="Price"/>. It changes nothing.</summary>
    public (double Cost, double Watts, double Seconds, double Bits) Try(int device, int accessPoint, double gain, double share)
    {
        var (lane, group, receiver) = (device % Width, groups[device / Width].OnShare(share), ReceiverAt(accessPoint, share));
        var plan = group.WithUpload(receiver, InLane(lane, gain));
        return (group.CostOf(plan, receiver)[lane], plan.Watts[lane], plan.UploadSeconds[lane], plan.UploadedBits[lane]);
    }

    /// <summary>Makes the upload of <see cref="Try"/> that device's part of the decision.</summary>
    public void Accept(int device, int accessPoint, double gain, double share) =>
        Keep(device, groups[device / Width].OnShare(share), ReceiverAt(accessPoint, share), InLane(device % Width, gain));

    private static Lanes InLane(int lane, double value)
    {
        Span<double> four = stackalloc double[Width];
        four[lane] = value;
        return Load(four, 0);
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

    private void CarryOut(ReadOnlySpan<double> gains)
    {
        var deviceOf = DeviceOf;
        for (var index = 0; index < deviceOf.Length; index++)
        {
            if (deviceOf[index] is >= 0 and var device)
            {
                var four = Load(gains.Slice(index * deviceCount, deviceCount), device - device % Width);
                Keep(device, groups[device / Width], ReceiverAt(index), four);
            }
        }
    }

    private void Keep(int device, in PricedDevices group, Receiver receiver, Lanes gain)
    {
        var (lane, plan) = (device % Width, group.WithUpload(receiver, gain));
        Hertz[device] = plan.Hertz[lane];
        Watts[device] = plan.Watts[lane];
        UploadSeconds[device] = plan.UploadSeconds[lane];
        UploadedBits[device] = plan.UploadedBits[lane];
        Bits[device] = plan.LocalBits[lane] + plan.UploadedBits[lane];
        SpentJoules[device] = plan.Joules[lane];
        Slack[device] = group.Slack(plan, receiver, gain)[lane];
    }

    private Receiver ReceiverAt(int index, double share = 1) => new(accessPoints[index].NoiseWatts * share, CyclePrices[index]);
}
