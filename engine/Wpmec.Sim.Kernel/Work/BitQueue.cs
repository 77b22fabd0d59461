using System.Buffers;
using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>Bits that arrived together, at a time given in slots since the start of the run.</summary>
internal record struct Batch(double ArrivalSlot, double Bits);

/// <summary>
/// A device's waiting bits with their arrival times, first in first out. So that an overloaded run does not fill the memory,
/// a queue that reaches its limit pools neighbouring batches at their mean arrival time.
/// </summary>
internal struct BitQueue(int mostBatches)
{
    private Batch[] ring = ArrayPool<Batch>.Shared.Rent(16);
    private uint head;
    private uint tail;
    private int arrivalsPerBatch = 1;
    private int roomInLastBatch;
    private bool hasPooled;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Batch batch)
    {
        var batches = ring;
        if (tail - head == (uint)batches.Length || arrivalsPerBatch > 1)
        {
            AddToCrowded(batch);
            return;
        }

        batches[tail++ & (uint)(batches.Length - 1)] = batch;
    }

    /// <summary>Removes the oldest bits, and records that they finish at the end of a slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Finish(double bits, double finishSlot, DelayHistogram delays)
    {
        if (!hasPooled && finishSlot - At(0).ArrivalSlot < DelayHistogram.MostWholeSlots)
        {
            Remove(bits, new WholeSlotFinisher(finishSlot, delays));
        }
        else
        {
            Remove(bits, new Finisher(finishSlot, delays));
        }
    }

    /// <summary>Removes the oldest bits into a list.</summary>
    public void Move(double bits, List<Batch> destination) => Remove(bits, new Mover(destination));

    /// <summary>Returns bits that were moved out to their place by age, which is at the front unless older ones came back before.</summary>
    public void PutBack(Batch batch)
    {
        if (tail - head == (uint)ring.Length)
        {
            Grow();
        }

        head--;
        var place = 0;
        for (; place + 1 < tail - head && At(place + 1).ArrivalSlot < batch.ArrivalSlot; place++)
        {
            At(place) = At(place + 1);
        }

        At(place) = batch;
        roomInLastBatch = place + 1 == tail - head ? 0 : roomInLastBatch;
    }

    /// <summary>Hands the memory on to later runs, which spares overloaded sweeps most of their garbage collections.</summary>
    public void Release()
    {
        ArrayPool<Batch>.Shared.Return(ring);
        ring = [];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Remove<TSink>(double bits, TSink sink)
        where TSink : struct, ISink
    {
        var batches = ring;
        var position = head;
        if (tail - position >= 2)
        {
            // Whether the oldest batch suffices is a toss-up that a branch would keep guessing wrong, so take from two without asking.
            ref var first = ref batches[position & (uint)(batches.Length - 1)];
            ref var second = ref batches[(position + 1) & (uint)(batches.Length - 1)];
            var taken = double.MinNative(first.Bits, bits);
            if (second.Bits > bits - taken)
            {
                head = position + (first.Bits > bits ? 0u : 1u);
                (first.Bits, second.Bits) = (first.Bits - taken, second.Bits - (bits - taken));
                sink.Take(first.ArrivalSlot, taken);
                sink.Take(second.ArrivalSlot, bits - taken);
                return;
            }
        }

        for (; position != tail; position++)
        {
            ref var oldest = ref batches[position & (uint)(batches.Length - 1)];
            if (oldest.Bits > bits)
            {
                oldest.Bits -= bits;
                sink.Take(oldest.ArrivalSlot, bits);
                break;
            }

            bits -= oldest.Bits;
            sink.Take(oldest.ArrivalSlot, oldest.Bits);
        }

        head = position;
    }

    private void AddToCrowded(Batch batch)
    {
        var count = (int)(tail - head);
        if (count < ring.Length / 4)
        {
            (arrivalsPerBatch, roomInLastBatch) = (1, 0);
        }

        if (roomInLastBatch > 0)
        {
            roomInLastBatch--;
            At(count - 1) = Pool(At(count - 1), batch);
            return;
        }

        if (count == ring.Length && count < mostBatches)
        {
            Grow();
        }
        else if (count == ring.Length)
        {
            count /= 2;
            for (var k = 0; k < count; k++)
            {
                At(k) = Pool(At(2 * k), At(2 * k + 1));
            }

            tail = head + (uint)count;
            (arrivalsPerBatch, hasPooled) = (2 * arrivalsPerBatch, true);
        }

        At(count) = batch;
        tail++;
        roomInLastBatch = arrivalsPerBatch - 1;
    }

    private void Grow()
    {
        var (count, larger) = (ring.Length, ArrayPool<Batch>.Shared.Rent(2 * ring.Length));
        for (var k = 0; k < count; k++)
        {
            larger[k] = At(k);
        }

        Release();
        (ring, head, tail) = (larger, 0, (uint)count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref Batch At(int offset) => ref ring[(head + (uint)offset) & (uint)(ring.Length - 1)];

    private static Batch Pool(Batch older, Batch newer)
    {
        var bits = older.Bits + newer.Bits;
        return new Batch(older.ArrivalSlot + (newer.ArrivalSlot - older.ArrivalSlot) * (newer.Bits / bits), bits);
    }

    private interface ISink
    {
        void Take(double arrivalSlot, double bits);
    }

    private readonly struct Finisher(double finishSlot, DelayHistogram delays) : ISink
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(double arrivalSlot, double bits) => delays.Add(finishSlot - arrivalSlot, bits);
    }

    /// <summary>Until batches are pooled, every delay is a whole number of slots, which spares the test for it.</summary>
    private readonly struct WholeSlotFinisher(double finishSlot, DelayHistogram delays) : ISink
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(double arrivalSlot, double bits) => delays.AddWhole(finishSlot - arrivalSlot, bits);
    }

    private readonly struct Mover(List<Batch> destination) : ISink
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(double arrivalSlot, double bits) => destination.Add(new Batch(arrivalSlot, bits));
    }
}
