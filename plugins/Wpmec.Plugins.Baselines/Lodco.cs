namespace Wpmec.Plugins.Baselines;

public sealed record LodcoOptions
{
    [Option("V", "Weight of delay against the battery's level: higher needs a larger battery, and comes nearer the optimum.", Above = 0)]
    public double V { get; init; } = 1e-5;

    [Option("drop_cost", "The delay that a dropped task counts as.", Unit = Unit.Seconds, Above = 0)]
    public double DropSeconds { get; init; } = 2e-3;

    [Option("min_energy", "The least that is spent on a task that is done.", Unit = Unit.Joules, Above = 0)]
    public double MinJoules { get; init; } = 2e-5;

    [Option("max_energy", "The most that is spent on a task.", Unit = Unit.Joules, Above = 0)]
    public double MaxJoules { get; init; } = 2e-3;
}

[Model("lodco", "Mao, Zhang and Letaief (2016): on ambient energy, each new task is computed, offloaded or dropped in its first slot.")]
public sealed class Lodco : IScheduler
{
    private const double Nearly = 1 - 1e-9;

    private readonly LodcoOptions options;
    private readonly Network network;
    private readonly double targetJoules;
    private readonly double[] levelJoules;
    private readonly bool[] isTaken;
    private readonly Turns turns;
    private readonly List<WaitingTask> newTasks = [];

    public Lodco(LodcoOptions options, RunContext context)
    {
        (this.options, network) = (options, context.Network);
        if (options.MinJoules > options.MaxJoules)
        {
            throw new InputException("min_energy must be at most max_energy") { Option = "min_energy" };
        }

        if (!network.Devices.All(device => device.StopsWhenDone))
        {
            throw new InputException("lodco pays for a task only until it is done, so every device needs stop_when_done: true");
        }

        targetJoules = options.MaxJoules + options.V * options.DropSeconds / options.MinJoules;
        if (network.Devices.Any(device => device.BatteryCapacityJoules < targetJoules))
        {
            context.Warn(
                FormattableString.Invariant(
                    $"lodco steers each battery to {targetJoules:G4} J, which is above a battery_capacity; it drops every task while a level is below max_energy"
                )
            );
        }

        levelJoules = context.Publish("lodco_level_j");
        Array.Fill(levelJoules, double.PositiveInfinity);
        isTaken = new bool[network.AccessPoints.Count];
        turns = new Turns(network.Devices.Count);
    }

    /// <summary>The devices decide in turn, the one that uploaded longest ago first. An access point takes one upload in a slot.</summary>
    public void Decide(Slot slot, Decision decision)
    {
        Array.Clear(isTaken);
        foreach (var i in turns.Line())
        {
            var level = Math.Min(levelJoules[i], slot.BatteryJoules[i]);
            var stored = level <= targetJoules ? slot.AmbientWatts[i] * network.Timing.SlotSeconds : 0;
            levelJoules[i] = level + stored - Serve(slot, decision, i, level);
        }
    }

    /// <summary>Returns the energy that it plans to spend. The tasks that it sees for the first time are decided as one.</summary>
    private double Serve(Slot slot, Decision decision, int index, double level)
    {
        var device = network.Devices[index];
        var (bits, cycles) = TakeNewTasks(slot, decision, index);

        // At one speed, each task must be done by its own deadline.
        var (radioSeconds, cpuSeconds, bitsSoFar, cyclesSoFar) = (double.PositiveInfinity, double.PositiveInfinity, 0.0, 0.0);
        foreach (var task in newTasks)
        {
            (bitsSoFar, cyclesSoFar) = (bitsSoFar + task.Bits, cyclesSoFar + task.Bits * task.CyclesPerBit);
            radioSeconds = Math.Min(radioSeconds, (Allowed(task) - task.AgeSeconds) * (bits / bitsSoFar));
            cpuSeconds = Math.Min(cpuSeconds, (Allowed(task) - task.AgeSeconds) * (cycles / cyclesSoFar));
        }

        // Like tasks skip the sum of cycles, whose rounding would show in the results.
        (cycles, cpuSeconds) = device.HasVariedTasks ? (cycles, cpuSeconds) : (bits * device.CyclesPerBit, radioSeconds);
        if (newTasks.Count == 0 || radioSeconds <= 0)
        {
            return 0;
        }

        var rule = new LodcoRule(options.V, targetJoules - level, options.MinJoules, Math.Min(options.MaxJoules, level));
        var (best, target) = (rule.Local(device, cycles, Math.Min(cpuSeconds, network.Timing.ComputeSeconds)), -1);
        for (var accessPoint = 0; accessPoint < isTaken.Length; accessPoint++)
        {
            var upload = isTaken[accessPoint]
                ? LodcoPlan.Impossible
                : rule.Offloaded(device, new Link(slot, index, accessPoint), bits, Math.Min(radioSeconds, network.Timing.RadioSeconds));
            (best, target) = upload.Score < best.Score ? (upload, accessPoint) : (best, target);
        }

        if (best.Score > options.V * options.DropSeconds * newTasks.Count)
        {
            foreach (var task in newTasks)
            {
                Drop(decision, task);
            }

            return 0;
        }

        if (target < 0 && device.HasArrivalsAtAnyTime)
        {
            // A CPU that stayed open would go on with the next arrival, which is not paid for.
            decision.ComputeWindows.Add(new ComputeWindow(index, best.Speed, best.Seconds));
        }
        else if (target < 0)
        {
            decision.CpuHertz[index] = best.Speed;
        }
        else
        {
            isTaken[target] = true;
            turns.Serve(index);
            decision.Upload(index, target, best.Speed, best.Seconds);
        }

        return best.Joules;
    }

    /// <summary>Lists the tasks that are still to be decided, and drops the others. Returns what the listed ones need together.</summary>
    private (double Bits, double Cycles) TakeNewTasks(Slot slot, Decision decision, int index)
    {
        var (bits, cycles, isVaried) = (0.0, 0.0, network.Devices[index].HasVariedTasks);
        newTasks.Clear();
        foreach (var task in slot.WaitingTasks(index))
        {
            if ((task.AgeSeconds == 0 && !isVaried) || task.AgeSeconds < Math.Min(Allowed(task), network.Timing.SlotSeconds * Nearly))
            {
                newTasks.Add(task);
                (bits, cycles) = (bits + task.Bits, cycles + task.Bits * task.CyclesPerBit);
            }
            else
            {
                // It has had its slot, or its time. Drops may go by place in the queue, so even one that is about to expire needs its own.
                Drop(decision, task);
            }
        }

        return (bits, cycles);
    }

    /// <summary>The age by which a task's work must be done, if it began without the decision delay.</summary>
    private double Allowed(WaitingTask task)
    {
        var device = network.Devices[task.Device];
        return (device.HasVariedTasks ? task.DeadlineSeconds : device.DeadlineSeconds) - network.Timing.DecisionDelaySeconds;
    }

    /// <summary>Only like tasks expire oldest first.</summary>
    private void Drop(Decision decision, WaitingTask task)
    {
        if (network.Devices[task.Device].HasVariedTasks)
        {
            decision.DropTask(task.Id);
        }
        else
        {
            decision.Drop(task.Device);
        }
    }
}
