namespace Wpmec.Sim.Tests.SecondModel;

internal sealed record Broadcast(int AccessPoint, double Watts, double Seconds);

internal sealed record Upload(int Device, int AccessPoint, double Watts, double Seconds, double? Share);

/// <summary>One slot's decision, which both implementations carry out.</summary>
internal sealed record Plan(double[] Hertz, Broadcast[] Broadcasts, Upload[] Uploads, int[] Drops)
{
    /// <summary>When an access point's first upload starts, counted from the decision.</summary>
    public static double WaitSeconds(Network network, Broadcast[] broadcasts, int accessPoint) =>
        broadcasts
            .Where(broadcast => !network.Swipt || broadcast.AccessPoint == accessPoint)
            .Select(broadcast => broadcast.Seconds + network.Timing.SwitchSeconds)
            .DefaultIfEmpty(0)
            .Max();

    public double StartSeconds(Network network, Upload upload)
    {
        var before = Beside(upload).TakeWhile(other => other != upload && network.Access == MultipleAccess.Tdma);
        return network.Timing.DecisionDelaySeconds
            + WaitSeconds(network, Broadcasts, upload.AccessPoint)
            + before.Sum(other => other.Seconds + network.Timing.SwitchSeconds);
    }

    public double ShareOf(Network network, Upload upload) =>
        network.Access != MultipleAccess.Fdma
            ? 1
            : upload.Share ?? (1 - Beside(upload).Sum(other => other.Share ?? 0)) / Beside(upload).Count(other => other.Share is null);

    public void WriteTo(Decision decision)
    {
        Hertz.CopyTo(decision.CpuHertz);
        Array.ForEach(Drops, decision.Drop);
        Array.ForEach(Broadcasts, broadcast => decision.TransferPower(broadcast.AccessPoint, broadcast.Watts, broadcast.Seconds));
        foreach (var (device, accessPoint, watts, seconds, share) in Uploads)
        {
            if (share is null)
            {
                decision.Upload(device, accessPoint, watts, seconds);
            }
            else
            {
                decision.Upload(device, accessPoint, watts, seconds, share.Value);
            }
        }
    }

    public override string ToString() =>
        $"f [{string.Join(", ", Hertz)}], drops [{string.Join(", ", Drops)}], {string.Join<object>(", ", [.. Broadcasts, .. Uploads])}";

    private IEnumerable<Upload> Beside(Upload upload) => Uploads.Where(other => other.AccessPoint == upload.AccessPoint);
}
