namespace Wpmec.Plugins.Ambient;

public sealed record OnOffOptions
{
    [Option("power", "The power while a device's source is on.", Unit = Unit.Watts, Min = 0)]
    public double Watts { get; init; } = 2e-5;

    [Option("mean_on_slots", "Mean length of a spell with power.", Min = 1)]
    public double MeanOnSlots { get; init; } = 10;

    [Option("mean_off_slots", "Mean length of a spell without.", Min = 1)]
    public double MeanOffSlots { get; init; } = 10;
}

[Model("on-off", "Spells of power: each device's source is a two-state Markov chain that starts in its steady state.")]
public sealed class OnOff(OnOffOptions options, RunContext context) : IAmbient
{
    private readonly bool[] isOn = new bool[context.DeviceIndexes.Count];

    public void Draw(long slot, Span<double> watts)
    {
        var (on, off) = (options.MeanOnSlots, options.MeanOffSlots);
        var (staysOn, turnsOn) = slot == 0 ? (on / (on + off), on / (on + off)) : (1 - 1 / on, 1 / off);
        for (var i = 0; i < watts.Length; i++)
        {
            isOn[i] = context.Random.NextDouble() < (isOn[i] ? staysOn : turnsOn);
            watts[i] = isOn[i] ? options.Watts : 0;
        }
    }
}
