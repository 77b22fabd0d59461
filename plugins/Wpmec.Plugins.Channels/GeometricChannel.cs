using System.Numerics;
using System.Runtime.InteropServices;

namespace Wpmec.Plugins.Channels;

/// <summary>An option of the geometric channels that a scheduler steers with one control.</summary>
internal interface ISteering
{
    ChannelField Control { get; }

    IEnumerable<ChannelField> Observations { get; }

    double Watts { get; }

    string? Check(ReadOnlySpan<double> values, double seconds);

    bool Steer(ReadOnlySpan<double> values, double seconds);

    void Observe(string name, double seconds, Span<double> values);
}

/// <summary>Mean gains from the geometry, times fading of mean 1.</summary>
public class GeometricChannel : IVectorChannel, ISteeredChannel
{
    private readonly PathLoss pathLoss;
    private readonly Fading? fading;
    private readonly SeededRandom random;
    private readonly Network network;
    private readonly Surface? surface;
    private readonly ISteering[] steerings;
    private LinkAmplitudes? direct;
    private long lastDraw = -1;
    private FadingProcess? uplinkFading;
    private FadingProcess? downlinkFading;

    private protected GeometricChannel(PathLoss pathLoss, Fading? fading, SeededRandom random)
    {
        (this.pathLoss, this.fading, this.random, network) = (pathLoss, fading, random, pathLoss.Network);
        surface = pathLoss.Options.Surface is { } options ? new Surface(options, pathLoss, fading, network, random) : null;
        steerings = [.. new ISteering?[] { pathLoss.Flight, surface }.OfType<ISteering>()];
    }

    public bool SupportsUpdates => true;

    public bool AlwaysGivesVectors => surface is not null;

    public IReadOnlyList<ChannelField> Controls => Array.ConvertAll(steerings, steering => steering.Control);

    public IReadOnlyList<ChannelField> Observations => [.. steerings.SelectMany(steering => steering.Observations)];

    public double Watts => steerings.Sum(steering => steering.Watts);

    public string? Check(string control, ReadOnlySpan<double> values, double seconds) => Steering(control).Check(values, seconds);

    public bool Steer(string control, ReadOnlySpan<double> values, double seconds) => Steering(control).Steer(values, seconds);

    public void Observe(string observation, double seconds, Span<double> values) =>
        steerings.First(steering => steering.Observations.Any(one => one.Name == observation)).Observe(observation, seconds, values);

    public void DrawVectors(long slot, Span<Complex> uplink, Span<Complex> downlink)
    {
        if (slot != lastDraw || surface is null)
        {
            DrawDirect(lastDraw = slot);
            surface?.Draw(direct!.Uplink, direct.Downlink);
        }

        if (surface is null)
        {
            direct!.Uplink.CopyTo(uplink);
            direct.Downlink.CopyTo(downlink);
        }

        surface?.Combine(uplink, downlink);
    }

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        pathLoss.Update(slot);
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

    /// <summary>Fading that never changes has no long-run distribution, and that of moving devices is not known in closed form. A steered one depends on the scheduler.</summary>
    public IChannel? WithIndependentSlots() =>
        pathLoss.DevicesMove || steerings.Length > 0 || fading?.Correlation == 1
            ? null
            : new GeometricChannel(
                pathLoss,
                fading is null ? null : new Fading(fading.KFactor, Correlation: 0),
                random.Fork("independent")
            );

    private ISteering Steering(string control) => steerings.First(steering => steering.Control.Name == control);

    private void DrawDirect(long draw)
    {
        pathLoss.Update(draw);
        if (direct is null || pathLoss.AnythingMoves)
        {
            var (devices, pairs) = (network.Devices.Count, pathLoss.Uplink.Length);
            (direct ??= new LinkAmplitudes(fading, pathLoss.Options.IsReciprocal, random)).Lay(pairs * network.MostAntennas, link =>
            {
                var (antenna, pair) = Math.DivRem(link, pairs);
                return antenna < network.AccessPoints[pair / devices].Antennas
                    ? (pathLoss.Uplink[pair], pathLoss.Downlink[pair], antenna * pathLoss.Cosine(pair % devices, pair / devices))
                    : default;
            });
        }

        direct.Draw();
    }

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
