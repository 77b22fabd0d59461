namespace Wpmec.Plugins.Arrivals;

public sealed record UniformOptions
{
    [Option("min", "Least data per device and slot.", Unit = Unit.Bits, Min = 0)]
    public double MinBits { get; init; } = 1000;

    [Option("max", "Most data per device and slot.", Unit = Unit.Bits, Min = 0)]
    public double MaxBits { get; init; } = 2000;
}

[Model("uniform", "A uniformly drawn amount in every slot.")]
public sealed class Uniform(UniformOptions options, RunContext context) : IArrivals
{
    private readonly double spreadBits =
        options.MinBits <= options.MaxBits
            ? options.MaxBits - options.MinBits
            : throw new InputException(
                FormattableString.Invariant($"min is {options.MinBits} bits and max is {options.MaxBits}; min must be at most max")
            )
            {
                Option = "min",
            };

    public double? MeanBitsPerSlot => options.MinBits + spreadBits / 2;

    public void Draw(long slot, Span<double> bits)
    {
        context.Random.FillUniform(bits);
        var (least, spread) = (options.MinBits, spreadBits);
        foreach (ref var amount in bits)
        {
            amount = least + amount * spread;
        }
    }
}
