namespace Wpmec.Sim.Scenarios;

/// <summary>A table of where devices are at given times.</summary>
internal sealed class PathFile
{
    private readonly List<(decimal Seconds, int Name, int Line)> rows = [];
    private readonly NameColumn devices;
    private readonly decimal start;
    private readonly string found;

    private PathFile(Table table, IPathOptions options)
    {
        var (times, device) = (new Timestamps(table, options.Times), table.Column(options.Times.DeviceColumn ?? "device"));
        (Written, devices, found) = (new Coordinates(table), new NameColumn(table.File, device, "device"), table.Found);
        table.Need(device);
        while (table.MoveNext())
        {
            rows.Add((0, devices.Read(table), table.Line));
            times.Add(rows[^1].Name);
            Written.Add(table);
        }

        start = times.Finish();
        rows = [.. rows.Select((row, k) => row with { Seconds = times.Seconds[k] })];
        Seconds = (double)(rows.Max(row => row.Seconds) - start);
        if (device < 0 && ColumnNames.UnusedDeviceColumn(table, times.Columns) is { } column)
        {
            table.File.Warn(
                1,
                $"all rows are taken as one path; if the column '{column}' names devices, give it as device_column or in where"
            );
        }
    }

    public Coordinates Written { get; }

    /// <summary>From the start of the run to the last row.</summary>
    public double Seconds { get; }

    public static PathFile Read(IPathOptions options) =>
        Table.ReadOnce(
            options.File!,
            options.Table,
            [.. options.Times.Columns, .. Coordinates.Wanted],
            options.Times.Key,
            table => new PathFile(table, options)
        );

    /// <summary>Each device's path, or null where it has none.</summary>
    /// <param name="points">The rows' points in metres.</param>
    /// <param name="count">The number of devices.</param>
    /// <param name="firstIndex">The user's first_index.</param>
    public DevicePath?[] Assign(IReadOnlyList<Position> points, int count, int? firstIndex) =>
        Written.File.ReadOnce((this, points, count, firstIndex), () =>
        {
            var deviceOf = devices.Exists ? devices.Assign([.. Enumerable.Range(0, count)], count, firstIndex) : [0];
            var paths = new DevicePath?[count];
            foreach (var own in Enumerable.Range(0, rows.Count).GroupBy(row => deviceOf[rows[row].Name]))
            {
                paths[own.Key] = Join([.. own.OrderBy(row => rows[row].Seconds)], points);
            }

            if (paths.Count(path => path is null) is > 0 and var standing)
            {
                Written.File.Warn(1, $"there is no path for {standing} of the {count} devices, which stay where they are placed");
            }

            return paths;
        });

    private DevicePath Join(int[] ordered, IReadOnlyList<Position> points)
    {
        foreach (var (earlier, later) in ordered.Zip(ordered.Skip(1)))
        {
            if (rows[earlier].Seconds == rows[later].Seconds && points[earlier] != points[later])
            {
                throw Written.File.ErrorAt(
                    rows[later].Line,
                    1,
                    $"at this time the device is somewhere else in line {rows[earlier].Line}; {found}; give device_column, or pick rows with where"
                );
            }
        }

        return new DevicePath(
            Array.ConvertAll(ordered, row => (double)(rows[row].Seconds - start)),
            Array.ConvertAll(ordered, row => points[row])
        );
    }
}
