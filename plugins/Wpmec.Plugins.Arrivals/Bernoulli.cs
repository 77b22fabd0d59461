namespace Wpmec.Plugins.Arrivals;

public sealed record BernoulliOptions
{
    [Option("probability", "Chance of a task per device and slot.", Unit = Unit.Fraction, Min = 0, Max = 1)]
    public double Probability { get; init; } = 0.5;

    [Option("task_size", "Data in one task.", Unit = Unit.Bits, Min = 0)]
    public RandomValue TaskBits { get; init; } = new(1000);
}

[Model("bernoulli", "One task or none in every slot.")]
public sealed class Bernoulli(BernoulliOptions options, RunContext context) : IArrivals
{
    private readonly TaskSizes sizes = new(options.TaskBits, context);

    public double? MeanBitsPerSlot => options.Probability * options.TaskBits.Mean;

    public void Draw(long slot, Span<double> bits)
    {
        context.Random.FillUniform(bits);
        for (var i = 0; i < bits.Length; i++)
        {
            bits[i] = sizes.Draw(i, bits[i] < options.Probability ? 1 : 0);
        }
    }
}
