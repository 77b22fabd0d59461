namespace Wpmec.Plugins.Arrivals;

/// <summary>The sizes of a slot's tasks. They have a stream of their own, so that the counts do not depend on their law.</summary>
internal sealed class TaskSizes(RandomValue size, RunContext context)
{
    private readonly SeededRandom? random = size.IsConstant ? null : context.Random.Fork("task sizes");
    private readonly List<double>[] drawn = size.IsConstant ? [] : [.. context.DeviceIndexes.Select(_ => new List<double>())];

    /// <summary>Draws so many for a device, and returns their sum.</summary>
    public double Draw(int place, int count)
    {
        if (random is null)
        {
            return size.Mean * count;
        }

        drawn[place].Clear();
        while (drawn[place].Count < count)
        {
            drawn[place].Add(size.Draw(random));
        }

        return drawn[place].Sum();
    }

    public IEnumerable<double> Of(int place, double bits) =>
        random is null ? Enumerable.Repeat(size.Mean, (int)Math.Round(bits / size.Mean)) : drawn[place];
}
