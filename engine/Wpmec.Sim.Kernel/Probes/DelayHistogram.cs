using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>
/// Finished bits by their delay in slots. Short delays of whole slots are counted exactly. Any other falls in a bucket 0.1% wide
/// that keeps its own mean, so the overall mean is exact, and so is a quantile whose bucket holds a single delay.
/// </summary>
internal sealed class DelayHistogram
{
    public const int MostWholeSlots = 2 << BucketBits;

    private const int BucketBits = 10;
    private const int LowestExponent = -24;

    private readonly double[] wholeSlots = new double[MostWholeSlots];
    private readonly Bucket[]?[] octaves = new Bucket[64][];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double slots, double bits)
    {
        var whole = double.ConvertToIntegerNative<int>(slots);
        var counts = wholeSlots;
        if ((uint)whole < (uint)counts.Length && whole == slots)
        {
            counts[whole] += bits;
        }
        else
        {
            AddToBucket(slots, bits);
        }
    }

    /// <summary>The same, for whole slots below <see cref="MostWholeSlots"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddWhole(double slots, double bits) => wholeSlots[double.ConvertToIntegerNative<int>(slots)] += bits;

    public void Clear()
    {
        Array.Clear(wholeSlots);
        Array.Clear(octaves);
    }

    /// <summary>Each quantile is the shortest delay that at least that share of the bits did not exceed.</summary>
    public (double Bits, double? Mean, double[] Quantiles) Summarise(double[] shares)
    {
        var delays = new List<double>();
        var weights = new List<double>();
        for (var slots = 0; slots < wholeSlots.Length; slots++)
        {
            Collect(slots, wholeSlots[slots]);
        }

        foreach (var octave in octaves)
        {
            foreach (var bucket in octave ?? [])
            {
                Collect(bucket.BitSlots / bucket.Bits, bucket.Bits);
            }
        }

        double[] sortedDelays = [.. delays],
            sortedWeights = [.. weights];
        Array.Sort(sortedDelays, sortedWeights);
        double total = 0,
            bitSlots = 0;
        for (var k = 0; k < sortedDelays.Length; k++)
        {
            bitSlots += sortedDelays[k] * sortedWeights[k];
            sortedWeights[k] = total += sortedWeights[k];
        }

        return total > 0
            ? (
                total,
                bitSlots / total,
                Array.ConvertAll(shares, share => sortedDelays[Array.FindIndex(sortedWeights, upTo => upTo >= share * total * (1 - 1e-12))])
            )
            : (0, null, []);

        void Collect(double delay, double bits)
        {
            if (bits > 0)
            {
                delays.Add(delay);
                weights.Add(bits);
            }
        }
    }

    private void AddToBucket(double slots, double bits)
    {
        var pattern = BitConverter.DoubleToInt64Bits(slots);
        var octave = octaves[Math.Max(0, (int)(pattern >> 52) - 1023 - LowestExponent)] ??= new Bucket[1 << BucketBits];
        ref var bucket = ref octave[(pattern >> (52 - BucketBits)) & ((1 << BucketBits) - 1)];
        bucket.Bits += bits;
        bucket.BitSlots += bits * slots;
    }

    private struct Bucket
    {
        public double Bits;
        public double BitSlots;
    }
}
