namespace Wpmec.Sim.Input;

/// <summary>How the devices of a group, or all others of a geometric channel, move.</summary>
internal sealed record MobilityOptions : TableOptions
{
    [Option("min_speed", "Lowest speed of a leg.", Unit = Unit.MetresPerSecond, Above = 0)]
    public double MinSpeed { get; init; } = 0.5;

    [Option("max_speed", "Highest speed of a leg.", Unit = Unit.MetresPerSecond, Above = 0)]
    public double MaxSpeed { get; init; } = 1.5;

    [Option("pause", "Time spent at each waypoint.", Unit = Unit.Seconds, Min = 0)]
    public double PauseSeconds { get; init; }

    [Option(
        "file",
        "Paths in place of those three: a table of times, devices and points, or a file of ns-2, BonnMotion, SUMO, GPX or GeoLife."
    )]
    public DataFile? File { get; init; }

    [InlineOptions]
    internal TimeOptions Times { get; } = new();

    [Option("first_index", "0, or 1 if the devices count from 1. Inferred where the file leaves no doubt.", Min = 0, Max = 1)]
    public int? FirstIndex { get; init; }

    /// <summary>The mobility of a device's group, if that has its own.</summary>
    public static MobilityOptions? Of(Device device) => (MobilityOptions?)device.Mobility;

    /// <summary>What is wrong with the options, or null.</summary>
    public string? Problem(Position area, double slotSeconds)
    {
        var waypoints = new MobilityOptions
        {
            MinSpeed = MinSpeed,
            MaxSpeed = MaxSpeed,
            PauseSeconds = PauseSeconds,
        };
        return waypoints != (File is null ? this : new MobilityOptions())
                ? "mobility takes either min_speed, max_speed and pause, or a file with its options"
            : MinSpeed > MaxSpeed ? "mobility.min_speed must be at most mobility.max_speed"
            : File is null && MaxSpeed * slotSeconds > 100 * Math.Max(area.X, area.Y)
                ? "at mobility.max_speed a device would cross the area more than 100 times in a slot; lower it"
            : null;
    }
}

/// <summary>Gives a channel's options the key <c>mobility</c>, whose files the simulator reads along with the positions.</summary>
internal sealed record MobilityKey
{
    [Option("mobility", "Moves the devices by random waypoint, or along the paths in a file. A group may have its own.")]
    public MobilityOptions? Options { get; init; }
}
