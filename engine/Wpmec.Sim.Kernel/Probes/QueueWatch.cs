using System.Numerics;

namespace Wpmec.Sim.Kernel;

/// <summary>Keeps of a row of queues what <see cref="QueueTrend"/> needs, in memory that does not grow with the run.</summary>
internal sealed class QueueWatch
{
    private readonly long slots;
    private readonly double[][] floors;
    private readonly double[] earlyInflow;
    private readonly double[] lateInflow;

    // Blocks are equally long and end with the run, so they may begin a little after its middle.
    private readonly long slotsPerBlock;
    private readonly long firstWatched;

    public QueueWatch(int queues, long slots)
    {
        this.slots = slots;
        var blocks = 1 << BitOperations.Log2((ulong)Math.Clamp(slots / 2 / 4, 1, QueueTrend.MostBlocks));
        slotsPerBlock = Math.Max(1, slots / 2 / blocks);
        firstWatched = slots - blocks * slotsPerBlock;
        (earlyInflow, lateInflow) = (Padded(queues), Padded(queues));
        floors = [.. Enumerable.Range(0, blocks).Select(_ => Padded(queues))];
        Array.ForEach(floors, block => Array.Fill(block, double.PositiveInfinity));
    }

    /// <summary>A queue's level is the sum of its two parts. All arrays are padded.</summary>
    public void EndSlot(long slot, double[] inflow, double[] waiting, double[] inService)
    {
        var sum = slot < slots / 2 ? earlyInflow : lateInflow;
        for (var i = 0; i < sum.Length; i += Width)
        {
            Store(sum, i, Load(sum, i) + Load(inflow, i));
        }

        if (slot >= firstWatched)
        {
            var floor = floors[(slot - firstWatched) / slotsPerBlock];
            for (var i = 0; i < floor.Length; i += Width)
            {
                Store(floor, i, Min(Load(floor, i), Load(waiting, i) + Load(inService, i)));
            }
        }
    }

    public Stability Judge(int queue, double finalLevel) =>
        floors.Length < QueueTrend.FewestBlocks
            ? Stability.Unclear
            : QueueTrend.Judge(
                Array.ConvertAll(floors, block => block[queue]),
                earlyInflow[queue],
                lateInflow[queue],
                slots - slots / 2,
                finalLevel
            );
}
