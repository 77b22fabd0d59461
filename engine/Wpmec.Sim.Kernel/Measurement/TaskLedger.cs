namespace Wpmec.Sim.Kernel;

/// <summary>Where a dropped task's bits were.</summary>
internal enum DropPlace
{
    Device,
    Cpu,
    Radio,
    Edge,
    Download,

    /// <summary>No deadline took it.</summary>
    Scheduler,
}

/// <summary>Counts tasks in and out, and keeps their delays.</summary>
internal sealed class TaskLedger(RunState state)
{
    public const int Places = (int)DropPlace.Scheduler + 1;

    /// <summary>About 200 MB of them. Unlike bits, tasks cannot be pooled without changing the results.</summary>
    public const int MostOpen = 2_000_000;

    private readonly DelayHistogram delays = new();
    private readonly double[] droppedAt = new double[Places];
    private int open;

    public void Open(WorkTask task, int device, double bits)
    {
        if (++open > MostOpen)
        {
            throw new RunFailedException(
                $"slot {state.Clock.Slot}: more than {MostOpen} tasks are waiting, the limit; "
                    + "the system is overloaded, so give the devices a deadline, less load, or fewer slots"
            );
        }

        state.Totals.ArrivedTasks++;
        state.Events?.Add(
            new PhaseRecord(Phase.Arrival, state.Timing.SlotSeconds, state.Timing.SlotSeconds) { Device = device, Bits = bits }
        );
        task.Arrive(state.Clock.Slot + 1, bits);
    }

    /// <summary>A part of a task has its result. The CPU reports late, so this need not be the task's latest.</summary>
    public void NoteResult(WorkTask task, int device, double finishSlot)
    {
        task.LastResultSlot = Math.Max(task.LastResultSlot, finishSlot);
        if (!task.IsOpen)
        {
            open--;
            state.Totals.CompletedTasks++;
            delays.Add(task.LastResultSlot - task.ArrivalSlot, 1);
            state.Events?.Add(Ending(Phase.Done, task, device, task.LastResultSlot) with { Bits = task.Bits });
        }
    }

    /// <summary>The task counts at the place that held most of its bits.</summary>
    public void NoteDrop(WorkTask task, int device, double now, ReadOnlySpan<double> bitsByPlace, bool isChosen)
    {
        var (most, bits) = (0, 0.0);
        for (var k = 0; k < bitsByPlace.Length; k++)
        {
            (most, bits) = (bitsByPlace[k] > bitsByPlace[most] ? k : most, bits + bitsByPlace[k]);
        }

        var place = isChosen ? DropPlace.Scheduler : (DropPlace)most;
        open--;
        droppedAt[(int)place]++;
        state.Totals.DroppedTasks++;
        state.Events?.Add(Ending(Phase.Drop, task, device, state.Clock.InSlots(now)) with { Bits = bits, Place = place });
    }

    public void Clear()
    {
        delays.Clear();
        Array.Clear(droppedAt);
    }

    /// <summary>The values of the task metrics, in their order.</summary>
    public double?[] Metrics(in SlotTotals sum)
    {
        var (_, mean, quantiles) = delays.Summarise([0.95]);
        var ended = sum.CompletedTasks + sum.DroppedTasks;
        return
        [
            sum.ArrivedTasks,
            sum.CompletedTasks,
            sum.DroppedTasks,
            ended > 0 ? sum.DroppedTasks / ended : null,
            mean * state.Timing.SlotSeconds,
            quantiles is [var high] ? high * state.Timing.SlotSeconds : null,
            .. droppedAt,
        ];
    }

    private PhaseRecord Ending(Phase phase, WorkTask task, int device, double inSlots)
    {
        var seconds = (inSlots - state.Clock.Slot) * state.Timing.SlotSeconds;
        return new PhaseRecord(phase, seconds, seconds)
        {
            Device = device,
            AgeSeconds = (inSlots - task.ArrivalSlot) * state.Timing.SlotSeconds,
        };
    }
}
