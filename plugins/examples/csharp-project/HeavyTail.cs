using MathNet.Numerics.Distributions;
using Wpmec.Sim;

namespace Examples;

public sealed record HeavyTailOptions
{
    [Option("min", "Least data per device and slot.", Unit = Unit.Bits, Above = 0)]
    public double MinBits { get; init; } = 500;

    [Option("shape", "The tail is heavier the nearer this is to 1.", Above = 1)]
    public double Shape { get; init; } = 2.5;
}

[Model("heavy-tail", "Pareto-distributed amounts.")]
public sealed class HeavyTail(HeavyTailOptions options, RunContext context) : IArrivals
{
    private readonly Pareto sizes = new(options.MinBits, options.Shape, context.Random);

    public double? MeanBitsPerSlot => sizes.Mean;

    public void Draw(long slot, Span<double> bits)
    {
        foreach (ref var amount in bits)
        {
            amount = sizes.Sample();
        }
    }
}
