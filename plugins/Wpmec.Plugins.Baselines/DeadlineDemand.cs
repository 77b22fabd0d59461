namespace Wpmec.Plugins.Baselines;

/// <summary>What a device's deadlines ask of it.</summary>
/// <param name="Hertz">The lowest steady frequency that meets them all.</param>
/// <param name="First">The first task that can still be worked on.</param>
/// <param name="FirstDue">When that is due, from the start of this slot.</param>
/// <param name="IsLone">Whether that task is the only one that can still be worked on.</param>
internal readonly record struct Demand(double Hertz, WaitingTask First, double FirstDue, bool IsLone)
{
    /// <summary>The bits that the first deadline waits for.</summary>
    public double FirstBits => double.IsFinite(FirstDue) ? First.Bits : 0;
}

/// <summary>Finds one device's <see cref="Demand"/> without reading all of a long queue. It must be asked once in every slot.</summary>
internal sealed class DeadlineDemand(Device device, Timing timing)
{
    // Work is done at the front of a queue, so the tasks behind these are as they arrived.
    private const int FrontTasks = 32;

    // The running sum of the arrivals, which ends with the newest task.
    private readonly List<double> arrivedBits = [0];
    private IReadOnlyList<WaitingTask> tasks = [];

    /// <summary>Without deadlines, all is due in this slot.</summary>
    public Demand Read(Slot slot, int index)
    {
        tasks = slot.WaitingTasks(index);
        if (tasks.Count == 0 || double.IsInfinity(device.DeadlineSeconds))
        {
            return new Demand(
                BatterySplit.HertzToClear(slot, index, device),
                tasks.Count > 0 ? tasks[0] : default,
                double.PositiveInfinity,
                IsLone: false
            );
        }

        NoteArrivals();
        var first = 0;
        while (first < tasks.Count && CpuSeconds(first) == 0)
        {
            first++;
        }

        if (first == tasks.Count)
        {
            return default;
        }

        var (bitsPerSecond, bits, back) = (0.0, 0.0, Math.Min(tasks.Count, first + FrontTasks));
        for (var k = first; k < back; k++)
        {
            bits += tasks[k].Bits;
            bitsPerSecond = Math.Max(bitsPerSecond, bits / CpuSeconds(k));
        }

        if (back < tasks.Count)
        {
            bitsPerSecond = Steepest(back, tasks.Count - 1, bits - ArrivedUpTo(back - 1), bitsPerSecond);
        }

        var due = device.DeadlineSeconds - tasks[first].AgeSeconds;
        return new Demand(bitsPerSecond * device.CyclesPerBit, tasks[first], due, IsLone: first == tasks.Count - 1);
    }

    /// <summary>The highest rate that any of some tasks needs, if above the one known. None needs more than all their bits by the first deadline.</summary>
    private double Steepest(int from, int to, double offsetBits, double known)
    {
        var most = (offsetBits + ArrivedUpTo(to)) / CpuSeconds(from);
        if (most <= known || from == to)
        {
            return Math.Max(most, known);
        }

        var middle = (from + to) / 2;
        return Steepest(from, middle, offsetBits, Steepest(middle + 1, to, offsetBits, known));
    }

    private double CpuSeconds(int task) => timing.CpuSecondsUntil(device.DeadlineSeconds - tasks[task].AgeSeconds);

    private double ArrivedUpTo(int task) => arrivedBits[arrivedBits.Count - tasks.Count + task];

    private void NoteArrivals()
    {
        var firstNew = tasks.Count;
        while (firstNew > 0 && tasks[firstNew - 1].AgeSeconds == 0)
        {
            firstNew--;
        }

        for (var k = firstNew; k < tasks.Count; k++)
        {
            arrivedBits.Add(arrivedBits[^1] + tasks[k].Bits);
        }

        if (arrivedBits.Count > 2 * (tasks.Count + FrontTasks))
        {
            arrivedBits.RemoveRange(0, arrivedBits.Count - tasks.Count);
        }
    }
}
