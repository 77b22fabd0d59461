using Wpmec.Sim;

// Each option becomes a key under "harvester:" in the scenario.
public sealed record Options
{
    [Option("efficiency", "Efficiency at low power.", Unit = Unit.Fraction, Min = 0, Max = 1)]
    public double Efficiency { get; init; } = 0.6;

    [Option("saturation", "The output that it approaches at high power.", Unit = Unit.Watts, Above = 0)]
    public double SaturationWatts { get; init; } = 5e-3;
}

[Model("starter-name", "Linear at low power, and saturating smoothly.")]
public sealed class Harvester(Options options) : IHarvester
{
    // The output must lie between 0 and the input. Schedulers call this too, so keep no state.
    public double HarvestedWatts(double receivedWatts) =>
        options.SaturationWatts * Math.Tanh(options.Efficiency * receivedWatts / options.SaturationWatts);
}
