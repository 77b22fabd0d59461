namespace Wpmec.Plugins.Traces;

/// <summary>What all logs take.</summary>
public record LogOptions : SeriesOptions
{
    [InlineOptions]
    internal TimeOptions Times { get; } = new();

    /// <summary>Whether the file has to show after what time it starts again.</summary>
    internal bool FindsPeriod => Repeats && Length is null;
}
