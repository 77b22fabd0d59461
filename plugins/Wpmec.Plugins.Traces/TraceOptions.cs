namespace Wpmec.Plugins.Traces;

public record TraceOptions : TableOptions
{
    [Option("file", "The table or matrix to read.")]
    public required DataFile File { get; init; }

    [Option("first_index", "0, or 1 if the indexes count from 1 throughout. Inferred where the file leaves no doubt.", Min = 0, Max = 1)]
    public int? FirstIndex { get; init; }

    [Option("repeat", "Starts again when the trace is shorter than the run.")]
    public bool Repeats { get; init; }

    /// <summary>Holds a trace's length to the run's.</summary>
    internal void RefuseShort(long length, long needed, int line)
    {
        if (length < needed && !(Repeats && length > 0))
        {
            var advice = this is SparseTraceOptions ? ", or give its length if nothing happens after its last row" : "";
            throw File.ErrorAt(
                line,
                1,
                $"the trace is shorter than the run: it ends after {length} of {needed} slots; set repeat: true, or lower slots{advice}{File.Doubts()}"
            );
        }
    }
}

public record SparseTraceOptions : TraceOptions
{
    [Option("length", "The trace's length in slots, if it goes on after its last row.", Min = 1)]
    public int? Length { get; init; }
}

public record SeriesOptions : SparseTraceOptions
{
    [Option("random_start", Playhead.RandomStartHelp)]
    public bool? StartsAtRandom { get; init; }
}
