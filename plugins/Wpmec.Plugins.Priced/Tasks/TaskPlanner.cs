using System.Runtime.InteropServices;

namespace Wpmec.Plugins.Priced;

/// <summary>A device's prices in one slot.</summary>
/// <param name="PerBit">x.</param>
/// <param name="PerJoule">y.</param>
/// <param name="PerDrop">D.</param>
/// <param name="PerWaitingBit">w.</param>
internal readonly record struct Prices(double PerBit, double PerJoule, double PerDrop, double PerWaitingBit);

/// <summary>What a device does in a slot, for its prices to learn from.</summary>
/// <param name="Bits">What it finishes.</param>
/// <param name="Joules">What it spends.</param>
/// <param name="LastBitPrice">What its last bit costs.</param>
internal readonly record struct Work(double Bits, double Joules, double LastBitPrice);

/// <summary>Plans for a device whose bits are not all alike, because they belong to tasks that are whole or can be dropped.</summary>
internal abstract class TaskPlanner(Network network, int index, EdgePrices edge, Outlook outlook)
{
    private const int MostTasks = 1024;

    private readonly List<PlannedTask> pool = [];
    private int count;
    private long newestId = -1;
    private bool hasDeadlines;
    private double seenTasks;
    private double meanBits;

    public int Index => index;

    /// <summary>The tasks that it has seen for the first time in this slot.</summary>
    public int NewTasks { get; private set; }

    /// <summary>The least energy that would meet its deadlines.</summary>
    public double NeededJoules { get; private set; }

    public bool CanLoseTasks => hasDeadlines || HasBuffer;

    protected bool HasBuffer => double.IsFinite(Math.Min(Device.BufferBits, Device.BufferTasks));

    protected Network Network => network;

    protected Device Device { get; } = network.Devices[index];

    protected EdgePrices Edge => edge;

    protected Outlook Outlook => outlook;

    protected CpuPlan Cpu { get; } = new(network.Devices[index]);

    protected LaterUploads Later { get; } = new(network, index, edge, outlook);

    protected Prices Prices => Later.Prices;

    protected double BatteryJoules { get; private set; }

    /// <summary>In the order of their deadlines, and then of their ages.</summary>
    protected ReadOnlySpan<PlannedTask> Tasks => CollectionsMarshal.AsSpan(pool)[..count];

    public void Read(Slot slot)
    {
        var (waiting, timing) = (slot.WaitingTasks(index), network.Timing);
        (count, NewTasks, NeededJoules, BatteryJoules) = (0, 0, 0, slot.BatteryJoules[index]);
        for (var k = waiting.Count - 1; k >= 0 && waiting[k] is var task && task.Id > newestId; k--)
        {
            meanBits += (task.SizeBits - meanBits) / Math.Min(++seenTasks, Tuning.Memory);
            hasDeadlines |= double.IsFinite(task.DeadlineSeconds);
            NewTasks++;
        }

        newestId = NewTasks > 0 ? waiting[^1].Id : newestId;

        // Without deadlines, the tasks beyond a slot's reach matter only through the price of a bit.
        var reach = (Device.MaxCpuHertz / Device.CyclesPerBit + LaterUploads.MostEfficiency * network.BandwidthHertz) * timing.SlotSeconds;
        for (; count < Math.Min(waiting.Count, MostTasks) && (hasDeadlines || reach > 0 || count < Width); count++)
        {
            if (count == pool.Count)
            {
                pool.Add(new PlannedTask());
            }

            var (task, seen) = (pool[count], waiting[count]);
            (task.Seen, task.Bits, task.SecondsLeft) = (seen, seen.Bits, seen.DeadlineSeconds - seen.AgeSeconds);
            task.CpuSeconds = UsableSeconds(timing, task.SecondsLeft, timing.ComputeSeconds);
            reach -= seen.Bits;
            for (var k = count; k > 0 && pool[k - 1].SecondsLeft > task.SecondsLeft; k--)
            {
                (pool[k], pool[k - 1]) = (pool[k - 1], task);
            }
        }

        var cycles = 0.0;
        foreach (var task in Tasks)
        {
            NeededJoules = Math.Max(NeededJoules, LeastJoules(task, cycles += task.Cycles));
        }
    }

    /// <summary>Takes the slot's prices, and returns the price and the number of the bits that may be planned as a plain queue.</summary>
    public (double PerBit, double Bits) Prepare(Slot slot, Prices prices, UsableGains gains)
    {
        // As a buffer fills, the price of a bit climbs to that of the drop which the next task would be.
        var backlog = slot.BacklogBits[index];
        var fill = Math.Max(slot.WaitingTasks(index).Count / Device.BufferTasks, backlog / Math.Max(backlog, Device.BufferBits - meanBits));
        var rise = prices.PerDrop / (meanBits * prices.PerBit);
        var perBit = fill > 0 && rise > 1 && double.IsFinite(rise) ? prices.PerBit * Power(rise, Math.Min(fill * fill, 1)) : prices.PerBit;
        Later.Prices = prices with { PerBit = perBit, PerJoule = Math.Max(prices.PerJoule, 1e-100) };
        Cpu.SetPrices(Prices.PerBit, Prices.PerJoule);
        return Plan(backlog, gains);
    }

