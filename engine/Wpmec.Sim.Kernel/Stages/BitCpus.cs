namespace Wpmec.Sim.Kernel;

/// <summary>The CPUs of the devices without tasks, advanced all at once. Each reserves its oldest bits, which finish at the slot's end.</summary>
internal sealed class BitCpus(RunSetup setup, EventClock clock, Backlogs backlogs, Accounts accounts, Journal journal)
{
    private readonly Timing timing = setup.Network.Timing;
    private readonly Flow flow = accounts.Consumers.Add(isInStep: true);
    private readonly double[] coefficients = Column(setup.Network.Devices, device => device.CpuEnergyCoefficient);
    private readonly double[] cyclesPerBit = Column(setup.Network.Devices, device => device.CyclesPerBit);
    private readonly double[] isOwn = Column([.. setup.Network.Devices.Index()], device => setup.HasTasks(device.Index) ? 0 : 1);
    private readonly double[] capacities = Padded(setup.Network.Devices.Count);
    private readonly double[] reserved = Padded(setup.Network.Devices.Count);
    private bool areRunning;

    /// <summary>The reserved bits that a device has still to compute.</summary>
    public double BitsLeft(int device, double now) =>
        areRunning ? Math.Max(0, reserved[device] - capacities[device] * (now - timing.DecisionDelaySeconds) / timing.ComputeSeconds) : 0;

    public void Start(double[] frequencies, double now)
    {
        var (seconds, free) = (timing.ComputeSeconds, backlogs.FreeBits);
        var (own, kappa, phi, drawn, most, taken) = (isOwn, coefficients, cyclesPerBit, flow.Watts, capacities, reserved);
        var wasted = Lanes.Zero;
        for (var i = 0; i < free.Length; i += Width)
        {
            var hertz = Load(frequencies, i) * Load(own, i);
            var watts = LanePhysics.CpuJoules(Load(kappa, i), hertz, 1);
            var capacity = LanePhysics.LocalBits(Load(phi, i), hertz, seconds);
            var bits = Min(capacity, Max(Load(free, i), Lanes.Zero));
            wasted += Only(Above(capacity, bits), watts * seconds * (Lanes.One - bits / capacity));
            Store(drawn, i, watts);
            Store(most, i, capacity);
            Store(taken, i, bits);
            Store(free, i, Load(free, i) - bits);
        }

        areRunning = true;
        flow.RunAll(now, seconds);
        journal.Computed(reserved);
        journal.Wasted(Sum(wasted));
        backlogs.FinishOldest(reserved, clock.Slot + 1.0, journal.Delays);
        for (var i = 0; journal.Events is { } events && i < free.Length; i++)
        {
            if (capacities[i] > 0)
            {
                events.Add(new PhaseRecord(Phase.Compute, now, timing.SlotSeconds, null, i, reserved[i], flow.Watts[i] * seconds));
            }
        }
    }

    public void EndSlot()
    {
        if (areRunning)
        {
            accounts.StopAll(flow, timing.ComputeSeconds, timing.SlotSeconds);
            areRunning = false;
        }
    }
}
