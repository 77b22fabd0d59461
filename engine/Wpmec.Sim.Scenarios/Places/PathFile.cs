using System.Text.RegularExpressions;

namespace Wpmec.Sim.Scenarios;

/// <summary>A table of where devices are at given times, or after each of their steps.</summary>
internal sealed partial class PathFile
{
    // Further apart than a receiver's scatter, or than a vehicle goes within one tick of its clock.
    private const double FarApartMetres = 100;

    private const string StepAdvice = "time_column (or time_unit, if each row is one step)";

    private readonly List<(decimal Seconds, int Name, int Line)> rows = [];
    private readonly NameColumn devices;
    private readonly decimal start;
    private readonly string found;

    private PathFile(Table table, TimeOptions options)
    {
        var device = table.Column(options.DeviceColumn ?? "device");
        (Written, devices, found) = (new Coordinates(table), new NameColumn(table.File, device, "device"), table.Found);
        table.Need(device);
        int[] used = [];
        if (options.TimeColumns is null && table.Column("time") < 0)
        {
            ReadSteps(table, options);
        }
        else
        {
            var times = new Timestamps(table, options);
            table.Need([.. used = times.Columns, .. Written.Columns]);
            while (table.MoveNext())
            {
                rows.Add((0, devices.Read(table), table.Line));
                times.Add(rows[^1].Name);
                Written.Add(table);
            }

            start = times.Finish();
            rows = [.. rows.Select((row, k) => row with { Seconds = times.Seconds[k] })];
        }

        Seconds = (double)(rows.Max(row => row.Seconds) - start);
        if (device < 0 && ColumnNames.UnusedDeviceColumn(table, used) is { } column)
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

    public static PathFile Read(MobilityOptions options)
    {
        // With a time_unit there need be no times, and then a row without a point still counts as a step.
        var times = options.Times;
        var mayBeSteps = times is { TimeColumns: null, TimeUnitSeconds: not null } && !Wanted.Aliases(options).ContainsKey("time");
        var keys = times.Columns.Select(column =>
            column.Key == "time_column" && times.TimeColumns is null ? column with { Key = StepAdvice } : column
        );
        Wanted[] wanted =
        [
            .. keys.Where(column => !(mayBeSteps && column.Key == StepAdvice)),
            .. Coordinates.Wanted.Select(column => column with { MayBeMissing = mayBeSteps }),
        ];
        return Table.ReadOnce(options.File!, options, wanted, times.Key, table => new PathFile(table, times));
    }

    /// <summary>Each device's path, or null where it has none.</summary>
    /// <param name="points">The rows' points in metres.</param>
    /// <param name="count">The number of devices.</param>
    /// <param name="firstIndex">The user's first_index.</param>
    public DevicePath?[] Assign(IReadOnlyList<Position> points, int count, int? firstIndex) =>
        Written.File.ReadOnce((this, points, count, firstIndex), () =>
        {
            var deviceOf = devices.Exists ? devices.Assign([.. Enumerable.Range(0, count)], count, firstIndex) : [0];
            var (paths, repeats) = (new DevicePath?[count], new List<int>());
            foreach (var own in Enumerable.Range(0, rows.Count).GroupBy(row => deviceOf[rows[row].Name]))
            {
                paths[own.Key] = Join([.. own], points, repeats);
            }

            if (repeats.Count > 0)
            {
                Written.File.Warn(
                    rows[repeats.Min()].Line,
                    $"a device has several places at one time, of which the first counts; this leaves out {Spelling.Count(repeats.Count, "row")}"
                );
            }

            if (paths.Count(path => path is null) is > 0 and var standing)
            {
                Written.File.Warn(1, $"there is no path for {standing} of the {count} devices, which stay where they are placed");
            }

            return paths;
        });

    [GeneratedRegex(@"time|date|stamp|clock|epoch|(^|[^a-z])(t|ts|utc|zeit|s|ms|secs?|seconds?)($|[^a-z])", RegexOptions.ExplicitCapture)]
    private static partial Regex TimeWord();

    private void ReadSteps(Table table, TimeOptions options)
    {
        var timeLike = table
            .Names.Where((_, column) => !table.IsFiltered(column))
            .FirstOrDefault(name => TimeWord().IsMatch(name.Split("/")[0]));
        if (timeLike is not null || options with { TimeUnitSeconds = null, DeviceColumn = null } != new TimeOptions())
        {
            throw table.NoColumn("time", "time_column");
        }

        var (step, steps) = ((decimal)options.TimeUnitSeconds!.Value, new Dictionary<int, int>());
        int? emptyAbove = null;
        while (table.MoveNext())
        {
            if ((emptyAbove ??= table.EmptyRows) < table.EmptyRows)
            {
                table.File.Warn(
                    table.Line,
                    "empty rows and comments, as above this row, do not count as steps; write a step without a point as NaN"
                );
                emptyAbove = int.MaxValue;
            }

            var name = devices.Read(table);
            steps[name] = steps.GetValueOrDefault(name) + 1;
            if (!Written.Columns.Any(table.Skips))
            {
                rows.Add(((steps[name] - 1) * step, name, table.Line));
                Written.Add(table);
            }
        }

        table.File.Note(
            rows.Count > 0
                ? $"no times, so each row of a device is a step of {ValueRange.Show((double)step)} s"
                : throw table.HeaderError("the table has no rows")
        );
    }

    /// <summary>
    /// A coarse clock gives one time to successive points, and the first of them counts. Rows of several devices share times too,
    /// but they lie apart in the file, or the way through them goes to and fro.
    /// </summary>
    /// <param name="own">The device's rows, in the order of the file.</param>
    /// <param name="points">All rows' points.</param>
    /// <param name="repeats">Gains the rows that are left out.</param>
    private DevicePath Join(int[] own, IReadOnlyList<Position> points, List<int> repeats)
    {
        var ordered = Enumerable.Range(0, own.Length).OrderBy(k => rows[own[k]].Seconds).ToArray();
        var (kept, clashes) = (new List<int> { own[ordered[0]] }, new List<(int First, int Other)>());
        var areApart = false;
        foreach (var (before, k) in ordered.Zip(ordered.Skip(1)))
        {
            if (rows[own[k]].Seconds != rows[kept[^1]].Seconds)
            {
                kept.Add(own[k]);
            }
            else if (points[own[k]] != points[kept[^1]])
            {
                clashes.Add((kept[^1], own[k]));
                areApart |= k != before + 1 && points[own[k]] != points[own[before]];
            }
        }

        double Length(IEnumerable<int> way) => way.Zip(way.Skip(1), (from, to) => points[from].DistanceTo(points[to])).Sum();
        var areSuspect =
            (!devices.Exists && 2 * clashes.Count > kept.Count)
            || clashes.Exists(clash => points[clash.First].DistanceTo(points[clash.Other]) > FarApartMetres);
        if (areApart || (areSuspect && Length(ordered.Select(k => own[k])) > 2 * Length(kept)))
        {
            throw Written.File.ErrorAt(
                rows[clashes[0].Other].Line,
                1,
                $"at this time the device is somewhere else in line {rows[clashes[0].First].Line}; {found}; "
                    + (devices.Exists ? "check the times" : "give device_column")
                    + ", or pick rows with where"
            );
        }

        repeats.AddRange(clashes.Select(clash => clash.Other));
        return new DevicePath([.. kept.Select(row => (double)(rows[row].Seconds - start))], [.. kept.Select(row => points[row])]);
    }
}
