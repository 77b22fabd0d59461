namespace Wpmec.Sim.Kernel;

/// <summary>The devices: their queues, CPUs and radios, as flat arrays.</summary>
internal sealed class Devices
{
    private const int BatchesInAllQueues = 1 << 21;

    private readonly RunState state;
    private readonly Batteries batteries;
    private readonly double[] backlog;
    private readonly double[] cpuCoefficient;
    private readonly double[] cyclesPerBit;
    private readonly double[] uploadCapacity;
    private readonly BitQueue[] queues;

    public Devices(RunState state, Batteries batteries)
    {
        this.state = state;
        this.batteries = batteries;
        backlog = state.View.Backlog;
        cpuCoefficient = Column(state.Network.Devices, device => device.CpuEnergyCoefficient);
        cyclesPerBit = Column(state.Network.Devices, device => device.CyclesPerBit);
        uploadCapacity = new double[state.DeviceCount];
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

    /// <summary>Works out what each window can carry. The gains hold for the slot, so this is done for all at once.</summary>
    public void TuneRadios(ReadOnlySpan<UploadWindow> uploads)
    {
        foreach (var (device, accessPoint, watts, seconds) in uploads)
        {
            uploadCapacity[device] =
                Physics.BitsPerSecond(state.Network, device, accessPoint, watts, state.View.Uplink(accessPoint)[device]) * seconds;
        }
    }

    /// <summary>Ends an upload window: the device pays for all of it, and the job receives the bits that got through.</summary>
    public void Upload(UploadWindow upload, double start, double end, EdgeJob job)
    {
        var device = upload.Device;
        var capacity = uploadCapacity[device];
        var bits = Math.Min(capacity, backlog[device]);
        var joules = upload.Watts * upload.Seconds;
        backlog[device] -= bits;
        job.Fill(device, bits);
        if (bits > 0)
        {
            queues[device].Move(AllIfEmptied(backlog[device], bits), job.Batches);
        }

        batteries.PayForUpload(device, start, upload.Seconds, joules);
        state.OffloadedBits[device] = bits;
        state.InFlightBits[device] += bits;
        state.ReceivedBits[upload.AccessPoint] += bits;
        state.HeldBits[upload.AccessPoint] += bits;
        state.Totals.OffloadedBits += bits;
        state.Totals.IdleJoules += capacity > 0 ? joules * (1 - bits / capacity) : joules;
        state.Events?.Add(
            new PhaseRecord(Phase.Upload, start, end)
            {
                AccessPoint = upload.AccessPoint,
                Device = device,
                Bits = bits,
                Joules = joules,
            }
        );
    }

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
        for (var i = 0; i < all.Length; i++)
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
        for (var i = 0; i < queues.Length; i++)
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
