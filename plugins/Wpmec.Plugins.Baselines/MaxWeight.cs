namespace Wpmec.Plugins.Baselines;

[Model(
    "max-weight",
    "WPT maximises the sum of backlog × harvest, and uploads the sum of backlog × bits. It ignores the access points' energy."
)]
public sealed class MaxWeight(PlainOptions options, RunContext context) : PlainScheduler(options, context.Network)
{
    private readonly Matching matching = new(context.Network.AccessPoints.Count, context.Network.Devices.Count);
    private readonly double[] costs = new double[context.Network.AccessPoints.Count * context.Network.Devices.Count];
    private readonly double[] harvestedWatts = new double[context.Network.Devices.Count];
    private readonly double[] weights = new double[context.Network.Devices.Count];
    private readonly long[] lastServed = new long[context.Network.Devices.Count];
    private readonly Turns sources = new(context.Network.AccessPoints.Count);

    /// <summary>Access points of equal weight take turns, because the source has no time for its own devices' uploads.</summary>
    private protected override int ChooseWpt(Slot slot)
    {
        if (!slot.BacklogBits.ContainsAnyExcept(0))
        {
            // No upload waits, so being the source costs no turn.
            return 0;
        }

        var network = slot.Network;
        var best = (AccessPoint: 0, Weight: -1.0);
        foreach (var accessPoint in sources.Line())
        {
            Physics.HarvestedWatts(network, network.AccessPoints[accessPoint].MaxWptWatts, slot.Downlink(accessPoint), harvestedWatts);
            var (weight, seconds) = (0.0, network.Timing.RadioSeconds);
            ReadOnlySpan<double> battery = slot.BatteryJoules,
                backlog = slot.BacklogBits;
            for (var i = 0; i < harvestedWatts.Length; i++)
            {
                weight += backlog[i] * Math.Min(harvestedWatts[i] * seconds, Devices[i].BatteryCapacityJoules - battery[i]);
            }

            best = weight > best.Weight ? (accessPoint, weight) : best;
        }

        sources.Serve(best.AccessPoint);
        return best.AccessPoint;
    }

    private protected override ReadOnlySpan<int> ChooseUploads(Slot slot)
    {
        var backlog = slot.BacklogBits;
        for (var device = 0; device < backlog.Length; device++)
        {
            // A queue that is passed over grows and wins the next tie, unless it is saturated or its deadlines cut it back.
            var staysTied = backlog[device] > 1e14 || double.IsFinite(Devices[device].DeadlineSeconds);
            weights[device] = backlog[device] * (staysTied ? 1 + 1e-12 * (slot.Index - lastServed[device]) : 1);
        }

        for (var accessPoint = 0; accessPoint < slot.Network.AccessPoints.Count; accessPoint++)
        {
            for (var device = 0; device < backlog.Length; device++)
            {
                costs[accessPoint * backlog.Length + device] = -weights[device] * UploadableBits(slot, device, accessPoint);
            }
        }

        matching.Solve(costs);
        foreach (var device in matching.DeviceOf)
        {
            if (device >= 0)
            {
                lastServed[device] = slot.Index;
            }
        }

        return matching.DeviceOf;
    }
}
