namespace Wpmec.Plugins.Traces;

/// <summary>What all logs take.</summary>
public record LogOptions : SparseTraceOptions
{
    [InlineOptions]
    internal TimeOptions Times { get; } = new();
}
