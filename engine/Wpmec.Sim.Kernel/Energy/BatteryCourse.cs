namespace Wpmec.Sim.Kernel;

/// <summary>Follows a battery through a slot. Its level is linear between the starts and ends of activities, and capped at every instant.</summary>
internal sealed class BatteryCourse(RunState state)
{
    private readonly Flow[] uploads = new Flow[state.DeviceCount];
    private readonly double[] cpuSeconds = [.. state.Network.Devices.Select(_ => state.Timing.ComputeSeconds)];

    // The stretches of the slot in which the WPT harvest is steady, each with every device's energy.
    private readonly List<(double Start, double Seconds, double[] Joules)> stretches = [];
    private int stretchCount;
    private double[] corners = [];

    public void AddHarvest(double start, double seconds, double[] watts)
    {
        if (stretchCount == stretches.Count)
        {
            stretches.Add((0, 0, new double[watts.Length]));
        }

        var joules = stretches[stretchCount].Joules;
        stretches[stretchCount++] = (start, seconds, joules);
        for (var i = 0; i < joules.Length; i += Width)
        {
            Store(joules, i, Load(watts, i) * seconds);
        }
    }

    public void SetUpload(int device, double start, double seconds, double joules) => uploads[device] = new Flow(start, seconds, joules);

    public void SetComputing(int device, double seconds) => cpuSeconds[device] = seconds;

    public void EndSlot() => stretchCount = 0;

    /// <summary>
    /// The commanded work must be affordable without the idle power, which takes only what that leaves. So two levels are followed.
    /// </summary>
    public (double Closing, double Overflow, double Idle) Follow(int index)
    {
        var (device, timing, upload) = (state.Network.DeviceArray[index], state.Timing, uploads[index]);
        var harvested = timing.HarvestUsableAtOnce ? state.HarvestedJoules[index] : 0;
        var cpu = new Flow(timing.DecisionDelaySeconds, cpuSeconds[index], state.SpentJoules[index] - upload.Joules);
        var ambientWatts = timing.HarvestUsableAtOnce ? state.View.Ambient[index] : 0;
        var (now, opening, overflow, idle, stretch) = (0.0, state.View.Battery[index], 0.0, 0.0, 0);
        var (level, withoutIdle, capacity) = (opening, opening, device.BatteryCapacityJoules);
        uploads[index] = default;
        Log(index, 0, level);
        foreach (var corner in Corners(index, upload, cpu))
        {
            if (corner <= now)
            {
                continue;
            }

            var (gain, computed, sent) = (ambientWatts * (corner - now), cpu.Between(now, corner), upload.Between(now, corner));
            for (var k = stretch; k < stretchCount && stretches[k].Start < corner; k++)
            {
                gain += Harvest(k, index).Between(now, corner);
                stretch = Harvest(k, index).End <= now ? k + 1 : stretch;
            }

            withoutIdle = Math.Min(capacity, withoutIdle + gain - computed - sent);
            if (!(withoutIdle >= -RunState.Tolerance * (opening + harvested)))
            {
                throw state.Violation(
                    $"device {index} spends {state.SpentJoules[index]:G9} J, from an opening level of {opening:G9} J and a harvest of {harvested:G9} J; its battery would be at {withoutIdle:G9} J {corner:G9} s into the slot (energy causality)"
                );
            }

            var idleWanted = device.IdleWatts * (corner - now);
            var unbounded = level + gain - computed - sent - idleWanted;
            var next = Math.Clamp(unbounded, Math.Min(0, withoutIdle), capacity);
            if (next != unbounded)
            {
                Log(index, now + (corner - now) * (next - level) / (unbounded - level), next);
            }

            overflow += Math.Max(0, unbounded - next);
            idle += idleWanted - Math.Max(0, next - unbounded);
            (now, level) = (corner, next);
            Log(index, now, level);
        }

        return (level, overflow, Math.Max(0, idle));
    }

    public void Log(int device, double seconds, double joules)
    {
        seconds = Math.Min(seconds, state.Timing.SlotSeconds);
        state.Events?.Add(new PhaseRecord(Phase.Battery, seconds, seconds) { Device = device, Joules = Math.Max(0, joules) });
    }

    private Flow Harvest(int stretch, int device) =>
        new(stretches[stretch].Start, stretches[stretch].Seconds, stretches[stretch].Joules[device]);

    private Span<double> Corners(int device, Flow upload, Flow cpu)
    {
        corners = corners.Length < 5 + 2 * stretchCount ? new double[5 + 2 * stretchCount] : corners;
        (corners[0], corners[1], corners[2], corners[3]) = (cpu.Start, cpu.End, upload.Start, upload.End);
        corners[4] = cpu.Start + state.Timing.ComputeSeconds;
        var count = 5;
        for (var k = 0; k < stretchCount; k++)
        {
            if (Harvest(k, device) is { Joules: > 0 } harvest)
            {
                (corners[count++], corners[count++]) = (harvest.Start, harvest.End);
            }
        }

        corners.AsSpan(0, count).Sort();
        return corners.AsSpan(0, count);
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
