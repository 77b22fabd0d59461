namespace Wpmec.Plugins.Priced;

/// <summary>
/// Estimates each device's mean arrivals over a long memory, which it drops when a short one departs from it by more than usual.
/// </summary>
internal sealed class LoadTracker(int deviceCount)
{
    private const double ShortMemory = 16;
    private const double LongMemory = 500;
    private const double UsualDeviations = 4;

    private readonly double[] recent = Padded(deviceCount);
    private readonly double[] usualSquaredGap = Padded(deviceCount);
    private long slots;

    public double[] BitsPerSlot { get; } = Padded(deviceCount);

    /// <summary>The slots since each device's load last changed.</summary>
    public double[] Age { get; } = Padded(deviceCount);

    public void Add(ReadOnlySpan<double> arrivedBits)
    {
        slots++;
        for (var i = 0; i < deviceCount; i += Width)
        {
            var (arrived, age) = (Load(arrivedBits, i), Load(Age, i) + Lanes.One);
            var lately = Load(recent, i) + (arrived - Load(recent, i)) / Math.Min(slots, ShortMemory);
            var mean = Load(BitsPerSlot, i) + (arrived - Load(BitsPerSlot, i)) / Min(age, Splat(LongMemory));
            var (squaredGap, usual) = ((lately - mean) * (lately - mean), Load(usualSquaredGap, i));
            var hasChanged =
                Above(squaredGap, usual * (UsualDeviations * UsualDeviations) + mean * mean * 0.01) & Above(age, Splat(ShortMemory));
            Store(recent, i, lately);
            Store(usualSquaredGap, i, usual + (squaredGap - usual) / Math.Min(slots, LongMemory));
            Store(BitsPerSlot, i, Where(hasChanged, lately, mean));
            Store(Age, i, Where(hasChanged, Lanes.One, age));
        }
    }
}
