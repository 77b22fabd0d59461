namespace Wpmec.Plugins.Arrivals;

public sealed record PeriodicOptions
{
    [Option("bits", "Data per device and period.", Unit = Unit.Bits, Min = 0)]
    public double Bits { get; init; } = 15_000;

    [Option("period_slots", "Slots from one arrival to the next.", Min = 1)]
    public int PeriodSlots { get; init; } = 10;

    [Option("first_slot", "The slot of the first arrival.", Min = 0)]
    public int FirstSlot { get; init; }

    [Option("staggered", "Spreads the devices evenly over the period.")]
    public bool IsStaggered { get; init; }
}

[Model("periodic", "The same amount once in every period.")]
public sealed class Periodic(PeriodicOptions options, RunContext context) : IArrivals
{
    public double? MeanBitsPerSlot => options.Bits / options.PeriodSlots;

    public void Draw(long slot, Span<double> bits)
    {
        for (var i = 0; i < bits.Length; i++)
        {
            var sinceFirst = slot - options.FirstSlot - (options.IsStaggered ? (long)i * options.PeriodSlots / bits.Length : 0);
            bits[i] = sinceFirst >= 0 && sinceFirst % options.PeriodSlots == 0 ? options.Bits : 0;
        }
    }

    /// <summary>What whole slots leave of a device's part of the period.</summary>
    public IEnumerable<double> ArrivalSeconds(long slot, int place)
    {
        var devices = context.DeviceIndexes.Count;
        return [options.IsStaggered ? (long)place * options.PeriodSlots % devices * context.Network.Timing.SlotSeconds / devices : 0];
    }
}
