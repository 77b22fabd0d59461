namespace Wpmec.Sim.Kernel;

/// <summary>
/// Draws the work that arrives at the end of each slot, from each group's model. A queue that never empties instead holds a vast backlog
/// within the slot, and what was taken from it then counts as having arrived.
/// </summary>
internal sealed class Arrivals(RunSetup setup, DeviceParts parts, TaskDevice?[] withTasks, Referee referee)
{
    private readonly double[] arrived = Padded(withTasks.Length);
    private readonly int[] withoutTasks = [.. Enumerable.Range(0, withTasks.Length).Where(device => withTasks[device] is null)];
    private readonly int[] saturated = [.. Enumerable.Range(0, withTasks.Length).Where(setup.IsSaturated)];
    private readonly TaskDevice[] buffered = [.. withTasks.Where((_, i) => setup.Network.Devices[i].HasBuffer).OfType<TaskDevice>()];
    private readonly ArrivalDraws[] atSlotEnd = DrawsOf(setup, parts.Clock, atAnyTime: false);

    /// <summary>Null unless some tasks arrive at their own instants.</summary>
    public TimedArrivals? Timed { get; } =
        DrawsOf(setup, parts.Clock, atAnyTime: true) is [_, ..] sources ? new(sources, withTasks, parts.Clock, parts.Alarm) : null;

    /// <summary>What has arrived at each device in the last slot.</summary>
    public double[] Bits => arrived;

    public bool HasSaturated => saturated.Length > 0;

    /// <summary>Fills the queues before the first slot.</summary>
    public void StartFrom(Slot opening)
    {
        var bits = Padded(withTasks.Length);
        foreach (var task in opening.Tasks.SelectMany(tasks => tasks ?? []).Concat(opening.OffloadedTasks))
        {
            parts.Tasks.Reserve(task.Id);
        }

        for (var i = 0; i < withTasks.Length; i++)
        {
            bits[i] = setup.IsSaturated(i) ? 0 : opening.BacklogBits[i];
            if (withTasks[i] is { } device)
            {
                bits[i] = opening.WaitingTasks(i).Sum(task => device.Restore(task, opening.NowSeconds).Bits);
            }
        }

        parts.Backlogs.Accept(bits, withoutTasks, 0);
    }

    public void BeginSlot()
    {
        foreach (var device in saturated)
        {
            parts.Backlogs.FreeBits[device] = Backlogs.SaturatedBits;
        }

        Timed?.BeginSlot();
    }

    public void EndSlot(double now)
    {
        foreach (var device in saturated)
        {
            parts.Backlogs.FreeBits[device] =
                parts.Backlogs.FreeBits[device] > 0
                    ? 0
                    : throw referee.Violation(
                        $"device {device} finishes {Backlogs.SaturatedBits:G3} bits in one slot, which is all that a saturated queue holds"
                    );
        }

        arrived.AsSpan().Clear();
        foreach (var source in atSlotEnd)
        {
            source.Draw(arrived);
            for (var place = 0; withoutTasks.Length < withTasks.Length && place < source.Devices.Length; place++)
            {
                if (source.Devices[place] is var i && arrived[i] > 0 && withTasks[i] is { } device)
                {
                    AddTasks(device, source, place);
                }
            }
        }

        parts.Backlogs.Accept(arrived, withoutTasks, parts.Clock.Slot + 1.0);
        foreach (var device in buffered)
        {
            device.Rest();
        }

        for (var i = 0; Timed is not null && i < arrived.Length; i += Width)
        {
            Store(arrived, i, Load(arrived, i) + Load(Timed.BitsSoFar, i));
        }

        parts.Journal.Arrived(Total(arrived));
        for (var k = 0; parts.Journal.Events is { } events && k < withoutTasks.Length; k++)
        {
            if (arrived[withoutTasks[k]] is > 0 and var bits)
            {
                events.Add(new PhaseRecord(Phase.Arrival, now, now, null, withoutTasks[k], bits));
            }
        }

        foreach (var device in saturated)
        {
            parts.Journal.TookFromSaturated(device);
        }
    }

    private static ArrivalDraws[] DrawsOf(RunSetup setup, EventClock clock, bool atAnyTime) =>
        [
            .. from source in setup.Arrivals
            where !source.Arrivals.Model.IsSaturated && source.Instants is not null == atAnyTime
            select new ArrivalDraws(source, clock, setup.Network.Timing.SlotSeconds),
        ];

    private static void AddTasks(TaskDevice device, ArrivalDraws source, int place)
    {
        var sizes = source.Sizes(place);
        var demands = source.Demands(place, sizes.Length, device.Usual);
        for (var k = 0; k < sizes.Length; k++)
        {
            if (sizes[k] > 0)
            {
                device.AcceptAtEnd(sizes[k], demands.IsEmpty ? device.Usual : demands[k]);
            }
        }
    }
}
