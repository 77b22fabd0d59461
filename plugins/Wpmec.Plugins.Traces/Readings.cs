namespace Wpmec.Plugins.Traces;

/// <summary>A value in a row. Its device is the number of a name, or of a column where each device has one.</summary>
internal readonly record struct Reading(double Value, int Row, int Device, int AccessPoint);

/// <summary>Columns of measured values: one, or one per device.</summary>
internal sealed record ValueColumns(IReadOnlyList<string> Names, string Key);

/// <summary>The time-stamped readings of a log, long or with a column per device, for one or two quantities.</summary>
internal sealed class Readings
{
    /// <param name="table">At its start.</param>
    /// <param name="options">The user's.</param>
    /// <param name="quantities">What was measured.</param>
    /// <param name="accessPointColumn">A column that the table may have.</param>
    /// <param name="readerOf">Gives, for a column, what reads its cell in the current row.</param>
    public Readings(Table table, LogOptions options, ValueColumns[] quantities, string? accessPointColumn, Func<int, Func<double>> readerOf)
    {
        var times = new Timestamps(table, options.Times);
        DeviceColumns = quantities[0].Names.Count;
        var device = DeviceColumns > 1 ? -1 : table.Column(options.Times.DeviceColumn ?? "device");
        var accessPoint = accessPointColumn is null ? -1 : table.Column(accessPointColumn);
        (Devices, AccessPoints) = (new NameColumn(options.File, device, "device"), new NameColumn(options.File, accessPoint, "AP"));
        table.Need(device, accessPoint);
        Values = Array.ConvertAll(quantities, _ => new List<Reading>());
        var sources = (
            from quantity in quantities.Index()
            from name in quantity.Item.Names.Index()
            let column = table.Column(name.Item)
            select (Into: Values[quantity.Index], Device: name.Index, Column: column, Read: readerOf(column))
        ).ToArray();
        while (table.MoveNext())
        {
            var (named, site) = (Devices.Read(table), AccessPoints.Read(table));
            var row = times.Add(named, site);
            foreach (var (into, place, column, read) in sources)
            {
                if (!table.Skips(column))
                {
                    into.Add(new Reading(read(), row, named + place, site));
                }
            }
        }

        Start = times.Finish();
        (Seconds, Last, End) = (times.Seconds, times.Last, times.End);
        var used = sources.Select(source => source.Column).Concat(times.Columns).Append(accessPoint).ToHashSet();
        UnusedDeviceColumn = device < 0 && DeviceColumns == 1 ? ColumnNames.UnusedDeviceColumn(table, used) : null;
        Columns = table.Found;
    }

    /// <summary>By quantity, in the order of the file.</summary>
    public List<Reading>[] Values { get; }

    public decimal Start { get; }

    /// <summary>By row.</summary>
    public IReadOnlyList<decimal> Seconds { get; }

    /// <summary>The latest time.</summary>
    public decimal Last { get; }

    /// <summary>Where the last row ends, if the file says so.</summary>
    public decimal? End { get; }

    public int DeviceColumns { get; }

    public NameColumn Devices { get; }

    public NameColumn AccessPoints { get; }

    public string? UnusedDeviceColumn { get; }

    /// <summary>What the table has, for a refusal.</summary>
    public string Columns { get; }

    /// <summary>The columns that a log must have.</summary>
    public static Wanted[] Wanted(LogOptions options, ValueColumns[] quantities, Wanted? accessPoint = null)
    {
        var (first, last) = (quantities[0], quantities[^1]);
        var problem =
            first.Names.Count == 0 ? $"{first.Key} names no column"
            : last.Names.Count != first.Names.Count ? $"{last.Key} must name as many columns as {first.Key}"
            : first.Names.Count > 1 && options.Times.DeviceColumn is not null
                ? $"give either a column per device in {first.Key}, or device_column"
            : null;
        return problem is not null
            ? throw new InputException(problem) { Option = first.Key }
            :
            [
                .. options.Times.Columns,
                .. quantities.SelectMany(
                    quantity => quantity.Names,
                    (quantity, name) => new Wanted(name, quantity.Key) { MayBeMissing = true }
                ),
                .. new[] { accessPoint }.OfType<Wanted>(),
            ];
    }

    /// <summary>The place among the served devices for each <see cref="Reading.Device"/>.</summary>
    public int[] PlacesOfDevices(LogOptions options, RunContext context, string key)
    {
        var served = context.DeviceIndexes;
        if (!Devices.Exists)
        {
            return DeviceColumns == served.Count
                ? [.. Enumerable.Range(0, served.Count)]
                : throw new InputException(
                    $"{key} names {Spelling.Count(DeviceColumns, "column")} for {Spelling.Count(served.Count, "device")}; {Columns}; "
                        + "list a column per device, give device_column, or make the counts agree"
                )
                {
                    Option = key,
                };
        }

        var placeOf = served.Index().ToDictionary(device => device.Item, device => device.Index);
        return Array.ConvertAll(Devices.Assign(served, context.Network.Devices.Count, options.FirstIndex), device =>
            placeOf.TryGetValue(device, out var place)
                ? place
                : throw options.File.Error(
                    $"device {device} belongs to a group with another model; devices are numbered through all groups"
                )
        );
    }
}
