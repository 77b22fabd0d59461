using Wpmec.Sim;

// Each option becomes a key under "arrivals:" in the scenario. The simulator adds "scale".
public sealed record Options
{
    [Option("mean", "Mean data per device and slot.", Unit = Unit.Bits, Min = 0)]
    public double MeanBits { get; init; } = 1000;

    [Option("period", "Time from one peak of the load to the next.", Unit = Unit.Seconds, Above = 0)]
    public double PeriodSeconds { get; init; } = 5;
}

[Model("starter-name", "A random load that rises and falls like a sine wave.")]
public sealed class Arrivals(Options options, RunContext context) : IArrivals
{
    // Called once per slot, to give each device the bits that arrive at the slot's end.
    public void Draw(long slot, Span<double> bits)
    {
        var wave = 1 + 0.5 * Math.Sin(Math.Tau * slot * context.Network.Timing.SlotSeconds / options.PeriodSeconds);
        for (var i = 0; i < bits.Length; i++)
        {
            // Draw only from context.Random, so that a seed always gives the same run.
            bits[i] = options.MeanBits * wave * 2 * context.Random.NextDouble();
        }
    }
}
