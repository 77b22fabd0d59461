using System.Runtime.InteropServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The CPU of one device without tasks, where its window can be placed or cut short. Its bits finish when the window ends.</summary>
internal sealed class BitCpu(Uplink uplink, int index) : Cpu(uplink, index)
{
    private readonly List<Batch> batches = [];
    private double capacity;
    private double leftBits;
    private double doneBits;
    private double stretchBits;

    public override double BitsLeft(double now) => leftBits - DoneBy(now);

    protected override void Reserve(double hertz, double seconds)
    {
        capacity = Physics.LocalBits(Device, hertz, seconds);
        (leftBits, doneBits) = (Math.Min(capacity, Parts.Backlogs.FreeBits[Index]), 0);
        Parts.Backlogs.TakeOldest(Index, leftBits, batches);
    }

    protected override void Draw() => Flow.Run(Index, Watts, Start, Seconds);

    protected override void TakeNext()
    {
        if (leftBits > 0)
        {
            Begin(leftBits, rounding: 1e-12 * capacity);
        }
    }

    protected override void Worked(double amount, double from, double to) =>
        (leftBits, stretchBits) = (leftBits - amount, stretchBits + amount);

    protected override void Finished(double now) { }

    protected override void BookStretch()
    {
        var joules = Parts.Accounts.Stop(Flow, Index, Seconds, End);
        var isUsedUp = leftBits > 0 || stretchBits >= capacity || joules == 0;
        Parts.Journal.Wasted(isUsedUp ? 0 : joules * Math.Max(0, 1 - stretchBits / (Rate * Seconds)));
        Parts.Journal.Computed(Index, stretchBits);
        Parts.Journal.Events?.Add(new PhaseRecord(Phase.Compute, Start, End, null, Index, stretchBits, joules));
        (doneBits, stretchBits) = (doneBits + stretchBits, 0);
    }

    protected override void Release(double now)
    {
        var (finishSlot, toFinish) = (Clock.InSlots(now), doneBits);
        foreach (ref var batch in CollectionsMarshal.AsSpan(batches))
        {
            var bits = leftBits > 0 ? Math.Min(batch.Bits, toFinish) : batch.Bits;
            Parts.Journal.Delays.Add(finishSlot - batch.ArrivalSlot, bits);
            (batch.Bits, toFinish) = (batch.Bits - bits, toFinish - bits);
        }

        Parts.Backlogs.PutBack(Index, leftBits, CollectionsMarshal.AsSpan(batches));
        batches.Clear();
        leftBits = 0;
    }
}
