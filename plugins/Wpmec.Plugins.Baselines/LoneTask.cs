namespace Wpmec.Plugins.Baselines;

/// <summary>Plans a device's only task to its end.</summary>
internal static class LoneTask
{
    private const double Slack = 1 + 1e-9;
    private const int MostSlotsAhead = 32;

    /// <summary>A frequency at which the CPU finishes in time on the energy that it has now, or null. It is the lowest, if that is paid for.</summary>
    public static double? SureHertz(Device device, SlotRest rest, Demand demand, double joules)
    {
        var (cycles, seconds, timing) = (demand.FirstCycles, rest.CpuSecondsUntil(demand.FirstDue), rest.Timing);

        // Finishing sooner can cost less: a last slot may be paid for whole, and every further one draws idle power.
        var wholeSlots = Math.Floor((seconds + rest.Now) / timing.ComputeSeconds * Slack);
        var oneSlotJoules = Physics.CpuJoules(device, cycles / timing.ComputeSeconds, timing.ComputeSeconds);
        var cheapestSlots = Math.Max(
            Math.Cbrt(2 * oneSlotJoules / (device.IdleWatts * timing.SlotSeconds)),
            cycles / (device.MaxCpuHertz * timing.ComputeSeconds)
        );
        return Within(seconds) ?? WithinSlots(Math.Ceiling(cheapestSlots)) ?? WithinSlots(Math.Floor(cheapestSlots));

        double? WithinSlots(double slots) => Within(rest.CpuSecondsIn(Math.Min(slots, wholeSlots)));

        double? Within(double cpuSeconds)
        {
            var (hertz, slots) = (cycles / cpuSeconds, rest.SlotsFor(cpuSeconds));
            var cost = Physics.CpuJoules(device, hertz, device.StopsWhenDone ? cpuSeconds : rest.CpuSecondsIn(slots));
            var isPaid = cost + device.IdleWatts * timing.SlotSeconds * (slots - 1) <= joules * Slack;
            return isPaid && hertz <= device.MaxCpuHertz * Slack ? Math.Min(hertz, device.MaxCpuHertz) : null;
        }
    }

    /// <summary>This slot's frequency in a plan that finishes in time if every slot brings the same harvest, or null.</summary>
    public static double? HertzOnHarvest(Device device, SlotRest rest, Demand demand, double joules, double harvestJoules)
    {
        var cycles = demand.FirstCycles;
        var seconds = Math.Min(rest.CpuSecondsUntil(demand.FirstDue), rest.CpuSecondsIn(MostSlotsAhead));
        while (seconds > 0 && !Finishes(device, rest, cycles, seconds, joules, harvestJoules))
        {
            var mayGainByHaste = device.IdleWatts > 0 || !device.StopsWhenDone;
            seconds = mayGainByHaste ? rest.CpuSecondsIn(rest.SlotsFor(seconds) - 1) : 0;
        }

        return seconds > 0 ? Math.Min(cycles / seconds, Physics.AffordableHertz(device, joules, rest.ComputeSeconds)) : null;
    }

    /// <summary>A slot that opens with a full battery draws no WPT.</summary>
    private static bool Finishes(Device device, SlotRest rest, double cycles, double seconds, double joules, double harvestJoules)
    {
        var (timing, window) = (rest.Timing, rest.ComputeSeconds);
        for (var slots = rest.SlotsFor(seconds); slots > 1; slots--)
        {
            var hertz = Math.Min(cycles / seconds, Physics.AffordableHertz(device, joules, window));
            var gained = joules < device.BatteryCapacityJoules ? harvestJoules : 0;
            var net = gained - Physics.CpuJoules(device, hertz, window) - device.IdleWatts * timing.SlotSeconds;
            joules = Math.Clamp(joules + net, 0, device.BatteryCapacityJoules);
            (cycles, seconds, window) = (cycles - hertz * window, seconds - window, timing.ComputeSeconds);
        }

        return cycles / seconds <= Slack * Physics.AffordableHertz(device, joules, device.StopsWhenDone ? seconds : window);
    }
}
