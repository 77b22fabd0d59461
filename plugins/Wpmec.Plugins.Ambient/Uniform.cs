namespace Wpmec.Plugins.Ambient;

public sealed record UniformOptions
{
    [Option("min", "Least power.", Unit = Unit.Watts, Min = 0)]
    public double MinWatts { get; init; }

    [Option("max", "Most power.", Unit = Unit.Watts, Min = 0)]
    public double MaxWatts { get; init; } = 2e-5;
}

[Model("uniform", "A uniformly drawn power for each device and slot.")]
public sealed class Uniform(UniformOptions options, RunContext context) : IAmbient
{
    private readonly double spreadWatts =
        options.MinWatts <= options.MaxWatts
            ? options.MaxWatts - options.MinWatts
            : throw new InputException(
                FormattableString.Invariant($"min is {options.MinWatts} W and max is {options.MaxWatts} W; min must be at most max")
            )
            {
                Option = "min",
            };

    public void Draw(long slot, Span<double> watts)
    {
        context.Random.FillUniform(watts);
        foreach (ref var power in watts)
        {
            power = options.MinWatts + power * spreadWatts;
        }
    }
}
