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
                Steered = setup.Steered is { } steered ? new Unmoved(steered, slot) : null,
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

    /// <summary>Checks controls as at the start of the run, but velocities from the given positions. It lets them change nothing.</summary>
    private sealed class Unmoved(ISteeredChannel channel, Slot given) : ISteeredChannel
    {
        public IReadOnlyList<ChannelField> Controls => channel.Controls;

        public string? Check(string control, ReadOnlySpan<double> values, double seconds)
        {
            var end = given.Network.Timing.SlotSeconds;
            return Controls.First(declared => declared.Name == control).Moves is { } moved && HasMoved(moved)
                ? channel.Check(control, values, end) ?? Leaver(given.Observed(moved), values, end - seconds)
                : channel.Check(control, values, seconds);
        }

        public bool Steer(string control, ReadOnlySpan<double> values, double seconds) => false;

        public void Draw(long slot, Span<double> uplink, Span<double> downlink) =>
            throw new NotSupportedException("The slot gives the gains.");

        private bool HasMoved(string observation)
        {
            var atStart = new double[given.Observed(observation).Length];
            channel.Observe(observation, 0, atStart);
            return !given.Observed(observation).SequenceEqual(atStart);
        }

        private string? Leaver(ReadOnlySpan<double> positions, ReadOnlySpan<double> velocities, double seconds)
        {
            var (rows, network) = (positions.Length / 2, given.Network);
            var slack = Referee.Tolerance * Math.Max(network.WidthMetres, network.HeightMetres);
            for (var k = 0; k < positions.Length; k++)
            {
                var (at, side) = (positions[k] + velocities[k] * seconds, k < rows ? network.WidthMetres : network.HeightMetres);
                if (velocities[k] != 0 && (at < -slack || at > side + slack))
                {
                    return FormattableString.Invariant(
                        $"row {k % rows} would end the slot at {(k < rows ? 'x' : 'y')} = {at:G9} m, outside the area"
                    );
                }
            }

            return null;
        }
    }
}
