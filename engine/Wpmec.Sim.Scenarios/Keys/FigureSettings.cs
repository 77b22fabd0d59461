namespace Wpmec.Sim.Scenarios;

internal enum FigureKind
{
    Sweep,
    Tradeoff,
    Series,
    Heatmap,
    Timeline,
}

internal sealed record FigureSettings
{
    /// <summary>A limit that is left to the data.</summary>
    public const string Auto = "auto";

    [Option("name", "The file name, without its ending. By default, made from x and y.")]
    public string? Name { get; init; }

    [Option(
        "kind",
        "sweep: a metric against a swept key. tradeoff: a metric against another. "
            + "series: the device mean of recorded columns over time. heatmap: a recorded column by device and time. "
            + "timeline: the recorded events."
    )]
    public FigureKind Kind { get; init; }

    [Option("x", "The swept key (sweep) or the metric (tradeoff) along the bottom.")]
    public string? X { get; init; }

    [Option("y", "The metric, or the columns of devices.csv. In a series, 'a + b' draws a sum. Every kind but a timeline needs it.")]
    public IReadOnlyList<string> Y { get; init; } = [];

    [Option("log_x", "A logarithmic x axis. By default, chosen from the data.")]
    public bool? LogX { get; init; }

    [Option("log_y", "A logarithmic y axis or colour scale. By default, chosen from the data.")]
    public bool? LogY { get; init; }

    [Option("title", "The caption in the report.")]
    public string? Title { get; init; }

    [Option("x_label", "The name of the x axis. Its unit is added.")]
    public string? XLabel { get; init; }

    [Option("y_label", "The name of the y axis or colour scale. Its unit is added.")]
    public string? YLabel { get; init; }

    [Option("x_limits", "The two ends of the x axis, such as [0, 20 ms]. Either may be auto.")]
    public IReadOnlyList<string>? XLimits { get; init; }

    [Option("y_limits", "The two ends of the y axis or colour scale. Either may be auto.")]
    public IReadOnlyList<string>? YLimits { get; init; }

    [Option("width", "The width on paper, such as 18 cm. By default, one column of 8.89 cm.", Unit = Unit.Metres, Min = 0.05, Max = 1)]
    public double? Width { get; init; }

    [Option(
        "height",
        "The height on paper, with the legend and the labels. By default, what the figure needs.",
        Unit = Unit.Metres,
        Min = 0.03,
        Max = 1
    )]
    public double? Height { get; init; }

    [Option("devices", "The devices that a timeline shows, in this order. By default, the first ones.", Min = 0)]
    public IReadOnlyList<int>? Devices { get; init; }
}
