namespace Wpmec.Plugins.Traces;

public sealed record ChannelLogOptions : LogOptions, IGainOptions
{
    [Option("ap_column", "The same for access points. By default 'ap'; with one access point there need be none.")]
    public string? AccessPointColumn { get; init; }

    [Option("gain_column", "The column of readings, or a list with one per device.")]
    public required IReadOnlyList<string> GainColumns { get; init; }

    [Option("downlink_column", "The same for the downlink. Without it, the readings serve both directions.")]
    public IReadOnlyList<string>? DownlinkColumns { get; init; }

    [Option("gain_unit", IGainOptions.UnitHelp)]
    public string? GainUnit { get; init; }

    [Option("transmit_power", IGainOptions.TransmitHelp, Unit = Unit.Watts, Above = 0)]
    public double? TransmitWatts { get; init; }

    [Option("downlink_transmit_power", IGainOptions.DownlinkTransmitHelp, Unit = Unit.Watts, Above = 0)]
    public double? DownlinkTransmitWatts { get; init; }
}

[Model("log", "Gains from time-stamped readings, averaged as powers within a slot. The last one holds through a gap.")]
public sealed class ChannelLog : IChannel
{
    private readonly HeldSeries.Player uplinks;
    private readonly HeldSeries.Player downlinks;
    private readonly GainScale scale;

    public ChannelLog(ChannelLogOptions options, RunContext context)
    {
        var network = context.Network;
        var (readings, levels) = Read(options);
        scale = GainScale.Of(options, levels[0], levels[^1]);
        var clock = (network.Timing.SlotSeconds, network.Timing.ChannelUpdates);
        var (devices, accessPoints) = (network.Devices.Count, network.AccessPoints.Count);
        var held = options.File.ReadOnce((readings, clock, devices, accessPoints, options.FirstIndex, options.FindsPeriod), () =>
        {
            var (deviceOf, accessPointOf) = (
                readings.PlacesOfDevices(options, context, "gain_column"),
                AccessPointsOf(readings, options, accessPoints)
            );
            return Array.ConvertAll(readings.Values, values => new HeldSeries(
                options,
                readings,
                values.Select(reading => (accessPointOf[reading.AccessPoint] * devices + deviceOf[reading.Device], reading)),
                devices * accessPoints,
                pair => $"device {pair % devices} at AP {pair / devices}",
                clock,
                integrates: false
            ));
        });
        (uplinks, downlinks) = (held[0].Play(options, context), held[^1].Play(options, context));
        if (held[0].Highest > scale.Uplink || held[^1].Highest > scale.Downlink)
        {
            context.Warn($"the log has {GainScale.AboveOne}");
        }

        if (readings.UnusedDeviceColumn is { } column)
        {
            context.Warn(
                $"all readings are taken as one device's; if the column '{column}' names devices, give it as device_column or in where"
            );
        }
    }

    public bool SupportsUpdates => true;

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        uplinks.Draw(slot, uplink, scale.Uplink);
        downlinks.Draw(slot, downlink, scale.Downlink);
    }

    private static Contents Read(ChannelLogOptions options)
    {
        ValueColumns[] directions =
        [
            new(options.GainColumns, "gain_column"),
            .. options.DownlinkColumns is { } downlink ? [new ValueColumns(downlink, "downlink_column")] : Array.Empty<ValueColumns>(),
        ];
        var wanted = Readings.Wanted(options, directions, options.AccessPointColumn is { } name ? new Wanted(name, "ap_column") : null);
        return Table.ReadOnce(
            options.File,
            options,
            wanted,
            (options.Times.Key, options.AccessPointColumn, directions.Length, options.GainUnit),
            table =>
            {
                Level LevelOf(int column) => Level.OfGains(options.GainUnit, table.Title(column));
                var levels = Array.ConvertAll(directions, direction =>
                    direction.Names.Select(table.Column).Select(LevelOf).DistinctBy(level => level.IsPower).ToList() is [var only]
                        ? only
                        : throw table.HeaderError($"by their names, {direction.Key} mixes gains and received powers; set gain_unit")
                );
                var readings = new Readings(table, options, directions, options.AccessPointColumn ?? "ap", column =>
                {
                    var level = LevelOf(column);
                    return () => GainScale.Read(table, column, level);
                });
                return new Contents(readings, levels);
            }
        );
    }

    private static int[] AccessPointsOf(Readings readings, ChannelLogOptions options, int count) =>
        readings.AccessPoints.Exists ? readings.AccessPoints.Assign([.. Enumerable.Range(0, count)], count, options.FirstIndex)
        : count == 1 ? [0]
        : throw new InputException(
            $"the scenario has {count} access points, but the log names none; {readings.Columns}; give ap_column, or set access_points.count to 1"
        );

    private sealed record Contents(Readings Readings, Level[] Levels);
}
