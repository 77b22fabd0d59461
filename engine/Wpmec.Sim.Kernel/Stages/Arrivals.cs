namespace Wpmec.Sim.Kernel;

/// <summary>
/// Draws the work that arrives at the end of each slot, from each group's model. A queue that never empties instead holds a vast backlog
/// within the slot, and what was taken from it then counts as having arrived.
/// </summary>
internal sealed class Arrivals(RunSetup setup, DeviceParts parts, TaskDevice?[] withTasks, Referee referee)
{
    private readonly double[] drawn = new double[withTasks.Length];
    private readonly double[] arrived = Padded(withTasks.Length);
    private readonly int[] withoutTasks = [.. Enumerable.Range(0, withTasks.Length).Where(device => withTasks[device] is null)];
    private readonly int[] saturated = [.. Enumerable.Range(0, withTasks.Length).Where(setup.IsSaturated)];
    private readonly (ArrivalSource Source, ModelOutput.SlotDraw Draw)[] sources =
    [
        .. from source in setup.Arrivals
        where !source.Arrivals.Model.IsSaturated
        select (source, (ModelOutput.SlotDraw)source.Arrivals.Model.Draw),
    ];

    /// <summary>What has arrived at each device in the last slot.</summary>
    public double[] Bits => arrived;

    public bool HasSaturated => saturated.Length > 0;

    /// <summary>Fills the queues before the first slot. A backlog that lists no tasks is one new task.</summary>
    public void StartFrom(Slot opening)
    {
        var bits = Padded(withTasks.Length);
        for (var i = 0; i < withTasks.Length; i++)
        {
            bits[i] = setup.IsSaturated(i) ? 0 : opening.BacklogBits[i];
            if (withTasks[i] is { } device)
            {
                var tasks = opening.WaitingTasks(i) is [_, ..] listed ? listed : [new WaitingTask { Bits = bits[i] }];
                bits[i] = tasks.Where(task => task.Bits > 0).Sum(device.Restore);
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
            arrived[device] = 0;
        }

        foreach (var ((arrivals, devices, scale), draw) in sources)
        {
            var bits = drawn.AsSpan(0, devices.Length);
            ModelOutput.Draw(arrivals.Name, draw, parts.Clock.Slot, devices, bits, amount => $"{amount} bits arrive; the amount");
            Spread(bits, scale, devices, arrived);

            for (var k = 0; withoutTasks.Length < withTasks.Length && k < devices.Length; k++)
            {
                if (arrived[devices[k]] > 0 && withTasks[devices[k]] is not null)
                {
                    AddTasks(arrivals, k, devices[k], scale);
                }
            }
        }

        parts.Backlogs.Accept(arrived, withoutTasks, parts.Clock.Slot + 1.0);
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

    private static void Spread(ReadOnlySpan<double> bits, double scale, int[] devices, double[] arrived)
    {
        var areFirst = devices[^1] == devices.Length - 1;
        var k = 0;
        for (; areFirst && k + Width <= bits.Length; k += Width)
        {
            Store(arrived, k, Load(bits, k) * scale);
        }

        for (; k < bits.Length; k++)
        {
            arrived[devices[k]] = bits[k] * scale;
        }
    }

    private void AddTasks(Named<IArrivals> arrivals, int place, int device, double scale)
    {
        var sum = 0.0;
        try
        {
            if (arrivals.Model.SplitIntoTasks(parts.Clock.Slot, place, drawn[place]) is not { } sizes)
            {
                withTasks[device]!.Accept(drawn[place] * scale, parts.Clock.Slot + 1);
                return;
            }

            foreach (var bits in sizes)
            {
                sum += bits >= 0 ? bits : double.NaN;
                if (bits * scale > 0)
                {
                    withTasks[device]!.Accept(bits * scale, parts.Clock.Slot + 1);
                }
            }
        }
        catch (Exception exception) when (exception is not RunFailedException && RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(arrivals.Name, parts.Clock.Slot, exception);
        }

        if (!(Math.Abs(sum - drawn[place]) <= Referee.Tolerance * drawn[place]))
        {
            throw RunFailedException.Broke(
                arrivals.Name,
                parts.Clock.Slot,
                $"device {device}: {drawn[place]} bits arrive, but their tasks have {sum}; the sizes must be at least 0 and add up"
            );
        }
    }
}
