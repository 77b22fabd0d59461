namespace Wpmec.Sim.Tests.SecondModel;

internal sealed record Broadcast(int AccessPoint, double Watts, double Seconds);

internal sealed record Upload(int Device, int AccessPoint, double Watts, double Seconds, double? Share)
{
    public double? Rate { get; init; }

    public double? Reflect { get; init; }
}

/// <summary>One slot's decision, which both implementations carry out.</summary>
internal sealed record Plan(double[] Hertz, Broadcast[] Broadcasts, Upload[] Uploads, int[] Drops)
{
    /// <summary>The latest that an access point's first upload starts, counted from the decision.</summary>
    public static double WaitSeconds(Network network, Broadcast[] broadcasts, int accessPoint) =>
        broadcasts
            .Where(broadcast => !network.Swipt || broadcast.AccessPoint == accessPoint)
            .Select(broadcast => broadcast.Seconds + network.Timing.SwitchSeconds)
            .DefaultIfEmpty(0)
            .Max();

    public Orders ToOrders(Timing timing) =>
        new(
            [
                .. Hertz
                    .Select((hertz, i) => new Window(WindowKind.Compute, i, -1, hertz, timing.ComputeSeconds))
                    .Where(cpu => cpu.Level > 0),
                .. Broadcasts.Select(sent => new Window(WindowKind.Wpt, -1, sent.AccessPoint, sent.Watts, sent.Seconds)),
                .. Uploads.Select(sent => new Window(WindowKind.Upload, sent.Device, sent.AccessPoint, sent.Watts, sent.Seconds)
                {
                    Share = sent.Share,
                    Rate = sent.Rate,
                    Reflect = sent.Reflect,
                }),
            ],
            Drops
        );

    public void WriteTo(Decision decision)
    {
        Hertz.CopyTo(decision.CpuHertz);
        Array.ForEach(Drops, decision.Drop);
        Array.ForEach(Broadcasts, broadcast => decision.TransferPower(broadcast.AccessPoint, broadcast.Watts, broadcast.Seconds));
        foreach (var upload in Uploads)
        {
            var (device, accessPoint, watts, seconds, share) = upload;
            if (upload is not { Rate: null, Reflect: null })
            {
                decision.UploadWindows.Add(
                    new(device, accessPoint, watts, seconds)
                    {
                        Share = share,
                        BitsPerSecond = upload.Rate,
                        Reflect = upload.Reflect,
                    }
                );
            }
            else if (share is null)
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
}
