using Wpmec.Sim.Boundary;
using static System.FormattableString;

namespace Wpmec.Sim.Studies;

/// <summary>Makes a slot from a user's values, and refuses a state that no run can be in.</summary>
internal static class ArrangedSlot
{
    private const double Rounding = 1e-9;

    public static Slot From(Slot opening, RunSetup setup, IEnumerable<(string Name, double[] Values)> changes)
    {
        var (network, slot) = (setup.Network, new Slot(setup.Network));
        var settable = network.Fields.Observed.Where(one => !one.IsDerived).ToArray();
        var observed = network
            .Fields.Observed.Where(one => one.Group is not null)
            .ToDictionary(one => one.Key, one => new double[one.Length(network)]);
        slot.Observations = observed.GetValueOrDefault;
        slot.Vectors = opening.Vectors is var (uplink, downlink) ? ([.. uplink], [.. downlink]) : null;
        foreach (var field in settable.Where(one => one.Form == FieldForm.Array))
        {
            var numbers = new List<double>();
            field.AppendTo(numbers, opening, network);
            field.Put(slot, network, [.. numbers]);
        }

        foreach (var (name, values) in changes)
        {
            var field = Array.Find(settable, one => one.Name == name)
                ?? throw new ArgumentException(
                    $"'{name}' cannot be set; a slot takes {string.Join(", ", settable.Select(one => one.Name))}"
                );
            field.Put(slot, network, Checked(field, values, network));
        }

        for (var device = 0; device < network.Devices.Count; device++)
        {
            var (level, capacity) = (slot.Battery[device], network.Devices[device].BatteryCapacityJoules);
            Require(level <= capacity * (1 + Rounding), $"device {device}: battery_j is {level}, but its battery holds {capacity}");
            slot.Backlog[device] = setup.IsSaturated(device) ? opening.Backlog[device] : slot.Backlog[device];
            MatchTasksAndBacklog(slot, device, setup.HasTasks(device));
        }

        NumberTasks(slot);
        ArrangedVectors.Match(slot, opening);
        CountOffloadedTasks(slot);
        MatchTimeAndCauses(slot);
        return slot;
    }

    /// <summary>Tasks without a number get the free ones from 0, device by device.</summary>
    private static void NumberTasks(Slot slot)
    {
        var taken = slot
            .Tasks.SelectMany(tasks => tasks ?? [])
            .Concat(slot.GivenOffloaded)
            .Select(task => task.Id)
            .Where(id => id >= 0)
            .ToList();
        Require(taken.Distinct().Count() == taken.Count, $"two tasks have the same id");
        using var free = Enumerable.Range(0, int.MaxValue).Select(id => (long)id).Except(taken).GetEnumerator();
        WaitingTask Numbered(WaitingTask task) => task.Id < 0 && free.MoveNext() ? task with { Id = free.Current } : task;
        for (var device = 0; device < slot.Tasks.Length; device++)
        {
            slot.Tasks[device] = slot.Tasks[device]?.Select(Numbered).ToList();
        }

        for (var k = 0; k < slot.GivenOffloaded.Count; k++)
        {
            var task = slot.GivenOffloaded[k] = Numbered(slot.GivenOffloaded[k]);
            Require(
                task is { Bits: 0, SizeBits: > 0, AccessPoint: not null, Place: >= TaskPlace.Edge }
                    && slot.Network.Devices[task.Device].HasTasks,
                $"task {task.Id} is offloaded, so it needs a device with tasks, an ap, size_bits, a place beyond its device, and 0 as its bits"
            );
        }

        foreach (var task in slot.Tasks.SelectMany(tasks => tasks ?? []).Concat(slot.GivenOffloaded))
        {
            Require(
                (task.Server == task.AccessPoint && task.Place is not (TaskPlace.Backhaul or TaskPlace.Cloud))
                    || (
                        task.AccessPoint is { } ap
                        && task.Server != ap
                        && slot.Network.AccessPoints[ap].Backhaul is not null
                        && (task.Server == Cloud.Server ? slot.Network.Cloud is not null : task.Server >= 0)
                    ),
                $"task {task.Id} cannot get from its ap to its server"
            );
            Require(
                task.CyclesPerBit > 0 && task.AgeSeconds <= task.DeadlineSeconds * (1 + Rounding),
                $"task {task.Id} needs cycles, and an age within its deadline"
            );
            Require(
                task.Place != TaskPlace.Radio || task.AccessPoint is not null,
                $"task {task.Id} is placed with the radio, so it needs an ap"
            );
        }
    }

