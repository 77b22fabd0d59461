using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The bits that wait at each device and that no CPU has reserved. Devices without tasks keep their arrival times here too.</summary>
internal sealed class Backlogs
{
    /// <summary>What a queue that never empties holds within a slot.</summary>
    public const double SaturatedBits = 1e15;

    private const int BatchesInAllQueues = 1 << 21;

    private readonly BitQueue[] queues;

    public Backlogs(int deviceCount)
    {
        (FreeBits, queues) = (Padded(deviceCount), new BitQueue[deviceCount]);
        foreach (ref var queue in queues.AsSpan())
        {
            queue = new BitQueue(Math.Max(64, BatchesInAllQueues / deviceCount));
        }
    }

    public double[] FreeBits { get; }

    /// <param name="bits">What arrives at each device.</param>
    /// <param name="withoutTasks">The devices that do not keep it as tasks.</param>
    /// <param name="arrivalSlot">The time, in slots since the start of the run.</param>
    public void Accept(double[] bits, int[] withoutTasks, double arrivalSlot)
    {
        var (free, all) = (FreeBits, queues);
        for (var i = 0; i < free.Length; i += Width)
        {
            Store(free, i, Load(free, i) + Load(bits, i));
        }

        foreach (var i in withoutTasks)
        {
            if (bits[i] > 0)
            {
                all[i].Add(new Batch(arrivalSlot, bits[i]));
            }
        }
    }

    /// <summary>Records the delays of each device's oldest bits, which are no longer free.</summary>
    public void FinishOldest(double[] bits, double finishSlot, DelayHistogram delays)
    {
        var (free, all) = (FreeBits, queues);
        for (var i = 0; i < all.Length; i++)
        {
            if (bits[i] > 0)
            {
                all[i].Finish(AllIfEmptied(free[i], bits[i]), finishSlot, delays);
            }
        }
    }

    /// <summary>Takes a device's oldest bits, and adds their arrival times to a list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TakeOldest(int device, double bits, List<Batch> batches) =>
        queues[device].Move(AllIfEmptied(FreeBits[device] -= bits, bits), batches);

    /// <summary>Frees bits that were taken, as the device's oldest.</summary>
    public void PutBack(int device, double bits, ReadOnlySpan<Batch> batches)
    {
        FreeBits[device] += bits;
        for (var k = batches.Length - 1; k >= 0; k--)
        {
            if (batches[k].Bits > 0)
            {
                queues[device].PutBack(batches[k]);
            }
        }
    }

    public void Release()
    {
        foreach (ref var queue in queues.AsSpan())
        {
            queue.Release();
        }
    }

    // Rounding must not leave a crumb in the queue of an empty backlog.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double AllIfEmptied(double remaining, double bits) => remaining > 0 ? bits : double.PositiveInfinity;
}
