namespace Wpmec.Plugins.Priced;

/// <summary>The gains to plan with. Each uplink is marked down by any rate margin and, on a shared band, until uploads deliver what was planned.</summary>
internal sealed class UsableGains(Network network)
{
    private readonly int deviceCount = network.Devices.Count;
    private readonly double afterMargin = network.RateMarginDecibels is { } decibels ? double.Exp10(-decibels / 10) : 1;
    private readonly double[] trust = [.. network.AccessPoints.Select(_ => 1.0)];
    private readonly List<(int Device, int AccessPoint, double LeftBits)> planned = [];

    /// <summary>Laid out for <see cref="PricedSlot.Minimise"/>.</summary>
    public double[] Values { get; } = new double[2 * network.Devices.Count * network.AccessPoints.Count];

    public ReadOnlySpan<double> Uplinks => Values.AsSpan(0, Values.Length / 2);

    public void Read(Slot slot)
    {
        foreach (var (device, accessPoint, leftBits) in planned)
        {
            // A window carries about W·R bits less for each halving of the signal.
            var missing = slot.BacklogBits[device] - slot.ArrivedBits[device] - leftBits;
            var change = -Tuning.Negligible * missing / (network.BandwidthHertz * network.Timing.RadioSeconds);
            trust[accessPoint] = Math.Clamp(trust[accessPoint] * PriceScale.Factor(Splat(change))[0], Tuning.LeastTrust, 1);
        }

        planned.Clear();
        for (var index = 0; index < trust.Length; index++)
        {
            var uplink = Values.AsSpan(index * deviceCount, deviceCount);
            slot.Uplink(index).CopyTo(uplink);
            slot.Downlink(index).CopyTo(Values.AsSpan((trust.Length + index) * deviceCount));
            var factor = trust[index] * afterMargin;
            for (var i = 0; i < deviceCount && factor != 1; i += Width)
            {
                Store(uplink, i, Load(uplink, i) * factor);
            }
        }

        for (var device = 0; device < deviceCount && network.SharesBand && network.Access != MultipleAccess.Tdma; device++)
        {
            KeepBestUplink(slot, device);
        }
    }

    /// <summary>Notes the backlog that an upload is meant to leave.</summary>
    public void Expect(int device, int accessPoint, double leftBits)
    {
        if (network.SharesBand && !Any(DevicePrices.IsSaturated(Splat(leftBits))))
        {
            planned.Add((device, accessPoint, leftBits));
        }
    }

    /// <summary>Rules out a device's upload to an access point in this slot.</summary>
    public void RuleOut(int device, int accessPoint) => Values[accessPoint * deviceCount + device] = 0;

    /// <summary>With many senders on one band, one that reached past its best access point would drown all the uploads there.</summary>
    private void KeepBestUplink(Slot slot, int device)
    {
        var best = 0;
        for (var index = 1; index < trust.Length; index++)
        {
            var isBetter = slot.Uplink(index)[device] > slot.Uplink(best)[device];
            RuleOut(device, isBetter ? best : index);
            best = isBetter ? index : best;
        }
    }
}
