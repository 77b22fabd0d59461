namespace Wpmec.Plugins.Priced;

/// <summary>
/// The cheapest way for one CPU to meet the deadlines of its tasks: stretches of a steady speed, each slower than the one before.
/// Up to the usual speed, which the price of a bit sets, every cycle costs that price. Beyond it, haste costs more.
/// </summary>
internal sealed class CpuPlan(Device device)
{
    private const double Rounding = 1 + 1e-9;

    // Where more tasks than this must go, each is a small part of the whole, and finding the worst of them is not worth its time.
    private const int CarefulRounds = 8;

    private readonly List<(double Cycles, double Seconds, int FirstTask)> stretches = [];
    private double cubic;

    /// <summary>The price of a cycle at the usual speed.</summary>
    public double PerCycle { get; private set; }

    public double UsualHertz { get; private set; }

    /// <summary>The lowest speed in this slot that meets every deadline.</summary>
    public double NeededHertz => stretches is [var first, ..] ? first.Cycles / first.Seconds : 0;

    public void SetPrices(double perBit, double perJoule)
    {
        (PerCycle, cubic) = (perBit / device.CyclesPerBit, perJoule * device.CpuEnergyCoefficient);
        UsualHertz = HertzAt(perBit);
    }

    /// <summary>The speed at which a last bit costs a price.</summary>
    public double HertzAt(double perBit) => Math.Min(Math.Sqrt(perBit / (3 * cubic * device.CyclesPerBit)), device.MaxCpuHertz);

    public double PriceAt(double hertz) => 3 * cubic * device.CyclesPerBit * hertz * hertz;

    public bool CanRun(double cycles, double seconds) => device.MaxCpuHertz > 0 && cycles <= device.MaxCpuHertz * seconds * Rounding;

    /// <summary>The cost of some cycles within a time: their energy, and what the CPU would else have earned in that time.</summary>
    public double Cost(double cycles, double seconds)
    {
        var (hertz, usual) = (cycles / seconds, UsualHertz);
        return hertz > usual
            ? seconds * (PerCycle * usual + cubic * (hertz * hertz * hertz - usual * usual * usual))
            : PerCycle * Math.Max(0, cycles);
    }

    /// <summary>What the CPU saves without one of its tasks, once other cycles have left that task's stretch.</summary>
    public double Saving(PlannedTask task, double cyclesGone = 0)
    {
        var (cycles, seconds, _) = stretches[task.Stretch];
        return Cost(cycles - cyclesGone, seconds) - Cost(cycles - cyclesGone - task.Cycles, seconds);
    }

    /// <summary>Takes the tasks off the CPU that it cannot finish in time, and then, one by one, those that cost less elsewhere.</summary>
    /// <param name="tasks">In the order of their deadlines.</param>
    public void Admit(ReadOnlySpan<PlannedTask> tasks)
    {
        foreach (var task in tasks)
        {
            task.IsOnCpu &= task.Bits > 0 && CanRun(task.Cycles, task.CpuSeconds);
        }

        LayOut(tasks);
        for (var round = 0; Worst(tasks) is { } worst; round++)
        {
            if (round < CarefulRounds)
            {
                worst.IsOnCpu = false;
            }
            else
            {
                Thin(tasks);
            }

            LayOut(tasks);
        }
    }

    /// <summary>Finds the stretches for the tasks that are on the CPU.</summary>
    public void LayOut(ReadOnlySpan<PlannedTask> tasks)
    {
        stretches.Clear();
        var end = 0.0;
        for (var k = 0; k < tasks.Length; k++)
        {
            if (!tasks[k].IsOnCpu)
            {
                continue;
            }

            var next = (tasks[k].Cycles, Seconds: tasks[k].CpuSeconds > end ? tasks[k].CpuSeconds - end : 0, FirstTask: k);
            while (stretches is [.., var last] && next.Cycles / next.Seconds >= last.Cycles / last.Seconds)
            {
                next = (last.Cycles + next.Cycles, last.Seconds + next.Seconds, last.FirstTask);
                stretches.RemoveAt(stretches.Count - 1);
            }

            stretches.Add(next);
            end = tasks[k].CpuSeconds;
        }

        for (var (k, stretch) = (0, 0); k < tasks.Length; k++)
        {
            stretch += stretch + 1 < stretches.Count && stretches[stretch + 1].FirstTask == k ? 1 : 0;
            tasks[k].Stretch = stretch;
        }
    }

    private double Excess(PlannedTask task) => Saving(task) - task.CostElsewhere * (1 + 1e-6);

    /// <summary>Takes off, in one pass, each task that is too much for what is then left of its stretch.</summary>
    private void Thin(ReadOnlySpan<PlannedTask> tasks)
    {
        foreach (var task in tasks)
        {
            if (task.IsOnCpu && stretches[task.Stretch] is var (cycles, seconds, first) && (!CanRun(cycles, seconds) || Excess(task) > 0))
            {
                (task.IsOnCpu, stretches[task.Stretch]) = (false, (cycles - task.Cycles, seconds, first));
            }
        }
    }

    private PlannedTask? Worst(ReadOnlySpan<PlannedTask> tasks)
    {
        var isTooFast = stretches is [var first, ..] && !CanRun(first.Cycles, first.Seconds);
        var (worst, most) = (default(PlannedTask), isTooFast ? -1.0 : 0);
        foreach (var task in tasks)
        {
            if (task.IsOnCpu && (!isTooFast || task.Stretch == 0))
            {
                var excess = isTooFast ? task.Cycles / task.CostElsewhere : Excess(task);
                (worst, most) = excess > most ? (task, excess) : (worst, most);
            }
        }

        return worst;
    }
}
