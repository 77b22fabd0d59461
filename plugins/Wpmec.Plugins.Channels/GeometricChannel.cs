namespace Wpmec.Plugins.Channels;

/// <summary>Mean gains from the geometry, times fading of mean 1.</summary>
public class GeometricChannel : IChannel
{
    private readonly PathLoss pathLoss;
    private readonly Fading? fading;
    private readonly SeededRandom random;
    private FadingProcess? uplinkFading;
    private FadingProcess? downlinkFading;

    private protected GeometricChannel(PathLoss pathLoss, Fading? fading, SeededRandom random) => (this.pathLoss, this.fading, this.random) = (pathLoss, fading, random);

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        pathLoss.Update();
        if (fading is null)
        {
            pathLoss.Uplink.CopyTo(uplink);
            pathLoss.Downlink.CopyTo(downlink);
            return;
        }

        (uplinkFading ??= new FadingProcess(fading, random.Fork("uplink"))).Draw(uplink);
        if (pathLoss.Options.IsReciprocal)
        {
            uplink.CopyTo(downlink);
        }
        else
        {
            (downlinkFading ??= new FadingProcess(fading, random.Fork("downlink"))).Draw(downlink);
        }

        Multiply(uplink, pathLoss.Uplink);
        Multiply(downlink, pathLoss.Downlink);
    }

    /// <summary>Fading that never changes has no long-run distribution, and that of moving devices is not known in closed form.</summary>
    public IChannel? WithIndependentSlots() => pathLoss.Options.Mobility is not null || fading?.Correlation == 1
        ? null
        : new GeometricChannel(pathLoss, fading is null ? null : fading with { Correlation = 0 }, random.Fork("independent"));

    private static void Multiply(Span<double> gains, ReadOnlySpan<double> means)
    {
        for (var i = 0; i < gains.Length; i += Width)
        {
            Store(gains, i, Load(gains, i) * Load(means, i));
        }
    }
}
