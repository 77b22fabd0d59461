namespace Wpmec.Plugins.Harvesters;

public sealed record LogisticOptions
{
    [Option("M", "Output at saturation.", Unit = Unit.Watts, Above = 0)]
    public double SaturationWatts { get; init; } = 1.61e-3;

    [Option("a", "Steepness.", Unit = Unit.PerWatt, Above = 0)]
    public double SteepnessPerWatt { get; init; } = 1014;

    [Option("b", "Received power at the steepest point.", Unit = Unit.Watts, Min = 0)]
    public double MidpointWatts { get; init; } = 0.4306e-3;
}

[Model("logistic", "The sigmoid of Boshkovska et al.: (Ψ − MΩ)/(1 − Ω), with Ψ = M/(1 + e^(−a(P − b))) and Ω = 1/(1 + e^(ab)).")]
public sealed class Logistic : IHarvester
{
    private readonly LogisticOptions options;

    public Logistic(LogisticOptions options)
    {
        this.options = options;
        var received = MostEfficientInput();
        if (HarvestedWatts(received) > received)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"these parameters give out more power than comes in: {HarvestedWatts(received):G4} W from {received:G4} W; check the units of M, a and b"
                )
            );
        }
    }

    /// <summary>The same formula as M·(1 − e^(−aP))/(1 + e^(−a(P − b))), which does not cancel at small powers.</summary>
    public double HarvestedWatts(double receivedWatts)
    {
        var rise = options.SteepnessPerWatt * receivedWatts;
        var onset = rise < 1e-5 ? rise * (1 - rise / 2) : 1 - Math.Exp(-rise);
        return options.SaturationWatts * onset / (1 + Math.Exp(options.SteepnessPerWatt * (options.MidpointWatts - receivedWatts)));
    }

    /// <summary>
    /// The curve is convex up to b and concave after, so its efficiency has one peak, at or beyond b. Beyond M it is below 1.
    /// </summary>
    private double MostEfficientInput()
    {
        var low = Math.Max(options.MidpointWatts, 1e-12 * options.SaturationWatts);
        var high = Math.Max(options.MidpointWatts, options.SaturationWatts);
        for (var step = 0; step < 100; step++)
        {
            var third = Math.Cbrt(high / low);
            var (left, right) = (low * third, high / third);
            (low, high) = HarvestedWatts(left) / left < HarvestedWatts(right) / right ? (left, high) : (low, right);
        }

        return low;
    }
}
