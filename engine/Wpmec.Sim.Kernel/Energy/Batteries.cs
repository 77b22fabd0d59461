using System.Runtime.CompilerServices;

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
    private readonly BatteryCourse course;
    private readonly int[] withIdlePower;

    public Batteries(RunState state)
    {
        this.state = state;
        level = state.View.Battery;
        capacity = Column(state.Network.Devices, device => device.BatteryCapacityJoules);
        course = new BatteryCourse(state);
        withIdlePower = [.. Enumerable.Range(0, state.DeviceCount).Where(device => state.Network.Devices[device].IdleWatts > 0)];
        for (var i = 0; i < state.DeviceCount; i++)
        {
            level[i] = state.Network.Devices[i].InitialJoules < EmptyJoules ? 0 : state.Network.Devices[i].InitialJoules;
        }
    }

    /// <summary>Whether the level is followed through the slot, and not only from one end to the other.</summary>
    private bool FollowsLevel => state.Timing.HarvestUsableAtOnce || state.Events is not null;

    public void Charge(double[] harvestedWatts, double start, double seconds)
    {
        var joules = state.HarvestedJoules;
        for (var i = 0; i < joules.Length; i += Width)
        {
            Store(joules, i, Load(joules, i) + Load(harvestedWatts, i) * seconds);
        }

        if (state.Timing.HarvestUsableAtOnce)
        {
            course.AddHarvest(start, seconds, harvestedWatts);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PayForUpload(int device, double start, double seconds, double joules)
    {
        state.SpentJoules[device] += joules;
        if (FollowsLevel)
        {
            course.SetUpload(device, start, seconds, joules);
        }
    }

    /// <summary>For a CPU that started with the decision, and may have stopped early.</summary>
    public void PayForComputing(int device, double seconds, double joules)
    {
        state.SpentJoules[device] += joules;
        course.SetComputing(device, seconds);
    }

    public void Settle()
    {
        if (!state.Timing.HarvestUsableAtOnce)
        {
            SettleAtSlotEnd();
            return;
        }

        ref var totals = ref state.Totals;
        for (var i = 0; i < state.DeviceCount; i++)
        {
            var (closing, overflow, idle) = course.Follow(i);
            PayForIdling(i, idle);
            level[i] = closing < EmptyJoules ? 0 : closing;
            totals.HarvestedJoules += state.HarvestedJoules[i];
            totals.SpentJoules += state.SpentJoules[i];
            totals.OverflowJoules += overflow;
            totals.BatteryJoules += level[i];
        }

        course.EndSlot();
    }

    /// <summary>The paper's rule: a slot spends at most its opening level, and the harvest and the cap apply at its end.</summary>
    private void SettleAtSlotEnd()
    {
        for (var i = 0; state.Events is not null && i < state.DeviceCount; i++)
        {
            CheckOpeningLevel(i);
            course.Follow(i);
        }

        foreach (var i in withIdlePower)
        {
            CheckOpeningLevel(i);
            var wanted = state.Network.DeviceArray[i].IdleWatts * state.Timing.SlotSeconds;
            PayForIdling(i, Math.Clamp(level[i] - state.SpentJoules[i] + state.HarvestedJoules[i], 0, wanted));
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
                if (device < state.DeviceCount && state.Network.DeviceArray[device].IdleWatts == 0)
                {
                    CheckOpeningLevel(device);
                }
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
        for (var i = 0; state.Events is not null && i < state.DeviceCount; i++)
        {
            course.Log(i, state.Timing.SlotSeconds, level[i]);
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

    private void PayForIdling(int device, double joules)
    {
        var wanted = state.Network.DeviceArray[device].IdleWatts * state.Timing.SlotSeconds;
        state.Totals.UnpaidIdleJoules += joules < wanted * (1 - 1e-12) ? wanted - joules : 0;
        if (joules > 0)
        {
            state.SpentJoules[device] += joules;
            state.Totals.IdleJoules += joules;
            state.Events?.Add(new PhaseRecord(Phase.Idle, 0, state.Timing.SlotSeconds) { Device = device, Joules = joules });
        }
    }
}
