namespace Wpmec.Plugins.Priced;

/// <summary>The gains of the latest slots, to learn from again.</summary>
internal sealed class GainHistory(Network network, Random random)
{
    private const int MostNumbers = 1 << 20;

    private readonly List<double[]> samples = [];
    private readonly int length = 2 * network.Devices.Count * network.AccessPoints.Count;

    /// <summary>Keeps a slot's gains, and returns them laid out for <see cref="PricedSlot.Minimise"/>.</summary>
    public double[] Add(Slot slot)
    {
        var capacity = Math.Clamp(MostNumbers / length, 4, 256);
        if (samples.Count < capacity)
        {
            samples.Add(new double[length]);
        }

        var gains = samples[(int)(slot.Index % capacity)];
        var (accessPoints, devices) = (slot.EdgeBacklogCycles.Length, slot.BacklogBits.Length);
        for (var index = 0; index < accessPoints; index++)
        {
            slot.Uplink(index).CopyTo(gains.AsSpan(index * devices));
            slot.Downlink(index).CopyTo(gains.AsSpan((accessPoints + index) * devices));
        }

        return gains;
    }

    public double[] Recall() => samples[random.Next(samples.Count)];
}
