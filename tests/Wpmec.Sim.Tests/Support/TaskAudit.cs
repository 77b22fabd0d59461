namespace Wpmec.Sim.Tests;

/// <summary>Checks the lists of tasks that a scheduler or a metric is shown, from each call to the next.</summary>
internal sealed class TaskAudit : IMetric
{
    private const double Instant = 1e-9;

    public List<string> Violations { get; } = [];

    public Dictionary<long, EndedTask> Ended { get; } = [];

    /// <summary>The tasks that were open in the latest call.</summary>
    public Dictionary<long, WaitingTask> Open { get; private set; } = [];

    /// <summary>Where tasks are known to be placed, and since when. The CPU is no access point.</summary>
    public Dictionary<long, (double Seconds, int? AccessPoint, int? Server, bool WasBegun)> Places { get; } = [];

    public void Observe(Slot slot, SlotOutcome outcome) => See(slot);

    public IReadOnlyDictionary<string, double> Result() => new Dictionary<string, double>();

    public void See(Slot slot)
    {
        void Check(bool holds, long task, string fault) =>
            Violations.AddRange(holds ? [] : [$"slot {slot.Index} at {slot.NowSeconds} s: {task} {fault}"]);

        foreach (var task in slot.EndedTasks)
        {
            Check(Ended.TryAdd(task.Id, task), task.Id, "ends twice");
            Check(task.EndSeconds - task.ArrivalSeconds <= task.DeadlineSeconds * (1 + 1e-7) + Instant, task.Id, "ends after its deadline");
        }

        var before = Open;
        Open = [];
        foreach (var task in Enumerable.Range(0, slot.Network.Devices.Count).SelectMany(slot.WaitingTasks).Concat(slot.OffloadedTasks))
        {
            Check(Open.TryAdd(task.Id, task) && !Ended.ContainsKey(task.Id), task.Id, "is in two lists");
            Check(task.AgeSeconds <= task.DeadlineSeconds + Instant, task.Id, "is open after its deadline");
            Check(
                task.Bits > 0 == task.Place is TaskPlace.Device or TaskPlace.Cpu or TaskPlace.Radio,
                task.Id,
                $"has {task.Bits} bits at {task.Place}"
            );
            Check(!task.IsBegunLocally || task.SizeBits - task.Bits > 1e-9, task.Id, "is begun by rounding");
            var most = before.TryGetValue(task.Id, out var earlier) ? earlier.Cycles : task.SizeBits * task.CyclesPerBit;
            Check(
                task.Cycles <= most + 1e-3 && task.Cycles >= task.Bits * task.CyclesPerBit - 1e-3,
                task.Id,
                $"needs {task.Cycles} cycles after {most}"
            );
        }

        var count = Open.Count + Ended.Count;
        Check(Open.Keys.Concat(Ended.Keys).All(id => id < count), count, "tasks are listed, but one is missing");
        foreach (var (i, device) in slot.Network.Devices.Index().Where(device => slot.WaitingTasks(device.Index).Count > 0))
        {
            var (tasks, bits) = (slot.WaitingTasks(i).Count, slot.WaitingTasks(i).Sum(task => task.Bits));
            Check(
                Math.Abs(bits - slot.BacklogBits[i]) < 1e-5,
                i,
                $"is a device with {bits} bits in tasks and a backlog of {slot.BacklogBits[i]}"
            );
            Check(
                tasks <= device.BufferTasks && bits <= device.BufferBits * (1 + 1e-7),
                i,
                $"is a device over its buffer, with {tasks} tasks and {bits} bits"
            );
        }
    }

    /// <summary>Notes where the tasks of a call that has been seen are placed. With a delay, only a later call shows whether an order held.</summary>
    public void NotePlaces(Slot slot, Decision decision)
    {
        var now = slot.Index * slot.Network.Timing.SlotSeconds + slot.NowSeconds;
        foreach (var task in Open.Values.Where(task => task.Place is TaskPlace.Cpu or TaskPlace.Radio))
        {
            Places.TryAdd(task.Id, (now, task.AccessPoint, task.Server, task.IsBegun));
        }

        foreach (var (task, accessPoint, server) in decision.Placements)
        {
            Places.Remove(task);
            if (slot.Network.Timing.DecisionDelaySeconds == 0)
            {
                Places[task] = (now, accessPoint, server ?? accessPoint, Open[task].IsBegun);
            }
        }
    }
}
