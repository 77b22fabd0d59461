namespace Wpmec.Plugins.Traces;

public sealed record RequestLogOptions : SparseTraceOptions
{
    [Option("time_column", "The column of times: ISO dates, or numbers.")]
    public string TimeColumn { get; init; } = "time";

    [Option(
        "time_unit",
        "What 1 means in a column of numbers. By default 1 s, unless its name ends in ms, us or ns.",
        Unit = Unit.Seconds,
        Min = 1e-9,
        Max = 1e6
    )]
    public double? TimeUnitSeconds { get; init; }

    [Option("start", "The time at which slot 0 begins, written like those in the log. By default, that of the first request.")]
    public string? Start { get; init; }

    [Option("size_column", "The column of sizes.")]
    public required string SizeColumn { get; init; }

    [Option(
        "size_unit",
        "What 1 means there, such as 1 B or 1 kb. Needed unless the column's name ends in bits or bytes.",
        Unit = Unit.Bits,
        Above = 0
    )]
    public double? SizeUnitBits { get; init; }

    [Option(
        "device_column",
        "The column of device indexes, or of names, which go to the devices in sorted order (n2 before n10). "
            + "By default 'device'; without one, requests go to the devices in turn."
    )]
    public string? DeviceColumn { get; init; }
}
