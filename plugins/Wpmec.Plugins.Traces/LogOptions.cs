namespace Wpmec.Plugins.Traces;

/// <summary>What all logs take.</summary>
public record LogOptions : SeriesOptions
{
    [InlineOptions]
    internal TimeOptions Times { get; } = new();
}
