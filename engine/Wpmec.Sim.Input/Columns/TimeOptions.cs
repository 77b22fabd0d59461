namespace Wpmec.Sim.Input;

/// <summary>The options of every table with time stamps. A record takes them through a property with <see cref="InlineOptionsAttribute"/>.</summary>
internal sealed record TimeOptions
{
    [Option("time_column", "The column of times: ISO dates, numbers, or whatever time_format says. By default 'time'.")]
    public string? TimeColumn { get; init; }

    [Option("time_format", "How other dates are written, in strftime codes: \"%d.%m.%Y %H:%M:%S\".")]
    public string? TimeFormat { get; init; }

    [Option(
        "time_unit",
        "What 1 means in a column of numbers. By default 1 s, unless its name ends in ms, us or ns.",
        Unit = Unit.Seconds,
        Min = 1e-9,
        Max = 1e6
    )]
    public double? TimeUnitSeconds { get; init; }

    [Option("start", "The time at which slot 0 begins, written like those in the file. By default, the earliest.")]
    public string? Start { get; init; }

    [Option(
        "device_column",
        "The column of device indexes, or of names, which go to the devices in sorted order (n2 before n10). By default 'device', if there is one."
    )]
    public string? DeviceColumn { get; init; }

    public Wanted Time => new(TimeColumn ?? "time", "time_column");

    /// <summary>The columns that the table must have.</summary>
    public Wanted[] Columns => DeviceColumn is null ? [Time] : [Time, new(DeviceColumn, "device_column")];

    /// <summary>Equal for options that read times and devices alike.</summary>
    public object Key => (TimeColumn, TimeFormat, TimeUnitSeconds, Start, DeviceColumn);
}

/// <summary>A channel's option that may name a file of paths, which the simulator reads along with the positions.</summary>
internal interface IPathOptions
{
    DataFile? File { get; }

    TableOptions Table { get; }

    TimeOptions Times { get; }

    int? FirstIndex { get; }
}
