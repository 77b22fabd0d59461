namespace Wpmec.Sim.Input;

internal enum TimeOrder
{
    Any = 0,
    Written = 1,
}

/// <summary>The options of every table with time stamps. A record takes them through a property with <see cref="InlineOptionsAttribute"/>.</summary>
internal sealed record TimeOptions
{
    [Option(
        "time_column",
        "The column of times: ISO dates or intervals, numbers, or whatever time_format says. A list joins several. By default 'time'."
    )]
    public IReadOnlyList<string>? TimeColumns { get; init; }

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

    [Option("typical_year", "Ignores the year, for weather files that take each month from another one.")]
    public bool? IsTypicalYear { get; init; }

    [Option(
        "time_order",
        "What a time that goes back means. With any, the rows are sorted. With written, the clock went round or was put back, and time runs on."
    )]
    public TimeOrder? Order { get; init; }

    [Option("start", "The time at which slot 0 begins, written like those in the file. By default, the earliest.")]
    public string? Start { get; init; }

    [Option(
        "device_column",
        "The column of device indexes, or of names, which go to the devices in sorted order (n2 before n10). By default 'device', if there is one."
    )]
    public string? DeviceColumn { get; init; }

    public Wanted[] Times =>
        TimeColumns is []
            ? throw new InputException("time_column names no column") { Option = "time_column" }
            : [.. (TimeColumns ?? ["time"]).Select(name => new Wanted(name, "time_column"))];

    /// <summary>The columns that the table must have.</summary>
    public Wanted[] Columns => DeviceColumn is null ? Times : [.. Times, new(DeviceColumn, "device_column")];

    /// <summary>Equal for options that read times and devices alike.</summary>
    public object Key => (this with { TimeColumns = null }, TimeColumns is null ? null : string.Join('\n', TimeColumns));
}
