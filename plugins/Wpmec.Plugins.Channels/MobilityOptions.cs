using Wpmec.Sim.Input;

namespace Wpmec.Plugins.Channels;

public sealed record MobilityOptions : TableOptions, IPathOptions
{
    [Option("min_speed", "Lowest speed of a leg.", Unit = Unit.MetresPerSecond, Above = 0)]
    public double MinSpeed { get; init; } = 0.5;

    [Option("max_speed", "Highest speed of a leg.", Unit = Unit.MetresPerSecond, Above = 0)]
    public double MaxSpeed { get; init; } = 1.5;

    [Option("pause", "Time spent at each waypoint.", Unit = Unit.Seconds, Min = 0)]
    public double PauseSeconds { get; init; }

    [Option("file", "Paths in place of those three: a table of time, device, and x and y in metres or latitude and longitude.")]
    public DataFile? File { get; init; }

    [InlineOptions]
    internal TimeOptions Times { get; } = new();

    [Option("first_index", "0, or 1 if the devices count from 1. Inferred where the file leaves no doubt.", Min = 0, Max = 1)]
    public int? FirstIndex { get; init; }

    TableOptions IPathOptions.Table => this;

    TimeOptions IPathOptions.Times => Times;

    /// <summary>Whether options for random waypoint and for a file are both set.</summary>
    internal bool IsMixed
    {
        get
        {
            var waypoints = new MobilityOptions
            {
                MinSpeed = MinSpeed,
                MaxSpeed = MaxSpeed,
                PauseSeconds = PauseSeconds,
            };
            return waypoints != (File is null ? this : new MobilityOptions());
        }
    }
}
