namespace Wpmec.Plugins.Traces;

public record TraceOptions
{
    [Option("file", "The table to read.")]
    public required DataFile File { get; init; }

    [Option("first_index", "0, or 1 if the indexes count from 1 throughout. Inferred where the file leaves no doubt.", Min = 0, Max = 1)]
    public int? FirstIndex { get; init; }

    [Option("repeat", "Starts again when the trace is shorter than the run.")]
    public bool Repeats { get; init; }
}

public record SparseTraceOptions : TraceOptions
{
    [Option("length", "The trace's length in slots, if it goes on after its last row.", Min = 1)]
    public int? Length { get; init; }
}