    /// <summary>A queue that is left at 0 holds the offloaded tasks that are there.</summary>
    private static void CountOffloadedTasks(Slot slot)
    {
        var at = slot.GivenOffloaded.ToLookup(task => (task.Place, task.Place == TaskPlace.Backhaul ? task.AccessPoint : task.Server));
        for (var j = 0; j < slot.EdgeBacklog.Length; j++)
        {
            slot.EdgeBacklog[j] = Or(slot.EdgeBacklog[j], at[(TaskPlace.Edge, j)].Sum(task => task.Cycles));
            slot.Backhaul[j] = Or(slot.Backhaul[j], at[(TaskPlace.Backhaul, j)].Where(task => task.Cycles > 0).Sum(task => task.SizeBits));
        }

        slot.CloudBacklogCycles = Or(slot.CloudBacklogCycles, at[(TaskPlace.Cloud, Cloud.Server)].Sum(task => task.Cycles));

        static double Or(double given, double otherwise) => given > 0 ? given : otherwise;
    }

    private static void MatchTimeAndCauses(Slot slot)
    {
        var (now, delay, length) = (slot.NowSeconds, slot.Network.Timing.DecisionDelaySeconds, slot.Network.Timing.SlotSeconds);
        slot.Causes = now > 0 && slot.Causes == WakeCauses.None ? WakeCauses.Time : slot.Causes;
        Require(
            slot.Causes == WakeCauses.None || (now >= delay * (1 - Rounding) && now + delay < length * (1 - Rounding)),
            $"now_s is {now}; a scheduler is woken from {delay} s on, and before {length - delay:G9} s"
        );
    }

    private static double[] Checked(Field<Slot> field, double[] values, Network network)
    {
        var isArray = field.Form == FieldForm.Array;
        var length = isArray ? field.Length(network) : field.Item.Length;
        values = isArray && values is [var forAll] ? [.. Enumerable.Repeat(forAll, length)] : values;
        var mayEnd = !isArray && values.Length < length && field.Item[values.Length..].All(column => column.IsOptional);
        values = mayEnd ? [.. values, .. Enumerable.Repeat(double.NaN, length - values.Length)] : values;
        Require(values.Length == length, $"{field.Name} has {values.Length} values; it takes {length}");
        Require(
            field.Presence.Holds(network) || (isArray && Array.TrueForAll(values, field.Blank.Equals)),
            $"{field.Name} needs a scenario {field.Presence.When}"
        );
        foreach (var (place, value) in values.Index())
        {
            var datum = field.Item[place % field.Item.Length];
            var (least, most) = datum.Kind switch
            {
                DatumKind.Device => (0, network.Devices.Count - 1),
                DatumKind.Ap => (-1, network.AccessPoints.Count - 1),
                DatumKind.Flag => (0, 1),
                DatumKind.Word => (0, datum.Words.Length - 1),
                _ => (datum.IsSigned ? double.MinValue : 0, double.MaxValue),
            };
            var isWhole = datum.Kind != DatumKind.Number;
            var range =
                most < double.MaxValue ? Invariant($"from {least} to {most}")
                : least == 0 ? "of at least 0"
                : "";
            Require(
                (value >= least && value <= most && (!isWhole || double.IsInteger(value)))
                    || (datum.IsOptional && double.IsNaN(value))
                    || (datum.MayBeUnlimited && value > 0)
                    || (double.IsInteger(value) && datum.WordOf(value) is not null),
                $"{(datum == field ? "" : field.Name + ".")}{datum.Name} has {value}; it must be a {(isWhole ? "whole" : "finite")} number {range}"
            );
        }

        return values;
    }

    private static void MatchTasksAndBacklog(Slot slot, int device, bool hasTasks)
    {
        var (tasks, backlog) = (slot.WaitingTasks(device), slot.Backlog[device]);
        if (tasks.Count == 0)
        {
            slot.Tasks[device] = hasTasks && backlog > 0 ? [TaskFields.Given(slot, device, backlog, 0, 0, -1)] : null;
            return;
        }

        var (bits, deadline) = (tasks.Sum(task => task.Bits), tasks[0].DeadlineSeconds);
        Require(hasTasks, $"device {device} keeps no tasks apart; give its backlog_bits alone");
        Require(tasks.All(task => task.Bits > 0), $"device {device}: a task has no bits");
        Require(
            tasks.Zip(tasks.Skip(1), (a, b) => a.AgeSeconds >= b.AgeSeconds).All(holds => holds),
            $"device {device}: give its oldest task first"
        );
        Require(
            tasks[0].AgeSeconds <= deadline * (1 + Rounding),
            $"device {device}: a task is {tasks[0].AgeSeconds} s old, past its deadline of {deadline} s"
        );
        Require(
            backlog == 0 || Math.Abs(backlog - bits) <= Rounding * bits + 1e-6,
            $"device {device}: backlog_bits is {backlog}, but its tasks have {bits}"
        );
        slot.Backlog[device] = bits;
    }

    private static void Require(bool holds, FormattableString otherwise)
    {
        if (!holds)
        {
            throw new ArgumentException(Invariant(otherwise));
        }
    }
}
