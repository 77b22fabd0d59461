namespace Wpmec.Plugins.Arrivals;

public sealed record OnOffOptions
{
    [Option("bits", "Data per slot while a device is on.", Unit = Unit.Bits, Min = 0)]
    public double Bits { get; init; } = 3000;

    [Option("mean_on_slots", "Mean length of a burst.", Min = 1)]
    public double MeanOnSlots { get; init; } = 10;

    [Option("mean_off_slots", "Mean length of a silence.", Min = 1)]
    public double MeanOffSlots { get; init; } = 10;
}

[Model("on-off", "Bursts: each device is a two-state Markov chain that starts in its steady state.")]
public sealed class OnOff(OnOffOptions options, RunContext context) : IArrivals
{
    private readonly double shareOn = options.MeanOnSlots / (options.MeanOnSlots + options.MeanOffSlots);
    private readonly bool[] isOn = new bool[context.DeviceIndexes.Count];

    public double? MeanBitsPerSlot => shareOn * options.Bits;

    public void Draw(long slot, Span<double> bits)
    {
        context.Random.FillUniform(bits);
        for (var i = 0; i < bits.Length; i++)
        {
            isOn[i] =
                bits[i]
                < (
                    slot == 0 ? shareOn
                    : isOn[i] ? 1 - 1 / options.MeanOnSlots
                    : 1 / options.MeanOffSlots
                );
            bits[i] = isOn[i] ? options.Bits : 0;
        }
    }
}
