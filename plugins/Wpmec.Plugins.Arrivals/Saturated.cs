namespace Wpmec.Plugins.Arrivals;

[Model("saturated", "A queue that never empties. Such a device has throughput, but no latency, delay or stability.")]
public sealed class Saturated : IArrivals
{
    public Saturated(RunContext context)
    {
        if (context.DeviceIndexes.Any(device => context.Network.Devices[device].HasTasks))
        {
            context.Warn("a queue that never empties has no tasks, so keys such as deadline, offloading and buffer have no effect on it");
        }
    }

    public bool IsSaturated => true;

    public void Draw(long slot, Span<double> bits) { }
}
