namespace Wpmec.Sim.Kernel;

/// <summary>The queues and CPUs of the devices without tasks, as flat arrays; and every device's backlog.</summary>
internal sealed class Devices
{
    private const int BatchesInAllQueues = 1 << 21;

    private readonly RunState state;
    private readonly double[] backlog;
    private readonly double[] cpuCoefficient;
    private readonly double[] cyclesPerBit;
    private readonly int[] withoutTasks;
    private readonly BitQueue[] queues;

    public Devices(RunState state)
    {
        this.state = state;
        backlog = state.View.Backlog;
        cpuCoefficient = Column(state.Network.Devices, device => device.CpuEnergyCoefficient);
        cyclesPerBit = Column(state.Network.Devices, device => device.CyclesPerBit);
        withoutTasks = [.. Enumerable.Range(0, state.DeviceCount).Where(device => !state.Setup.HasTasks(device))];
        queues = new BitQueue[state.DeviceCount];
        for (var i = 0; i < queues.Length; i++)
        {
            queues[i] = new BitQueue(Math.Max(64, BatchesInAllQueues / queues.Length));
        }
    }

    /// <summary>Local computing takes its bits before any upload does. They finish at the slot's end.</summary>
    public void StartComputing(double[] hertz)
    {
        var seconds = state.Timing.ComputeSeconds;
        double[] waiting = backlog,
            localBits = state.LocalBits,
            spent = state.SpentJoules;
        Lanes computed = default,
            idle = default;
        for (var i = 0; i < waiting.Length; i += Width)
        {
            var joules = LanePhysics.CpuJoules(Load(cpuCoefficient, i), Load(hertz, i), seconds);
            var capacity = LanePhysics.LocalBits(Load(cyclesPerBit, i), Load(hertz, i), seconds);
            var bits = Min(capacity, Load(waiting, i));
            idle += Only(Above(capacity, bits), joules * (Lanes.One - bits / capacity));
            computed += bits;
            Store(spent, i, joules);
            Store(localBits, i, bits);
            Store(waiting, i, Load(waiting, i) - bits);
        }

        state.Totals.LocalBits = Sum(computed);
        state.Totals.IdleJoules += Sum(idle);
        FinishLocalBits();
        if (state.Events is { } events)
        {
            LogComputing(events, hertz);
        }
    }

    /// <summary>Gives a job the arrival times of its bits, which have left the backlog.</summary>
    public void MoveOldest(EdgeJob job) => queues[job.Device].Move(AllIfEmptied(backlog[job.Device], job.Bits), job.Batches);

    public void AcceptArrivals()
    {
        double[] waiting = backlog,
            arrived = state.View.Arrived;
        Lanes arrivedSum = default,
            waitingSum = default;
        for (var i = 0; i < waiting.Length; i += Width)
        {
            var bits = Load(waiting, i) + Load(arrived, i);
            Store(waiting, i, bits);
            arrivedSum += Load(arrived, i);
            waitingSum += bits;
        }

        (state.Totals.ArrivedBits, state.Totals.BacklogBits) = (Sum(arrivedSum), Sum(waitingSum));
        var (all, slotEnd) = (queues, state.Clock.Slot + 1.0);
        foreach (var i in withoutTasks)
        {
            if (arrived[i] > 0)
            {
                all[i].Add(new Batch(slotEnd, arrived[i]));
            }
        }

        if (state.Events is { } events)
        {
            LogArrivals(events);
        }
    }

    public void ReleaseQueues()
    {
        foreach (ref var queue in queues.AsSpan())
        {
            queue.Release();
        }
    }

    // Rounding must not leave a crumb in the queue of an empty backlog.
    private static double AllIfEmptied(double remaining, double bits) => remaining > 0 ? bits : double.PositiveInfinity;

    private void FinishLocalBits()
    {
        var (all, waiting, bits, delays, slotEnd) = (queues, backlog, state.LocalBits, state.Delays, state.Clock.Slot + 1.0);
        for (var i = 0; i < all.Length; i++)
        {
            if (bits[i] > 0)
            {
                all[i].Finish(AllIfEmptied(waiting[i], bits[i]), slotEnd, delays);
            }
        }
    }

    private void LogComputing(EventLog events, double[] hertz)
    {
        for (var i = 0; i < queues.Length; i++)
        {
            if (hertz[i] > 0)
            {
                events.Add(
                    new PhaseRecord(Phase.Compute, state.Timing.DecisionDelaySeconds, state.Timing.SlotSeconds)
                    {
                        Device = i,
                        Bits = state.LocalBits[i],
                        Joules = state.SpentJoules[i],
                    }
                );
            }
        }
    }

    private void LogArrivals(EventLog events)
    {
        foreach (var i in withoutTasks)
        {
            if (state.View.Arrived[i] > 0)
            {
                events.Add(
                    new PhaseRecord(Phase.Arrival, state.Timing.SlotSeconds, state.Timing.SlotSeconds)
                    {
                        Device = i,
                        Bits = state.View.Arrived[i],
                    }
                );
            }
        }
    }
}
