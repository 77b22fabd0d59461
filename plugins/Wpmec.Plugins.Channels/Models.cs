using MathNet.Numerics;

namespace Wpmec.Plugins.Channels;

[Model("rayleigh", "Path loss with Rayleigh fading, drawn afresh in every slot.")]
public sealed class Rayleigh(GeometryOptions options, RunContext context)
    : GeometricChannel(new PathLoss(options, context), new Fading(KFactor: 0, Correlation: 0), context.Random);

[Model("rician", "Path loss with Rician fading, drawn afresh in every slot.")]
public sealed class Rician(RicianOptions options, RunContext context)
    : GeometricChannel(new PathLoss(options, context), new Fading(options.KFactor, Correlation: 0), context.Random);

[Model("jakes", "Path loss with fading that has the correlation J0(2π·fD·t) at every lag t, however often it is drawn.")]
public sealed class Jakes(GaussMarkovOptions options, RunContext context)
    : GeometricChannel(new PathLoss(options, context), FadingOf(options, context.Network), context.Random)
{
    // The grids of each take 66 kB.
    internal const int MostLinks = 30_000;

    private static Fading FadingOf(GaussMarkovOptions options, Network network) =>
        (options.DopplerHertz * network.Timing.ChannelSeconds) switch
        {
            0 => new Fading(options.KFactor, Correlation: 1),

            // Here J0 is below 0.02.
            > DopplerBlock.Cycles / 2 => new Fading(options.KFactor, Correlation: 0),
            _ when (long)network.Devices.Count * network.AccessPoints.Count * network.MostAntennas > MostLinks => throw new InputException(
                $"it would need over 2 GB for more than {MostLinks} pairs of a device and an antenna; use gauss-markov"
            ),
            var cycles => new Fading(options.KFactor, Correlation: 0, cycles),
        };
}

[Model("gauss-markov", "Path loss with first-order fading: the correlation is J0(2π·fD·t) over one draw, and that value's powers beyond.")]
public sealed class GaussMarkov : GeometricChannel
{
    public GaussMarkov(GaussMarkovOptions options, RunContext context)
        : base(new PathLoss(options, context), new Fading(options.KFactor, Correlation(options, context.Network.Timing)), context.Random)
    {
        if (options.DopplerHertz > 0 && context.Network.Timing.ChannelUpdates > 1)
        {
            context.Warn(
                "it fades more slowly the more often it is drawn, so results depend on timing.channel_updates; "
                    + "the channel jakes has the same keys, and fades alike at every resolution"
            );
        }
    }

    private static double Correlation(GaussMarkovOptions options, Timing timing) =>
        (Math.Tau * options.DopplerHertz * timing.ChannelSeconds) switch
        {
            0 => 1,
            > 1e6 => 0,
            var phase => Math.Clamp(SpecialFunctions.BesselJ(0, phase), -1, 1),
        };
}

[Model("fixed", "No fading: the path loss alone, or gains that you give.")]
public sealed class Fixed(FixedOptions options, RunContext context)
    : GeometricChannel(new PathLoss(options, context, options.Uplink, options.Downlink), fading: null, context.Random);
