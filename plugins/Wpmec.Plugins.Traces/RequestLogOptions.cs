namespace Wpmec.Plugins.Traces;

public sealed record RequestLogOptions : LogOptions
{
    [Option("size_column", "The column of sizes.")]
    public required string SizeColumn { get; init; }

    [Option(
        "size_unit",
        "What 1 means there, such as 1 B, 1 kb or 1 MiB. Needed unless the column's name ends in bits or bytes.",
        Unit = Unit.Bits,
        Above = 0
    )]
    public double? SizeUnitBits { get; init; }

    [Option("cycles_per_bit_column", "The column of the cycles that a bit of each task needs. An empty cell takes the scenario's value.")]
    public string? CyclesPerBitColumn { get; init; }

    [Option("deadline_column", "The column of each task's deadline, counted from its arrival. An empty cell takes the scenario's value.")]
    public string? DeadlineColumn { get; init; }

    [Option(
        "deadline_unit",
        "What 1 means there, such as 1 ms. Needed unless the column's name ends in s, ms, us or ns.",
        Unit = Unit.Seconds,
        Min = 1e-9,
        Max = 1e6
    )]
    public double? DeadlineUnitSeconds { get; init; }

    [Option("fold", "Lets more names than devices share them: after the last device, the sorted names start again at the first.")]
    public bool Folds { get; init; }
}
