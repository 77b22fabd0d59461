namespace Wpmec.Plugins.Arrivals;

public sealed record PoissonOptions
{
    [Option("tasks_per_slot", "Mean number of tasks per device and slot.", Min = 0, Max = 1e6)]
    public double TasksPerSlot { get; init; } = 1.5;

    [Option("task_size", "Data in one task.", Unit = Unit.Bits, Min = 0)]
    public RandomValue TaskBits { get; init; } = new(1000);
}

[Model("poisson", "A Poisson number of tasks in every slot.")]
public sealed class Poisson(PoissonOptions options, RunContext context) : IArrivals
{
    private readonly TaskSizes sizes = new(options.TaskBits, context);

    public double? MeanBitsPerSlot => options.TasksPerSlot * options.TaskBits.Mean;

    public void Draw(long slot, Span<double> bits)
    {
        for (var i = 0; i < bits.Length && options.TasksPerSlot > 0; i++)
        {
            bits[i] = sizes.Draw(i, MathNet.Numerics.Distributions.Poisson.Sample(context.Random, options.TasksPerSlot));
        }
    }

    public IEnumerable<double> SplitIntoTasks(long slot, int place, double bits) => sizes.Of(place, bits);
}
