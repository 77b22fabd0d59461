namespace Wpmec.Plugins.Arrivals;

public sealed record ExponentialOptions
{
    [Option("mean", "Mean data per device and slot.", Unit = Unit.Bits, Min = 0)]
    public double MeanBits { get; init; } = 1500;
}

[Model("exponential", "An exponentially distributed amount in every slot.")]
public sealed class Exponential(ExponentialOptions options, RunContext context) : IArrivals
{
    public double? MeanBitsPerSlot => options.MeanBits;

    public void Draw(long slot, Span<double> bits)
    {
        context.Random.FillExponential(bits);
        foreach (ref var amount in bits)
        {
            amount *= options.MeanBits;
        }
    }
}
