namespace Wpmec.Sim.Kernel;

/// <summary>
/// The devices' batteries. The phases book what they draw and charge; the slot's end settles the levels and enforces energy causality.
/// </summary>
internal sealed class Batteries
{
    /// <summary>A level below this is exactly 0. Otherwise the cube root in a frequency limit would blow rounding dust up.</summary>
    public const double EmptyJoules = 1e-15;

    private readonly RunState state;
    private readonly double[] level;
    private readonly double[] capacity;
    private readonly Flow[] uploads;
    private double wptSeconds;

    public Batteries(RunState state)
    {
        this.state = state;
        level = state.View.Battery;
        capacity = Column(state.Network.Devices, device => device.BatteryCapacityJoules);
        uploads = new Flow[state.DeviceCount];
        for (var i = 0; i < state.DeviceCount; i++)
        {
            level[i] = state.Network.Devices[i].InitialJoules < EmptyJoules ? 0 : state.Network.Devices[i].InitialJoules;
        }
    }

    /// <summary>Whether the level is followed through the slot, and not only from one end to the other.</summary>
    private bool FollowsLevel => state.Timing.HarvestUsableAtOnce || state.Events is not null;

    public void Charge(double[] harvestedWatts, double seconds)
    {
        wptSeconds = seconds;
        var joules = state.HarvestedJoules;
        for (var i = 0; i < joules.Length; i += Width)
        {
            Store(joules, i, Load(harvestedWatts, i) * seconds);
        }
    }

    public void PayForUpload(int device, double start, double seconds, double joules)
    {
        state.SpentJoules[device] += joules;
        if (FollowsLevel)
        {
            uploads[device] = new Flow(start, seconds, joules);
        }
    }

    public void Settle()
    {
        if (!state.Timing.HarvestUsableAtOnce)
        {
            SettleAtSlotEnd();
            return;
        }

        ref var totals = ref state.Totals;
        for (var i = 0; i < uploads.Length; i++)
        {
            var (closing, overflow) = Follow(i, state.HarvestedJoules[i]);
            level[i] = closing < EmptyJoules ? 0 : closing;
            totals.HarvestedJoules += state.HarvestedJoules[i];
            totals.SpentJoules += state.SpentJoules[i];
            totals.OverflowJoules += overflow;
            totals.BatteryJoules += level[i];
        }
    }

    /// <summary>The paper's rule: a slot spends at most its opening level, and the harvest and the cap apply at its end.</summary>
    private void SettleAtSlotEnd()
    {
        for (var i = 0; state.Events is not null && i < uploads.Length; i++)
        {
            CheckOpeningLevel(i);
            Follow(i, harvestedJoules: 0);
        }

        double[] levels = level,
            spent = state.SpentJoules,
            harvested = state.HarvestedJoules;
        Lanes harvestedSum = default,
            spentSum = default,
            overflowSum = default,
            levelSum = default;
        for (var i = 0; i < levels.Length; i += Width)
        {
            var isAffordable = All(AtMost(Load(spent, i), Load(levels, i) * (1 + RunState.Tolerance)));
            for (var device = i; !isAffordable && device < i + Width; device++)
            {
                CheckOpeningLevel(device);
            }

            var uncapped = Load(levels, i) - Load(spent, i) + Load(harvested, i);
            var closing = Min(uncapped, Load(capacity, i));
            overflowSum += uncapped - closing;
            closing = Only(AtMost(Splat(EmptyJoules), closing), closing);
            Store(levels, i, closing);
            harvestedSum += Load(harvested, i);
            spentSum += Load(spent, i);
            levelSum += closing;
        }

        ref var totals = ref state.Totals;
        totals.HarvestedJoules = Sum(harvestedSum);
        totals.SpentJoules = Sum(spentSum);
        totals.OverflowJoules = Sum(overflowSum);
        totals.BatteryJoules = Sum(levelSum);
        for (var i = 0; state.Events is not null && i < uploads.Length; i++)
        {
            LogLevel(i, state.Timing.SlotSeconds, level[i]);
        }
    }

    private void CheckOpeningLevel(int device)
    {
        if (!(state.SpentJoules[device] <= level[device] * (1 + RunState.Tolerance)))
        {
            throw state.Violation(
                $"device {device} spends {state.SpentJoules[device]:G9} J on computing and uploading, but its battery holds {level[device]:G9} J (energy causality)"
            );
        }
    }

    /// <summary>
    /// Follows one level through the slot: it is linear between the starts and ends of the device's activities, and capped at every
    /// instant.
    /// </summary>
    private (double Closing, double Overflow) Follow(int device, double harvestedJoules)
    {
        var (upload, decided) = (uploads[device], state.Timing.DecisionDelaySeconds);
        var cpu = new Flow(decided, state.Timing.ComputeSeconds, state.SpentJoules[device] - upload.Joules);
        var harvest = harvestedJoules > 0 ? new Flow(decided, wptSeconds, harvestedJoules) : default;
        uploads[device] = default;
        Span<double> corners = [decided, harvest.End, upload.Start, upload.End, cpu.End];
        corners.Sort();

        double now = 0,
            joules = level[device],
            overflow = 0;
        var lowest = -RunState.Tolerance * (joules + harvestedJoules);
        LogLevel(device, 0, joules);
        foreach (var corner in corners)
        {
            if (corner <= now)
            {
                continue;
            }

            var next = joules + harvest.Between(now, corner) - cpu.Between(now, corner) - upload.Between(now, corner);
            if (!(next >= lowest))
            {
                throw state.Violation(
                    $"device {device} spends {state.SpentJoules[device]:G9} J, from an opening level of {level[device]:G9} J and a harvest of {harvestedJoules:G9} J; its battery would be at {next:G9} J {corner:G9} s into the slot (energy causality)"
                );
            }

            if (next > capacity[device])
            {
                LogLevel(device, now + (corner - now) * (capacity[device] - joules) / (next - joules), capacity[device]);
                overflow += next - capacity[device];
                next = capacity[device];
            }

            (now, joules) = (corner, next);
            LogLevel(device, now, joules);
        }

        return (joules, overflow);
    }

    private void LogLevel(int device, double seconds, double joules)
    {
        seconds = Math.Min(seconds, state.Timing.SlotSeconds);
        state.Events?.Add(new PhaseRecord(Phase.Battery, seconds, seconds) { Device = device, Joules = Math.Max(0, joules) });
    }

    /// <summary>Energy that moves at a steady rate.</summary>
    private readonly record struct Flow(double Start, double Seconds, double Joules)
    {
        // A window too short to show in the sum still takes one step of time, so that its energy is not lost.
        public double End => Seconds > 0 ? Math.Max(Start + Seconds, Math.BitIncrement(Start)) : Start;

        /// <summary>The energy in a stretch of time that lies wholly inside or wholly outside this flow.</summary>
        public double Between(double from, double to) => from >= Start && to <= End ? Joules * ((to - from) / (End - Start)) : 0;
    }
}
