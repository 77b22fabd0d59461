namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>A time in which a device's powers are constant.</summary>
internal readonly record struct Stretch(double Seconds, double HarvestWatts, double WorkWatts, double IdleWatts)
{
    public double NetJoules => Seconds * (HarvestWatts - WorkWatts);
}

/// <summary>A battery at the end of a slot. A shortfall above 0 means that it could not pay for the decision.</summary>
internal sealed record Battery(double Joules, double IdleJoules, double OverflowJoules, double ShortfallJoules)
{
    public static Battery NextSlot(Device device, double opening, List<Stretch> stretches)
    {
        var left = opening - stretches.Sum(stretch => stretch.Seconds * stretch.WorkWatts);
        var harvested = stretches.Sum(stretch => stretch.Seconds * stretch.HarvestWatts);
        var idle = Math.Min(stretches.Sum(stretch => stretch.Seconds * stretch.IdleWatts), left + harvested);
        var level = left - idle + harvested;
        var overflow = Math.Max(0, level - device.BatteryCapacityJoules);
        return new Battery(level - overflow, idle, overflow, -left);
    }

    public static Battery AtOnce(Device device, double opening, List<Stretch> stretches)
    {
        // What the battery must hold before each stretch to pay for the work still to come. Idle power may not touch it.
        var needed = new double[stretches.Count + 1];
        for (var k = stretches.Count - 1; k >= 0; k--)
        {
            needed[k] = Math.Max(0, needed[k + 1] - stretches[k].NetJoules);
        }

        var (level, idle, overflow) = (opening, 0.0, 0.0);
        foreach (var (k, stretch) in stretches.Index())
        {
            level += stretch.NetJoules;
            var drawn = Math.Min(stretch.IdleWatts * stretch.Seconds, level - needed[k + 1]);
            var spilt = Math.Max(0, level - drawn - device.BatteryCapacityJoules);
            (level, idle, overflow) = (level - drawn - spilt, idle + drawn, overflow + spilt);
        }

        return new Battery(level, idle, overflow, Math.Max(needed[0] - opening, needed.Max() - device.BatteryCapacityJoules));
    }
}
