namespace Wpmec.Sim.Kernel;

/// <summary>Tries a decision on a state of the caller's making, by running that one slot.</summary>
internal sealed class SlotTrial(Slot given, Decision tried) : IScheduler, IVectorChannel, IAmbient
{
    private Plant plant = null!;
    private bool isTried;

    /// <summary>The kernel's message for the first rule that the decision breaks, or null. The gains hold through the slot.</summary>
    public static string? Violation(RunSetup setup, Slot slot, Decision decision)
    {
        var (trial, name) = (new SlotTrial(slot, decision), "the decision");
        var run = new SimulationRun(
            setup with
            {
                Slots = 1,
                WarmupSlots = 0,
                Scheduler = new(name, trial),
                Channel = new("the slot", trial),
                Ambient = [new(new("the slot", trial), [.. Enumerable.Range(0, slot.Network.Devices.Count)])],
                Arrivals = [.. setup.Arrivals.Where(source => source.Arrivals.Model is { IsSaturated: true } or IOnDemand)],
                Metrics = [],
                Steered = setup.Steered is { } steered ? new Unmoved(steered) : null,
                EstimationErrors = null,
                LaterEstimationErrors = null,
            },
            opening: slot
        );
        trial.plant = run.Plant;
        try
        {
            run.Run();
            return null;
        }
        catch (RunFailedException failure)
        {
            return failure.Message.Replace($"{name}, slot 0: ", "", StringComparison.Ordinal);
        }
    }

    /// <summary>A call within the slot is reached by a wake. The plan then runs to the slot's end, whatever wakes it asks for.</summary>
    public void Decide(Slot slot, Decision decision)
    {
        var isDue = slot.Causes != WakeCauses.None || given.NowSeconds == 0;
        foreach (var task in isDue && !isTried ? given.OffloadedTasks : [])
        {
            plant.Restore(task, given.NowSeconds);
        }

        decision.CopyFrom(isDue && !isTried ? tried : slot.Plan);
        decision.WakeAtSeconds = isDue ? decision.WakeAtSeconds : given.NowSeconds;
        isTried |= isDue;
    }

    public void Draw(long slot, Span<double> watts) => given.AmbientWatts.CopyTo(watts);

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        given.UplinkGains.CopyTo(uplink);
        given.DownlinkGains.CopyTo(downlink);
    }

    public void DrawVectors(long slot, Span<System.Numerics.Complex> uplink, Span<System.Numerics.Complex> downlink)
    {
        given.UplinkAmplitudes.CopyTo(uplink);
        given.DownlinkAmplitudes.CopyTo(downlink);
    }

    /// <summary>Checks controls as at the start of the run, and lets them change nothing.</summary>
    private sealed class Unmoved(ISteeredChannel channel) : ISteeredChannel
    {
        public IReadOnlyList<ChannelField> Controls => channel.Controls;

        public string? Check(string control, ReadOnlySpan<double> values, double seconds) => channel.Check(control, values, seconds);

        public bool Steer(string control, ReadOnlySpan<double> values, double seconds) => false;

        public void Draw(long slot, Span<double> uplink, Span<double> downlink) =>
            throw new NotSupportedException("The slot gives the gains.");
    }
}
