using System.Runtime.InteropServices;

namespace Wpmec.Plugins.Channels;

/// <summary>Mean gains from the geometry, times fading of mean 1.</summary>
public class GeometricChannel : IChannel
{
    private readonly PathLoss pathLoss;
    private readonly Fading? fading;
    private readonly SeededRandom random;
    private FadingProcess? uplinkFading;
    private FadingProcess? downlinkFading;

    private protected GeometricChannel(PathLoss pathLoss, Fading? fading, SeededRandom random) =>
        (this.pathLoss, this.fading, this.random) = (pathLoss, fading, random);

    public bool SupportsUpdates => true;

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        pathLoss.Update();
        if (fading is null)
        {
            pathLoss.Uplink.CopyTo(uplink);
            pathLoss.Downlink.CopyTo(downlink);
            return;
        }

        var powers = (uplinkFading ??= new FadingProcess(fading, uplink.Length, random.Fork("uplink"))).Draw();
        Multiply(powers, pathLoss.Uplink, uplink);
        powers = pathLoss.Options.IsReciprocal
            ? powers
            : (downlinkFading ??= new FadingProcess(fading, uplink.Length, random.Fork("downlink"))).Draw();
        Multiply(powers, pathLoss.Downlink, downlink);
    }

    /// <summary>Fading that never changes has no long-run distribution, and that of moving devices is not known in closed form.</summary>
    public IChannel? WithIndependentSlots() =>
        pathLoss.DevicesMove || fading?.Correlation == 1
            ? null
            : new GeometricChannel(
                pathLoss,
                fading is null ? null : new Fading(fading.KFactor, Correlation: 0),
                random.Fork("independent")
            );

    private static void Multiply(ReadOnlySpan<double> powers, ReadOnlySpan<double> means, Span<double> gains)
    {
        var whole = MemoryMarshal.Cast<double, Lanes>(gains);
        var wholePowers = MemoryMarshal.Cast<double, Lanes>(powers)[..whole.Length];
        var wholeMeans = MemoryMarshal.Cast<double, Lanes>(means)[..whole.Length];
        for (var i = 0; i < whole.Length; i++)
        {
            whole[i] = wholePowers[i] * wholeMeans[i];
        }

        for (var i = whole.Length * Width; i < gains.Length; i++)
        {
            gains[i] = powers[i] * means[i];
        }
    }
}
