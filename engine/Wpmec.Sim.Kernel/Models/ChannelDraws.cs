namespace Wpmec.Sim.Kernel;

/// <summary>The gains, which hold until the next draw, and what a scheduler knows of them. Both are laid out as in a <see cref="Slot"/>.</summary>
internal sealed class ChannelDraws
{
    private readonly RunSetup setup;
    private readonly int deviceCount;
    private readonly double[] errors;
    private bool isSeen;

    public ChannelDraws(RunSetup setup)
    {
        (this.setup, deviceCount) = (setup, setup.Network.Devices.Count);
        var pairs = deviceCount * setup.Network.AccessPoints.Count;
        (UplinkGains, DownlinkGains) = (new double[pairs], new double[pairs]);
        errors = setup.Network.EstimationErrorDecibels > 0 ? Padded(pairs) : [];
        (SeenUplink, SeenDownlink) = errors.Length > 0 ? (new double[pairs], new double[pairs]) : (UplinkGains, DownlinkGains);
    }

    public double[] UplinkGains { get; }

    public double[] DownlinkGains { get; }

    public double[] SeenUplink { get; }

    public double[] SeenDownlink { get; }

    public double Uplink(int device, int accessPoint) => UplinkGains[accessPoint * deviceCount + device];

    public ReadOnlySpan<double> Downlink(int accessPoint) => DownlinkGains.AsSpan(accessPoint * deviceCount, deviceCount);

    /// <param name="slot">The slot.</param>
    /// <param name="update">The draw's number within the slot.</param>
    public void Draw(long slot, int update)
    {
        try
        {
            setup.Channel.Model.Draw(slot * setup.Network.Timing.ChannelUpdates + update, UplinkGains, DownlinkGains);
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(setup.Channel.Name, slot, exception);
        }

        Check(slot, "uplink", UplinkGains);
        Check(slot, "downlink", DownlinkGains);
        isSeen = false;
        See(update == 0 ? setup.EstimationErrors : null);
    }

    /// <summary>Estimates the present draw, unless that has been done.</summary>
    public void See(SeededRandom? stream)
    {
        if (stream is not null && errors.Length > 0 && !isSeen)
        {
            isSeen = true;
            Estimate(stream, UplinkGains, SeenUplink);
            Estimate(stream, DownlinkGains, SeenDownlink);
        }
    }

    private void Estimate(SeededRandom stream, ReadOnlySpan<double> gains, Span<double> seen)
    {
        stream.FillNormal(errors);
        var deviation = setup.Network.EstimationErrorDecibels * (Math.Log(10) / 10);
        for (var i = 0; i < gains.Length; i += Width)
        {
            Store(seen, i, Load(gains, i) * Exp(Load(errors, i) * deviation));
        }
    }

    private void Check(long slot, string direction, double[] gains)
    {
        if (ModelOutput.FirstInvalid(gains) is >= 0 and var pair)
        {
            var (accessPoint, device) = Math.DivRem(pair, deviceCount);
            throw RunFailedException.Broke(
                setup.Channel.Name,
                slot,
                $"device {device}, AP {accessPoint}: the {direction} gain is {gains[pair]}; it must be finite and at least 0"
            );
        }
    }
}
