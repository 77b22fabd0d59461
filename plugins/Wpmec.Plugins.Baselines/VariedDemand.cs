namespace Wpmec.Plugins.Baselines;

/// <summary>Finds the <see cref="Demand"/> of a device whose tasks have their own cycles and deadlines, and the order that serves them.</summary>
internal sealed class VariedDemand(Device device, Timing timing) : IDemandReader
{
    // An overloaded queue is read only this far.
    private const int MostTasks = 256;

    private readonly List<Entry> entries = [];
    private readonly List<WaitingTask> order = [];

    public Demand Read(Slot slot, int index, (double Hertz, double Seconds) meanwhile)
    {
        var (tasks, rest) = (slot.WaitingTasks(index), new SlotRest(timing, slot.NowSeconds));
        var needsPlacing = List(tasks, rest);

        // The CPU still follows the previous order: its placed tasks, and then the others.
        var (headStart, bitsAhead) = (meanwhile.Hertz * meanwhile.Seconds, 0.0);
        foreach (var place in (ReadOnlySpan<TaskPlace>)[TaskPlace.Cpu, TaskPlace.Device])
        {
            for (var k = 0; headStart > 0 && k < entries.Count; k++)
            {
                if (entries[k].Task is var task && task.Place == place && !(device.OffloadsWholeTasks && task.AccessPoint is not null))
                {
                    var bits = Math.Min(task.Bits, headStart / task.CyclesPerBit);
                    entries[k] = entries[k] with { HeadStartBits = bits };
                    (headStart, bitsAhead) = (bits < task.Bits ? 0 : headStart - bits * task.CyclesPerBit, bitsAhead + bits);
                }
            }
        }

        entries.RemoveAll(static entry => entry.CpuSeconds == 0 || entry.HeadStartBits >= entry.Task.Bits);
        order.Clear();
        order.AddRange(needsPlacing ? entries.Select(entry => entry.Task) : []);
        return (entries.Count > 0 ? ByDeadlines(meanwhile.Hertz) : default) with
        {
            Order = needsPlacing ? order : null,
            BacklogBits = Math.Max(0, slot.BacklogBits[index] - bitsAhead),
            Joules = Math.Max(0, slot.BatteryJoules[index] - Physics.CpuJoules(device, meanwhile.Hertz, meanwhile.Seconds)),
        };
    }

    /// <summary>Lists the tasks by deadline. Returns whether the device would not serve them in that order by itself.</summary>
    private bool List(IReadOnlyList<WaitingTask> tasks, SlotRest rest)
    {
        var needsPlacing = false;
        entries.Clear();
        for (var k = 0; k < Math.Min(tasks.Count, MostTasks); k++)
        {
            var task = tasks[k];
            var due = task.Due(rest.Now);
            needsPlacing |= task.Place != TaskPlace.Device || (k > 0 && due < entries[^1].Due);
            entries.Add(new Entry(task, due, double.IsFinite(due) ? rest.CpuSecondsUntil(due) : due));
        }

        if (needsPlacing)
        {
            // A task that is shared between CPU and radio cannot be placed, so it comes after those that are.
            entries.Sort(static (a, b) => (a.Task.IsShared(), a.Due, a.Task.Id).CompareTo((b.Task.IsShared(), b.Due, b.Task.Id)));
        }

        return needsPlacing;
    }

    /// <summary>Tasks without a deadline are due within a slot's time, and a later call keeps the speed up for them.</summary>
    private Demand ByDeadlines(double runningHertz)
    {
        var (hertz, cycles, bits, usefulSeconds) = (0.0, 0.0, 0.0, 0.0);
        foreach (var entry in entries)
        {
            var left = entry.Task.Bits - entry.HeadStartBits;
            (cycles, bits) = (cycles + left * entry.Task.CyclesPerBit, bits + left);
            var needed = double.IsFinite(entry.Due) ? cycles / entry.CpuSeconds : Math.Max(runningHertz, cycles / timing.ComputeSeconds);
            (hertz, usefulSeconds) = (Math.Max(hertz, needed), Math.Max(usefulSeconds, entry.CpuSeconds));
        }

        var first = entries[0];
        return new Demand(hertz, first.Task, first.Due, IsLone: entries.Count == 1 && double.IsFinite(first.Due))
        {
            HeadStartBits = first.HeadStartBits,
            UsefulSeconds = usefulSeconds,
            Weight = cycles / bits / device.CyclesPerBit,
        };
    }

    private readonly record struct Entry(WaitingTask Task, double Due, double CpuSeconds, double HeadStartBits = 0);
}
