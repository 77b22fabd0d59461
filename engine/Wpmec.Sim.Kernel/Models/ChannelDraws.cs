namespace Wpmec.Sim.Kernel;

/// <summary>The gains, which hold until the next draw, and what a scheduler knows of them. Both are laid out as in a <see cref="Slot"/>.</summary>
internal sealed class ChannelDraws
{
    private readonly RunSetup setup;
    private readonly int deviceCount;

    // The seen gain of each pair over its true one; empty without estimation errors.
    private readonly double[] uplinkErrors;
    private readonly double[] downlinkErrors;
    private (long Slot, long Number) draw;
    private bool isSeen;

    public ChannelDraws(RunSetup setup)
    {
        (this.setup, deviceCount) = (setup, setup.Network.Devices.Count);
        var (pairs, hasErrors) = (deviceCount * setup.Network.AccessPoints.Count, setup.EstimationErrors is not null);
        (UplinkGains, DownlinkGains) = (new double[pairs], new double[pairs]);
        (uplinkErrors, downlinkErrors) = hasErrors ? (Padded(pairs), Padded(pairs)) : ([], []);
        Array.Fill(uplinkErrors, 1);
        Array.Fill(downlinkErrors, 1);
        (SeenUplink, SeenDownlink) = hasErrors ? (new double[pairs], new double[pairs]) : (UplinkGains, DownlinkGains);
        Vectors = setup.Network.HasVectors ? new ChannelVectors(setup.Network) : null;
        SeenVectors = Vectors is not null && hasErrors ? new ChannelVectors(setup.Network) : Vectors;
    }

    public double[] UplinkGains { get; }

    public double[] DownlinkGains { get; }

    public double[] SeenUplink { get; }

    public double[] SeenDownlink { get; }

    /// <summary>Null unless the channel gives vectors.</summary>
    public ChannelVectors? Vectors { get; }

    public ChannelVectors? SeenVectors { get; }

    public double Uplink(int device, int accessPoint) => UplinkGains[accessPoint * deviceCount + device];

    /// <summary>The gains of WPT without chosen beams.</summary>
    public ReadOnlySpan<double> Downlink(int accessPoint) => DownlinkGains.AsSpan(accessPoint * deviceCount, deviceCount);

    /// <summary>A download is beamed at its device.</summary>
    public double OfDownload(int device, int accessPoint) => (Vectors?.DownlinkNorms ?? DownlinkGains)[accessPoint * deviceCount + device];

    /// <param name="slot">The slot.</param>
    /// <param name="update">The draw's number within the slot.</param>
    /// <param name="batteries">The levels at which the access points' own beams are aimed in the first draw.</param>
    public void Draw(long slot, int update, double[] batteries)
    {
        (draw, isSeen) = ((slot, slot * setup.Network.Timing.ChannelUpdates + update), false);
        Fetch();
        See(update == 0 ? setup.EstimationErrors : null);
        if (update == 0 && Vectors is not null && setup.Network.AccessPointArray.Any(one => one.SteersBeam))
        {
            SeenVectors!.Steer(batteries, Vectors);
            Vectors.WriteGains(UplinkGains, DownlinkGains);
            (SeenVectors == Vectors ? null : SeenVectors)?.WriteGains(SeenUplink, SeenDownlink);
        }
    }

    /// <summary>A control has changed the gains. The fading and the errors stay as they are.</summary>
    public void DrawAgain()
    {
        Fetch();
        if (isSeen)
        {
            Estimate();
        }
    }

    /// <summary>Estimates the present draw, unless that has been done.</summary>
    public void See(SeededRandom? stream)
    {
        if (stream is not null && uplinkErrors.Length > 0 && !isSeen)
        {
            isSeen = true;
            DrawErrors(stream, uplinkErrors);
            DrawErrors(stream, downlinkErrors);
            Estimate();
        }
    }

    private static void Multiply(ReadOnlySpan<double> gains, double[] factors, Span<double> seen)
    {
        for (var i = 0; i < gains.Length; i += Width)
        {
            Store(seen, i, Load(gains, i) * Load(factors, i));
        }
    }

    private void Fetch()
    {
        try
        {
            if (Vectors is null)
            {
                setup.Channel.Model.Draw(draw.Number, UplinkGains, DownlinkGains);
            }
            else
            {
                ((IVectorChannel)setup.Channel.Model).DrawVectors(draw.Number, Vectors.Uplink, Vectors.Downlink);
            }
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(setup.Channel.Name, draw.Slot, exception);
        }

        Vectors?.WriteGains(UplinkGains, DownlinkGains);
        Check("uplink", UplinkGains);
        Check("downlink", Vectors?.DownlinkNorms ?? DownlinkGains);
    }

    private void DrawErrors(SeededRandom stream, double[] errors)
    {
        stream.FillNormal(errors);
        var deviation = setup.Network.EstimationErrorDecibels * (Math.Log(10) / 10);
        for (var i = 0; i < errors.Length; i += Width)
        {
            Store(errors, i, Exp(Load(errors, i) * deviation));
        }
    }

    private void Estimate()
    {
        if (Vectors is null)
        {
            Multiply(UplinkGains, uplinkErrors, SeenUplink);
            Multiply(DownlinkGains, downlinkErrors, SeenDownlink);
        }
        else
        {
            SeenVectors!.Scale(Vectors, uplinkErrors, downlinkErrors);
            SeenVectors.WriteGains(SeenUplink, SeenDownlink);
        }
    }

    private void Check(string direction, double[] gains)
    {
        if (ModelOutput.FirstInvalid(gains) is >= 0 and var pair)
        {
            var (accessPoint, device) = Math.DivRem(pair, deviceCount);
            throw RunFailedException.Broke(
                setup.Channel.Name,
                draw.Slot,
                $"device {device}, AP {accessPoint}: the {direction} gain is {gains[pair]}; it must be finite and at least 0"
            );
        }
    }
}
