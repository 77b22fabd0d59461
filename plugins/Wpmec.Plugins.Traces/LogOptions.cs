namespace Wpmec.Plugins.Traces;

/// <summary>What all tables with time stamps take.</summary>
public record LogOptions : SparseTraceOptions, ITimeOptions
{
    [Option("time_column", ITimeOptions.ColumnHelp)]
    public string? TimeColumn { get; init; }

    [Option("time_format", ITimeOptions.FormatHelp)]
    public string? TimeFormat { get; init; }

    [Option("time_unit", ITimeOptions.UnitHelp, Unit = Unit.Seconds, Min = 1e-9, Max = 1e6)]
    public double? TimeUnitSeconds { get; init; }

    [Option("start", ITimeOptions.StartHelp)]
    public string? Start { get; init; }

    [Option("device_column", ITimeOptions.DeviceHelp)]
    public string? DeviceColumn { get; init; }

    internal ITimeOptions Times => this;
}
