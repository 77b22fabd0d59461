using MathNet.Numerics;

namespace Wpmec.Plugins.Channels;

[Model("rayleigh", "Path loss with Rayleigh fading, drawn afresh in every slot.")]
public sealed class Rayleigh(GeometryOptions options, RunContext context)
    : GeometricChannel(new PathLoss(options, context), new Fading(KFactor: 0, Correlation: 0), context.Random);

[Model("rician", "Path loss with Rician fading, drawn afresh in every slot.")]
public sealed class Rician(RicianOptions options, RunContext context)
    : GeometricChannel(new PathLoss(options, context), new Fading(options.KFactor, Correlation: 0), context.Random);

[Model("gauss-markov", "Path loss with fading that is correlated from slot to slot.")]
public sealed class GaussMarkov(GaussMarkovOptions options, RunContext context)
    : GeometricChannel(
        new PathLoss(options, context),
        new Fading(options.KFactor, Correlation(options, context.Network.Timing)),
        context.Random
    )
{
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
