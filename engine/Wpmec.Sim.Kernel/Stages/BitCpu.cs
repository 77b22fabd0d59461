using System.Runtime.InteropServices;

namespace Wpmec.Sim.Kernel;

/// <summary>The CPU of one device without tasks, where its window can be placed or cut short. Its bits finish when the window ends.</summary>
internal sealed class BitCpu(Uplink uplink, int index) : Cpu(uplink, index)
{
    private readonly List<Batch> batches = [];
    private double capacity;
    private double leftBits;
    private double doneBits;

    public override double BitsLeft(double now) => leftBits - DoneBy(now);

    protected override void Reserve(double hertz)
    {
        capacity = Physics.LocalBits(Device, hertz, Seconds);
        (leftBits, doneBits) = (Math.Min(capacity, Parts.Backlogs.FreeBits[Index]), 0);
        Parts.Backlogs.TakeOldest(Index, leftBits, batches);
        Flow.Run(Index, Watts, Start, Seconds);
    }

    protected override void TakeNext()
    {
        if (leftBits > 0)
        {
            Begin(leftBits, rounding: 1e-12 * capacity);
        }
    }

    protected override void Worked(double amount, double from, double to) => (leftBits, doneBits) = (leftBits - amount, doneBits + amount);

    protected override void Finished(double now) { }

    protected override void Release()
    {
        var (finishSlot, toFinish) = (End < Parts.Network.Timing.SlotSeconds ? Clock.InSlots(End) : Clock.Slot + 1, doneBits);
        foreach (ref var batch in CollectionsMarshal.AsSpan(batches))
        {
            var bits = leftBits > 0 ? Math.Min(batch.Bits, toFinish) : batch.Bits;
            Parts.Journal.Delays.Add(finishSlot - batch.ArrivalSlot, bits);
            (batch.Bits, toFinish) = (batch.Bits - bits, toFinish - bits);
        }

        Parts.Backlogs.PutBack(Index, leftBits, CollectionsMarshal.AsSpan(batches));
        batches.Clear();
        var joules = Parts.Accounts.Stop(Flow, Index, Seconds, End);
        Parts.Journal.Wasted(
            leftBits == 0 && doneBits < capacity && joules > 0 ? joules * Math.Max(0, 1 - doneBits / (Rate * Seconds)) : 0
        );
        Parts.Journal.Computed(Index, Start, End, doneBits, joules);
        leftBits = 0;
    }
}