    /// <summary>Decides what the CPU does and which tasks go where, once the upload is known.</summary>
    /// <param name="decision">The decision.</param>
    /// <param name="upload">The device's upload; the default is none.</param>
    /// <returns>Null if the plan for a plain queue stands.</returns>
    public abstract Work? Settle(Decision decision, Upload upload);

    protected abstract (double PerBit, double Bits) Plan(double backlogBits, UsableGains gains);

    /// <summary>Notes what a task costs off the CPU. Its bits never count for less than those of a plain queue.</summary>
    protected void SetElsewhere(PlannedTask task, double laterCost)
    {
        var dropCost = DropCost(task);
        task.WouldBeDropped = double.IsFinite(dropCost) && !(laterCost < dropCost);
        if (laterCost < dropCost)
        {
            task.CostElsewhere = Math.Max(laterCost, Prices.PerBit * task.Bits);
        }
        else if (task.WouldBeDropped)
        {
            // The price of a bit also holds haste for the latency's sake, which is no reason to drop a task. Its own energy is.
            var energyCost =
                Cpu.CanRun(task.Cycles, task.CpuSeconds) && task.Bits > 0
                    ? Prices.PerJoule * CpuJoules(task.Cycles, task.CpuSeconds)
                    : double.PositiveInfinity;
            task.CostElsewhere = dropCost + Math.Max(0, Cpu.PerCycle * task.Cycles - energyCost);
        }
        else
        {
            task.CostElsewhere = Cpu.PerCycle * task.Cycles;
        }
    }

    /// <summary>Infinity for a task without a deadline, which is never given up.</summary>
    protected double DropCost(PlannedTask task) => double.IsFinite(task.SecondsLeft) ? Prices.PerDrop : double.PositiveInfinity;

    /// <summary>Runs the CPU for some cycles at no less than a speed, as far as the battery allows beside the upload.</summary>
    /// <param name="decision">The decision.</param>
    /// <param name="upload">The device's upload.</param>
    /// <param name="cycles">All that the CPU has to do.</param>
    /// <param name="leastHertz">What its deadlines need.</param>
    /// <param name="leavesBits">Whether bits wait for a later upload.</param>
    protected Work Compute(Decision decision, Upload upload, double cycles, double leastHertz, bool leavesBits)
    {
        var (bid, slotSeconds) = (upload.Bid, network.Timing.ComputeSeconds);
        var radioJoules = (bid.Watts + Device.CircuitWatts) * bid.Seconds;
        var wanted = Math.Min(Math.Max(leastHertz, Math.Min(Cpu.UsualHertz, cycles / slotSeconds)), Device.MaxCpuHertz);
        var seconds = wanted * slotSeconds > cycles * (1 + 1e-9) ? cycles / wanted : slotSeconds;
        var hertz = seconds > 0 ? Math.Min(wanted, Physics.AffordableHertz(Device, BatteryJoules - radioJoules, seconds)) : 0;
        decision.CpuHertz[index] = seconds < slotSeconds ? 0 : hertz;
        if (seconds < slotSeconds && hertz > 0)
        {
            decision.ComputeWindows.Add(new ComputeWindow(index, hertz, seconds));
        }

        var lastBit = Cpu.PriceAt(hertz);
        if (hertz == wanted && (leavesBits || hertz * seconds * (1 + 1e-6) < cycles))
        {
            lastBit = Math.Max(lastBit, Prices.PerBit);
        }
        else if (bid.Bits > 0)
        {
            var (accessPoint, gain, share) = upload.Link;
            var level = bid.Watts / share + network.AccessPoints[accessPoint].NoiseWatts / gain;
            lastBit = Math.Max(lastBit, edge.CyclePrice(accessPoint) * Device.CyclesPerBit + Prices.PerJoule * level / Later.RatePerNeper);
        }

        return new Work(
            bid.Bits + Physics.LocalBits(Device, hertz, seconds),
            radioJoules + Physics.CpuJoules(Device, hertz, seconds),
            lastBit
        );
    }

    private double CpuJoules(double cycles, double seconds) => Physics.CpuJoules(Device, cycles / seconds, seconds);

    private double LeastJoules(PlannedTask task, double cyclesUpToIt)
    {
        if (double.IsInfinity(task.SecondsLeft) || task.CpuSeconds <= 0)
        {
            return 0;
        }

        var joules = Cpu.CanRun(cyclesUpToIt, task.CpuSeconds)
            ? CpuJoules(cyclesUpToIt, task.CpuSeconds)
            : Later.TypicalJoules(outlook.Favourite(index), task.Bits, task.CpuSeconds);
        return double.IsFinite(joules) ? joules : 0;
    }
}
