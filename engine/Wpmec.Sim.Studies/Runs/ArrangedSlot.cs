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

        MatchTimeAndCauses(slot);
        return slot;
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
                _ => (0, double.MaxValue),
            };
            var isWhole = datum.Kind != DatumKind.Number;
            var range = most < double.MaxValue ? Invariant($"from {least} to {most}") : "of at least 0";
            Require(
                (value >= least && value <= most && (!isWhole || double.IsInteger(value))) || (datum.IsOptional && double.IsNaN(value)),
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
            slot.Tasks[device] = hasTasks && backlog > 0 ? [new WaitingTask { Bits = backlog }] : null;
            return;
        }

        var (bits, deadline) = (tasks.Sum(task => task.Bits), slot.Network.Devices[device].DeadlineSeconds);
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
