namespace Wpmec.Plugins.Paper;

public record LyapunovOptions
{
    [Option("V", "Weight of energy against backlog: higher saves energy and adds latency.", Min = 0)]
    public double V { get; init; } = 10_000;

    [Option("queue_weight", "Weight of a bit of backlog (βQ).", Min = 0)]
    public double QueueWeight { get; init; } = 3e-7;

    [Option("battery_weight", "Weight of a joule missing from a battery (βB).", Min = 0)]
    public double BatteryWeight { get; init; } = 1e10;

    [Option("virtual_capacity", "The level at which a battery counts as full, if not its capacity.", Unit = Unit.Joules, Above = 0)]
    public double? VirtualCapacityJoules { get; init; }
}

public sealed record ProposedOptions : LyapunovOptions
{
    [Option("placeholders", "Adds place-holder bits to each backlog (Algorithm 3).")]
    public bool Placeholders { get; init; } = true;

    [Option("cap_to_backlog", "Never runs a CPU faster than its real backlog needs.")]
    public bool CapToBacklog { get; init; }

    [Option("alpha", "Learning rate of the place-holders (α).", Min = 0, Max = 1)]
    public double LearningRate { get; init; } = 3e-4;

    [Option("r", "The place-holder stays r·ln²V bits below the mean backlog.", Min = 0)]
    public double Margin { get; init; } = 50;
}
