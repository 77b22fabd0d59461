namespace Wpmec.Sim.Kernel;

/// <summary>
/// The CPU of a device with tasks. Nothing waits for its results, so it needs no events: it catches up at a deadline and at the slot's end.
/// </summary>
internal sealed class TaskCpu(RunState state, int index, TaskQueue queue, TaskLedger ledger, Batteries batteries)
{
    private readonly Device device = state.Network.Devices[index];
    private double hertz;
    private double bitsPerSecond;

    // The places in the queue from which, and before which, tasks may have reserved bits.
    private int current;
    private int end;
    private double busyUntil;
    private double partStart;
    private double partBits;

    public void Start(double frequency, double now)
    {
        (hertz, bitsPerSecond, busyUntil, partStart) = (frequency, frequency / device.CyclesPerBit, now, now);
        var capacity = bitsPerSecond * state.Timing.ComputeSeconds;
        var room = capacity;
        for (; room > RunState.Tolerance * capacity && end < queue.Count; end++)
        {
            var task = queue.Reach(end);
            if (task.FreeBits > 0 && !(device.OffloadsWholeTasks && task.AccessPoint >= 0))
            {
                task.ReservedBits = device.OffloadsWholeTasks || task.FreeBits <= room + task.CrumbBits ? task.FreeBits : room;
                task.FreeBits -= task.ReservedBits;
                room -= task.ReservedBits;
            }
        }
    }

    /// <param name="now">The time to catch up to.</param>
    /// <param name="due">A task whose deadline it is.</param>
    /// <param name="graceSeconds">How late that task may still finish.</param>
    public void CatchUp(double now, WorkTask? due = null, double graceSeconds = 0)
    {
        for (; current < end; current++)
        {
            var task = queue.Reach(current);
            if (task.ReservedBits == 0)
            {
                continue;
            }

            var bits = bitsPerSecond * Math.Max(0, now - busyUntil);
            if (task.ReservedBits > bits + task.CrumbBits + (task == due ? bitsPerSecond * graceSeconds : 0))
            {
                (task.ReservedBits, partBits, busyUntil) = (task.ReservedBits - bits, partBits + bits, Math.Max(busyUntil, now));
                return;
            }

            busyUntil = Math.Min(Math.Max(busyUntil, now), busyUntil + task.ReservedBits / bitsPerSecond);
            (partBits, task.ReservedBits) = (partBits + task.ReservedBits, 0);
            EndPart(task);
        }
    }

    /// <summary>Stops working on a task. What has been computed of it counts as finished.</summary>
    public void Interrupt(WorkTask task)
    {
        if (current < end && queue.Reach(current) == task)
        {
            EndPart(task);
        }
    }

    public void EndSlot(double now)
    {
        CatchUp(now);
        for (var k = current; k < end; k++)
        {
            var task = queue.Reach(k);
            Interrupt(task);
            (task.FreeBits, task.ReservedBits) = (task.FreeBits + task.ReservedBits, 0);
        }

        (current, end) = (0, 0);
        var busySeconds = Math.Min(state.Timing.ComputeSeconds, busyUntil - state.Timing.DecisionDelaySeconds);
        var seconds = device.StopsWhenDone ? busySeconds : state.Timing.ComputeSeconds;
        var watts = Physics.CpuJoules(device, hertz, 1);
        batteries.PayForComputing(index, seconds, watts * seconds);
        state.Totals.IdleJoules += watts * (seconds - busySeconds);
        if (hertz > 0 && seconds > busySeconds)
        {
            Log(busyUntil, now, bits: 0);
        }
    }

    private void EndPart(WorkTask task)
    {
        if (partBits > 0)
        {
            var finishSlot = state.Clock.InSlots(busyUntil);
            task.IsBegunLocally = true;
            state.LocalBits[index] += partBits;
            state.Totals.LocalBits += partBits;
            state.View.Backlog[index] -= partBits;
            state.Delays.Add(finishSlot - task.ArrivalSlot, partBits);
            Log(partStart, busyUntil, partBits);
            ledger.NoteResult(task, index, finishSlot);
        }

        (partStart, partBits) = (busyUntil, 0);
    }

    private void Log(double start, double end, double bits) =>
        state.Events?.Add(
            new PhaseRecord(Phase.Compute, start, end)
            {
                Device = index,
                Bits = bits,
                Joules = Physics.CpuJoules(device, hertz, end - start),
            }
        );
}
