namespace Wpmec.Plugins.Harvesters;

public sealed record PiecewiseOptions
{
    [Option("sensitivity", "Received power up to which nothing is harvested.", Unit = Unit.Watts, Min = 0)]
    public double SensitivityWatts { get; init; } = 1e-5;

    [Option("efficiency", "Share of the power above the sensitivity that reaches the battery.", Unit = Unit.Fraction, Min = 0, Max = 1)]
    public double Efficiency { get; init; } = 0.51;

    [Option("saturation", "Received power beyond which the output stays the same.", Unit = Unit.Watts, Above = 0, MayBeUnlimited = true)]
    public double SaturationWatts { get; init; } = 0.01;
}

[Model("piecewise", "Nothing below a sensitivity, then linear, then flat: efficiency × (min(P, saturation) − sensitivity).")]
public sealed class Piecewise(PiecewiseOptions options) : IHarvester
{
    private readonly double spanWatts =
        options.SaturationWatts > options.SensitivityWatts
            ? options.SaturationWatts - options.SensitivityWatts
            : throw new InputException("saturation must be above sensitivity; both are received powers") { Option = "saturation" };

    public double HarvestedWatts(double receivedWatts) =>
        options.Efficiency * Math.Clamp(receivedWatts - options.SensitivityWatts, 0, spanWatts);
}
