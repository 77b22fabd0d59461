namespace Wpmec.Plugins.Harvesters;

public sealed record LinearOptions
{
    [Option("efficiency", "Share of the received power that reaches the battery (μ).", Unit = Unit.Fraction, Min = 0, Max = 1)]
    public double Efficiency { get; init; } = 0.51;
}

[Model("linear", "A fixed share of the received power.")]
public sealed class Linear(LinearOptions options) : IHarvester
{
    public double? LinearEfficiency => options.Efficiency;

    public double HarvestedWatts(double receivedWatts) => options.Efficiency * receivedWatts;
}
