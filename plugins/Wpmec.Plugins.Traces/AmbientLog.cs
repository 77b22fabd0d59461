namespace Wpmec.Plugins.Traces;

public sealed record AmbientLogOptions : LogOptions
{
    [Option("power_column", "The column of readings, or a list with one per device. One column without devices serves them all.")]
    public required IReadOnlyList<string> PowerColumns { get; init; }

    [Option(
        "power_unit",
        "The power that reaches a battery when a reading is 1. Needed unless the column's name ends in a unit such as mW or dBm.",
        Unit = Unit.Watts,
        Above = 0
    )]
    public double? UnitWatts { get; init; }
}

[Model("log", "Ambient power from time-stamped readings, such as a solar trace. Each holds until the next.")]
public sealed class AmbientLog : IAmbient
{
    private readonly HeldSeries.Player player;
    private readonly bool isShared;
    private readonly double unitWatts;

    public AmbientLog(AmbientLogOptions options, RunContext context)
    {
        var (readings, served) = (Read(options), context.DeviceIndexes);
        (isShared, unitWatts) = (!readings.Devices.Exists && readings.DeviceColumns == 1, options.UnitWatts ?? 1);
        var clock = (context.Network.Timing.SlotSeconds, 1);
        var held = options.File.ReadOnce(
            (
                readings,
                clock,
                options.FirstIndex,
                options.FindsPeriod,
                isShared ? "" : $"{context.Network.Devices.Count}: {string.Join(',', served)}"
            ),
            () =>
            {
                var placeOf = isShared ? [0] : readings.PlacesOfDevices(options, context, "power_column");
                return new HeldSeries(
                    options,
                    readings,
                    readings.Values[0].Select(reading => (placeOf[reading.Device], reading)),
                    isShared ? 1 : served.Count,
                    place => isShared ? "the column" : $"device {served[place]}",
                    clock,
                    integrates: true
                );
            }
        );
        player = held.Play(options, context);
        if (readings.UnusedDeviceColumn is { } column)
        {
            context.Warn($"all readings serve all devices; if the column '{column}' names devices, give it as device_column or in where");
        }
    }

    public void Draw(long slot, Span<double> watts)
    {
        player.Draw(slot, watts);
        for (var place = watts.Length - 1; place >= 0; place--)
        {
            watts[place] = watts[isShared ? 0 : place] * unitWatts;
        }
    }

    /// <summary>A given unit is applied at each draw, so that a sweep of it reads the file once.</summary>
    private static Readings Read(AmbientLogOptions options)
    {
        ValueColumns[] power = [new(options.PowerColumns, "power_column")];
        return Table.ReadOnce(
            options.File,
            options,
            Readings.Wanted(options, power),
            (options.Times.Key, options.UnitWatts is null),
            table =>
            {
                var negative = (Count: 0, FirstLine: 0);
                var marks = new List<MissingMark>();
                var readings = new Readings(table, options, power, accessPointColumn: null, column =>
                {
                    var level =
                        options.UnitWatts is null ? Level.OfPowers(null, table.Title(column), "power_unit")
                        : Level.OfGains(null, table.Title(column)).DecibelsOfOne is null ? new Level(IsPower: true)
                        : throw new InputException($"by its name, '{table.Title(column)}' is in decibels; leave power_unit out")
                        {
                            Option = "power_unit",
                        };
                    var mark = new MissingMark(table, column);
                    marks.Add(mark);
                    return () =>
                    {
                        var number = table.Number(column);
                        var watts = level.Linear(number);
                        mark.See(number, watts);

                        // A pyranometer reads a little below zero at night.
                        negative = watts < 0 ? (negative.Count + 1, negative.Count == 0 ? table.Line : negative.FirstLine) : negative;
                        return watts < double.PositiveInfinity ? Math.Max(0, watts) : throw table.CellError(column, "is too large");
                    };
                });
                foreach (var (place, mark) in marks.Index())
                {
                    mark.Settle(readings.Values[0], marks.Count > 1 ? place : null, options.Missing == MissingCells.Skip);
                }

                if (negative.Count > 0 && !readings.Values[0].Exists(reading => reading.Value > 0))
                {
                    throw options.File.ErrorAt(
                        negative.FirstLine,
                        1,
                        "no power is above 0; if these are dBm, end the column's name with _dbm and leave power_unit out"
                    );
                }

                if (negative.Count > 0)
                {
                    options.File.Warn(
                        negative.FirstLine,
                        $"took {Spelling.Count(negative.Count, "negative power")} as 0; the first is here"
                    );
                }

                return readings;
            }
        );
    }
}
