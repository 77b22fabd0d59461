namespace Wpmec.Plugins.Baselines;

/// <summary>One way to do a task. The speed is a frequency or an upload power.</summary>
internal readonly record struct LodcoPlan(double Speed, double Seconds, double Joules, double Score)
{
    public static readonly LodcoPlan Impossible = new(0, 0, 0, double.PositiveInfinity);
}

/// <summary>In each mode, the speed with the lowest price·energy + V·delay, within the limits of energy and time.</summary>
internal readonly struct LodcoRule(double v, double joulePrice, double minJoules, double maxJoules)
{
    public LodcoPlan Local(Device device, double cycles, double mostSeconds)
    {
        var joulesAtOneHertz = Physics.CpuJoules(device, 1, cycles);
        var low = Math.Max(Math.Sqrt(minJoules / joulesAtOneHertz), cycles / mostSeconds);
        var high = Math.Min(Math.Sqrt(maxJoules / joulesAtOneHertz), device.MaxCpuHertz);
        if (!(low <= high))
        {
            return LodcoPlan.Impossible;
        }

        var hertz = joulePrice > 0 ? Math.Clamp(Math.Cbrt(v / (2 * joulePrice * device.CpuEnergyCoefficient)), low, high) : high;
        return Plan(hertz, cycles / hertz, Physics.CpuJoules(device, hertz, cycles / hertz));
    }

    public LodcoPlan Offloaded(Device device, Link link, double bits, double mostSeconds)
    {
        var (low, high) = (link.EnoughWatts(bits, mostSeconds), device.MaxUploadWatts);
        if (!(low > 0 && low <= high) || minJoules > maxJoules || Joules(low) > maxJoules || Joules(high) < minJoules)
        {
            return LodcoPlan.Impossible;
        }

        // The energy rises with the power, and the score falls to one lowest point, where its slope crosses 0.
        (low, high) = (Rising.Reach(Joules, minJoules, low, high), Rising.Reach(Joules, maxJoules, low, high));
        var noise = link.NoiseOverGainWatts;
        var watts = joulePrice > 0 ? Rising.Reach(p => (noise + p) * Math.Log(1 + p / noise) - p, v / joulePrice, low, high) : high;
        return Plan(watts, bits / link.BitsPerSecond(watts), Joules(watts));

        double Joules(double power) => power * bits / link.BitsPerSecond(power);
    }

    private LodcoPlan Plan(double speed, double seconds, double joules) => new(speed, seconds, joules, joulePrice * joules + v * seconds);
}
