namespace Wpmec.Plugins.Traces;

public sealed record ChannelTraceOptions : TraceOptions
{
    [Option("transmit_power", "The power with which received powers in dBm were measured.", Unit = Unit.Watts, Above = 0)]
    public double? TransmitWatts { get; init; }

    [Option("downlink_transmit_power", "The same for the downlink, where it differs.", Unit = Unit.Watts, Above = 0)]
    public double? DownlinkTransmitWatts { get; init; }
}

[Model(
    "trace",
    "Gains from a table: slot, device, ap, and uplink and downlink as gains, in dB (uplink_db) or as received power (uplink_dbm)."
)]
public sealed class ChannelTrace : IChannel
{
    private readonly Rows<(double Uplink, double Downlink)> rows;
    private readonly long length;
    private readonly double uplinkDivisor;
    private readonly double downlinkDivisor;

    public ChannelTrace(ChannelTraceOptions options, RunContext context)
    {
        var (file, network) = (options.File, context.Network);
        var trace = file.ReadOnce(nameof(ChannelTrace), () => Table.Read(file, ["slot", "device", "ap"], table => Read(file, table)));
        rows = trace.Rows;
        var first = rows.FirstIndex(options.FirstIndex, network, isComplete: true);
        RefuseGaps(file, first, network.Devices.Count, network.AccessPoints.Count);
        length = rows.Length(options, first, context.Slots * network.Timing.ChannelUpdates);
        uplinkDivisor = Divisor(trace.UplinkForm, options.TransmitWatts);
        downlinkDivisor = Divisor(trace.DownlinkForm, options.DownlinkTransmitWatts ?? options.TransmitWatts);
        if (
            (options.TransmitWatts ?? options.DownlinkTransmitWatts) is not null
            && trace.UplinkForm != Form.ReceivedPower
            && trace.DownlinkForm != Form.ReceivedPower
        )
        {
            throw new InputException(
                "the trace holds gains, which need no transmit power; name the columns uplink_dbm and downlink_dbm if they are received powers"
            )
            {
                Option = "transmit_power",
            };
        }

        if (file.ReadOnce((uplinkDivisor, downlinkDivisor), LinesAboveOne) is [var line, ..] lines)
        {
            context.Warn(
                $"{lines.Length} of the {rows.Count} rows, from line {line}, have a gain above 1 (0 dB), so more power arrives than is sent; "
                    + "a path loss in dB takes a minus sign"
            );
        }
    }

    private enum Form
    {
        Gain,
        Decibels,
        ReceivedPower,
    }

    public bool SupportsUpdates => true;

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        var start = (int)(slot % length) * uplink.Length;
        for (var pair = 0; pair < uplink.Length; pair++)
        {
            var (up, down) = rows[start + pair].Value;
            (uplink[pair], downlink[pair]) = (up / uplinkDivisor, down / downlinkDivisor);
        }
    }

    private int[] LinesAboveOne() =>
        [
            .. Enumerable
                .Range(0, rows.Count)
                .Select(k => rows[k])
                .Where(row => row.Value.Uplink > uplinkDivisor || row.Value.Downlink > downlinkDivisor)
                .Select(row => row.Line)
                .Order(),
        ];

    private static double Divisor(Form form, double? transmitWatts) =>
        form != Form.ReceivedPower
            ? 1
            : transmitWatts
                ?? throw new InputException("the trace holds received powers in dBm; give the transmit_power with which they were measured")
                {
                    Option = "file",
                };

    private static Contents Read(DataFile file, Table table)
    {
        var (slot, device, accessPoint) = (table.Column("slot"), table.Column("device"), table.Column("ap"));
        var (uplink, downlink) = (FindColumn(table, "uplink"), FindColumn(table, "downlink"));
        var rows = new Rows<(double, double)>(file);
        while (table.MoveNext())
        {
            rows.Add(
                new RowKey(table.Index(slot), table.Index(accessPoint), table.Index(device)),
                table.Line,
                (ReadValue(table, uplink), ReadValue(table, downlink))
            );
        }

        return rows.Count > 0 ? new Contents(rows.Sorted(), uplink.Form, downlink.Form) : throw table.HeaderError("the trace has no rows");
    }

    private static (int Column, Form Form) FindColumn(Table table, string direction)
    {
        (int Column, Form Form)[] forms =
        [
            (table.Column(direction), Form.Gain),
            (table.Column(direction + "_db"), Form.Decibels),
            (table.Column(direction + "_dbm"), Form.ReceivedPower),
        ];
        return Array.FindAll(forms, form => form.Column >= 0) is [var only]
            ? only
            : throw table.HeaderError($"the header needs exactly one of the columns {direction}, {direction}_db and {direction}_dbm");
    }

    /// <summary>A gain, or a received power in watts.</summary>
    private static double ReadValue(Table table, (int Column, Form Form) source)
    {
        var number = table.Number(source.Column);
        var value = source.Form == Form.Gain ? number : Math.Pow(10, (number - (source.Form == Form.ReceivedPower ? 30 : 0)) / 10);
        return value is >= 0 and < double.PositiveInfinity
            ? value
            : throw table.CellError(
                source.Column,
                value < 0 ? "is a negative gain; if these are decibels, end the column's name with _db" : "is too large"
            );
    }

    /// <summary>The rows are sorted, distinct and in range, so they are complete exactly if there are enough of them.</summary>
    private void RefuseGaps(DataFile file, int first, int devices, int accessPoints)
    {
        if (rows.Count == (rows[^1].Key.Slot - first + 1L) * devices * accessPoints)
        {
            return;
        }

        for (var k = 0; ; k++)
        {
            var expected = new RowKey(k / devices / accessPoints + first, k / devices % accessPoints + first, k % devices + first);
            if (k == rows.Count || rows[k].Key != expected)
            {
                throw file.ErrorAt(
                    rows[Math.Min(k, rows.Count - 1)].Line,
                    1,
                    $"there is a gap: the row for {expected} is missing; a channel needs every pair in every slot"
                );
            }
        }
    }

    private sealed record Contents(Rows<(double Uplink, double Downlink)> Rows, Form UplinkForm, Form DownlinkForm);
}
