using Wpmec.Sim;

// Each option becomes a key of this metric in the scenario.
public sealed record Options
{
    [Option("below", "The share of its capacity below which a battery is low.", Unit = Unit.Fraction, Min = 0, Max = 1)]
    public double Below { get; init; } = 0.05;
}

[Model("starter-name", "The share of the time in which a battery is low.")]
public sealed class Metric(Options options) : IMetric
{
    private long low;
    private long seen;

    // Called at the end of each slot after the warm-up.
    public void Observe(Slot slot, SlotOutcome outcome)
    {
        for (var i = 0; i < slot.BatteryJoules.Length; i++)
        {
            low += slot.BatteryJoules[i] < options.Below * slot.Network.Devices[i].BatteryCapacityJoules ? 1 : 0;
            seen++;
        }
    }

    // Each number becomes a column of the results.
    public IReadOnlyDictionary<string, double> Result() => new Dictionary<string, double> { ["low_battery"] = (double)low / seen };
}
