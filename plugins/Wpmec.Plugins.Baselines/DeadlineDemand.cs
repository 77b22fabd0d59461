namespace Wpmec.Plugins.Baselines;

/// <summary>Finds the <see cref="Demand"/> of a device with like tasks, without reading all of a long queue. It must be asked in every call.</summary>
internal sealed class DeadlineDemand(Device device, Timing timing) : IDemandReader
{
    // Work is done at the front of a queue, so the tasks behind these are as they arrived.
    private const int FrontTasks = 32;

    // Above the rounding of an age, in slots.
    private const double Rounding = 1e-10;

    // The running sum of the arrivals, which ends with the newest task.
    private readonly List<double> arrivedBits = [0];
    private IReadOnlyList<WaitingTask> tasks = [];
    private (long Slot, double Seconds) readAt;
    private SlotRest rest;

    public Demand Read(Slot slot, int index, (double Hertz, double Seconds) meanwhile)
    {
        (tasks, rest) = (slot.WaitingTasks(index), new SlotRest(timing, slot.NowSeconds));
        var isOnRadio = device.OffloadsWholeTasks && tasks is [{ AccessPoint: not null }, ..];
        var headStart = isOnRadio ? 0 : Physics.LocalBits(device, meanwhile.Hertz, meanwhile.Seconds);
        var backlog = Math.Max(0, slot.BacklogBits[index] - headStart);
        var demand =
            tasks.Count > 0 && double.IsFinite(device.DeadlineSeconds)
                ? ByDeadlines(slot.Index, headStart)
                : WithinASlot(backlog, meanwhile.Hertz) with
                {
                    HeadStartBits = headStart,
                };
        readAt = (slot.Index, slot.NowSeconds);
        return demand with
        {
            BacklogBits = backlog,
            Joules = Math.Max(0, slot.BatteryJoules[index] - Physics.CpuJoules(device, meanwhile.Hertz, meanwhile.Seconds)),
        };
    }

    /// <summary>Without deadlines, all is due within a slot's time. A later call keeps the speed up, or it would put that off again and again.</summary>
    private Demand WithinASlot(double bits, double runningHertz) =>
        new(
            bits > 0 ? Math.Max(runningHertz, bits * device.CyclesPerBit / timing.ComputeSeconds) : 0,
            tasks.Count > 0 ? tasks[0] : default,
            double.PositiveInfinity,
            IsLone: false
        );

    private Demand ByDeadlines(long slot, double headStart)
    {
        NoteArrivals((slot - readAt.Slot - Rounding) * timing.SlotSeconds + rest.Now - readAt.Seconds);
        var first = 0;
        while (first < tasks.Count && (CpuSeconds(first) == 0 || tasks[first].Bits < headStart))
        {
            headStart = Math.Max(0, headStart - tasks[first++].Bits);
        }

        if (first == tasks.Count)
        {
            return default;
        }

        var (bitsPerSecond, bits, back) = (0.0, -headStart, Math.Min(tasks.Count, first + FrontTasks));
        for (var k = first; k < back; k++)
        {
            bits += tasks[k].Bits;
            bitsPerSecond = Math.Max(bitsPerSecond, bits / CpuSeconds(k));
        }

        if (back < tasks.Count)
        {
            bitsPerSecond = Steepest(back, tasks.Count - 1, bits - ArrivedUpTo(back - 1), bitsPerSecond);
        }

        return new Demand(bitsPerSecond * device.CyclesPerBit, tasks[first], Due(first), IsLone: first == tasks.Count - 1)
        {
            HeadStartBits = headStart,
            UsefulSeconds = CpuSeconds(tasks.Count - 1),
        };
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

    private double Due(int task) => device.DeadlineSeconds - tasks[task].AgeSeconds + rest.Now;

    private double CpuSeconds(int task) => rest.CpuSecondsUntil(Due(task));

    private double ArrivedUpTo(int task) => arrivedBits[arrivedBits.Count - tasks.Count + task];

    /// <summary>A task is new if it is younger than the previous call, or if the sum has no place for it.</summary>
    private void NoteArrivals(double sinceSeconds)
    {
        var firstNew = tasks.Count;
        while (firstNew > 0 && (tasks[firstNew - 1].AgeSeconds < sinceSeconds || firstNew > arrivedBits.Count))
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
