namespace Wpmec.Sim.Input;

/// <summary>The options of every table with time stamps.</summary>
internal interface ITimeOptions
{
    const string ColumnHelp = "The column of times: ISO dates, numbers, or whatever time_format says. By default 'time'.";
    const string FormatHelp = "How other dates are written, in strftime codes: \"%d.%m.%Y %H:%M:%S\".";
    const string UnitHelp = "What 1 means in a column of numbers. By default 1 s, unless its name ends in ms, us or ns.";
    const string StartHelp = "The time at which slot 0 begins, written like those in the file. By default, the earliest.";
    const string DeviceHelp =
        "The column of device indexes, or of names, which go to the devices in sorted order (n2 before n10). By default 'device', if there is one.";

    string? TimeColumn { get; }

    string? TimeFormat { get; }

    double? TimeUnitSeconds { get; }

    string? Start { get; }

    string? DeviceColumn { get; }

    Wanted Time => new(TimeColumn ?? "time", "time_column");

    /// <summary>The columns that the table must have.</summary>
    Wanted[] Columns => DeviceColumn is null ? [Time] : [Time, new(DeviceColumn, "device_column")];

    /// <summary>Equal for options that read times and devices alike.</summary>
    object Key => (TimeColumn, TimeFormat, TimeUnitSeconds, Start, DeviceColumn);
}

/// <summary>A channel's option that may name a file of paths, which the simulator reads along with the positions.</summary>
internal interface IPathOptions : ITimeOptions
{
    DataFile? File { get; }

    TableOptions Table { get; }

    int? FirstIndex { get; }
}
