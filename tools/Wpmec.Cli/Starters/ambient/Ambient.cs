using Wpmec.Sim;

// Each option becomes a key under "ambient:" in the scenario.
public sealed record Options
{
    [Option("peak", "The power at noon under a clear sky.", Unit = Unit.Watts, Min = 0)]
    public double PeakWatts { get; init; } = 50e-6;

    [Option("day", "Time from one noon to the next.", Unit = Unit.Seconds, Above = 0)]
    public double DaySeconds { get; init; } = 10;
}

[Model("starter-name", "Sunlight that rises and sets, behind passing clouds.")]
public sealed class Ambient(Options options, RunContext context) : IAmbient
{
    // Called once per slot, to give each device the power that reaches its battery through the slot.
    public void Draw(long slot, Span<double> watts)
    {
        var sun = Math.Max(0, Math.Sin(Math.Tau * slot * context.Network.Timing.SlotSeconds / options.DaySeconds));
        for (var i = 0; i < watts.Length; i++)
        {
            // Draw only from context.Random, so that a seed always gives the same run.
            watts[i] = options.PeakWatts * sun * context.Random.NextDouble();
        }
    }
}
