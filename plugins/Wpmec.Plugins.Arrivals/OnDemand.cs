namespace Wpmec.Plugins.Arrivals;

public sealed record OnDemandOptions
{
    [Option("task_size", "Data in one sample.", Unit = Unit.Bits, Min = 0)]
    public RandomValue TaskBits { get; init; } = new(1000);
}

[Model("on-demand", "A task arrives whenever the scheduler asks a device for a fresh sample.")]
public sealed class OnDemand(OnDemandOptions options, RunContext context) : IArrivals, IOnDemand
{
    // A stream for each device, so that its samples have the same sizes under every scheduler.
    private readonly SeededRandom?[] streams = new SeededRandom?[context.DeviceIndexes.Count];

    public void Draw(long slot, Span<double> bits) { }

    public double DrawSample(int place) => options.TaskBits.Draw(streams[place] ??= context.Random.Fork($"samples {place}"));
}
