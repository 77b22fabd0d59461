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

    [Option("fold", "Lets more names than devices share them: after the last device, the sorted names start again at the first.")]
    public bool Folds { get; init; }
}
