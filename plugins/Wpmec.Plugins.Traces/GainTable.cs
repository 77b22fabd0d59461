namespace Wpmec.Plugins.Traces;

/// <summary>Plays gains back from a table with a row for every slot, device and access point.</summary>
internal sealed class GainTable : IChannel
{
    private readonly Rows<(double Uplink, double Downlink)> rows;
    private readonly Playhead playhead;
    private readonly GainScale scale;

    private GainTable(ChannelTraceOptions options, RunContext context, Contents trace)
    {
        var (file, network) = (options.File, context.Network);
        rows = trace.Rows;
        var first = rows.FirstIndex(options.FirstIndex, network, isComplete: true);
        RefuseGaps(file, first, network.Devices.Count, network.AccessPoints.Count);
        var length = rows.Length(options, first, context.Slots * network.Timing.ChannelUpdates);
        playhead = new Playhead(options, options.StartsAtRandom, context, length, network.Timing.ChannelUpdates);
        scale = GainScale.Of(options, trace.Uplink, trace.Downlink);
        if (file.ReadOnce((rows, scale), LinesAboveOne) is [var line, ..] lines)
        {
            context.Warn($"{lines.Length} of the {rows.Count} rows, from line {line}, have {GainScale.AboveOne}");
        }
    }

    /// <summary>A table with the parts of amplitudes holds vectors.</summary>
    public static IChannel Open(ChannelTraceOptions options, RunContext context)
    {
        var trace = Table.ReadOnce<ChannelRows>(options.File, options, ["slot", "device", "ap"], options.GainUnit ?? "", table =>
            VectorTable.IsMeant(table) ? VectorTable.Read(table) : Read(table, options.GainUnit)
        );
        if (trace.Updates is { } updates && updates != context.Network.Timing.ChannelUpdates)
        {
            context.Warn(
                $"the gains were recorded with timing.channel_updates at {updates}, and it is now {context.Network.Timing.ChannelUpdates}, "
                    + "so they play at another speed; to replay the run, set it as it was"
            );
        }

        return trace is VectorTable vectors ? vectors.Play(options, context) : new GainTable(options, context, (Contents)trace);
    }

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        var start = (int)playhead.At(slot) * uplink.Length;
        for (var pair = 0; pair < uplink.Length; pair++)
        {
            var (up, down) = rows[start + pair].Value;
            (uplink[pair], downlink[pair]) = (up / scale.Uplink, down / scale.Downlink);
        }
    }

    private int[] LinesAboveOne() =>
        [
            .. Enumerable
                .Range(0, rows.Count)
                .Select(k => rows[k])
                .Where(row => row.Value.Uplink > scale.Uplink || row.Value.Downlink > scale.Downlink)
                .Select(row => row.Line)
                .Order(),
        ];

    private static Contents Read(Table table, string? unit)
    {
        var (slot, device, accessPoint) = (table.Column("slot"), table.Column("device"), table.Column("ap"));
        var (up, down) = (FindColumn(table, "uplink", unit), FindColumn(table, "downlink", unit));
        var uplink = up
            ?? down
            ?? FindColumn(table, "gain", unit)
            ?? throw table.ColumnError("the header has no column gain, uplink or downlink", "name one with columns: {gain: …}");
        var downlink = down ?? uplink;
        if ((up is null) != (down is null))
        {
            // The other direction may be there under a name that is not known.
            table.File.Warn(
                1,
                $"'{table.Title(uplink.Column)}' serves both directions; name the other with columns, or this one with columns: {{gain: …}} if that is meant"
            );
        }

        table.Need(uplink.Column, downlink.Column);
        var rows = new Rows<(double, double)>(table.File);
        var (updatesColumn, updates) = (table.Column("channel_updates"), default(int?));
        while (table.MoveNext())
        {
            updates ??= updatesColumn < 0 || table.IsEmpty(updatesColumn) ? null : table.Index(updatesColumn);
            rows.Add(
                new RowKey(table.Index(slot), table.Index(accessPoint), table.Index(device)),
                table.Line,
                (GainScale.Read(table, uplink.Column, uplink.Level), GainScale.Read(table, downlink.Column, downlink.Level))
            );
        }

        return rows.Count > 0
            ? new Contents(rows.Sorted(), uplink.Level, downlink.Level, updates)
            : throw table.HeaderError("the trace has no rows");
    }

    /// <summary>What <c>columns</c> names overrules what the header offers.</summary>
    private static (int Column, Level Level)? FindColumn(Table table, string direction, string? unit)
    {
        string[] names = [direction, direction + "_db", direction + "_dbm"];
        var isAliased = names.Any(table.IsAliased);
        if (!isAliased && table.IsAliased("gain"))
        {
            return null;
        }

        return Array.FindAll(names, name => isAliased ? table.IsAliased(name) : table.Column(name) >= 0) switch
        {
            [] => null,
            [var name] => (table.Column(name), Level.OfGains(unit, name == direction ? table.Title(table.Column(name)) : name)),
            _ => throw table.HeaderError($"the header needs exactly one of the columns {names[0]}, {names[1]} and {names[2]}"),
        };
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
                    $"there is a gap: the row for {expected} is missing; a trace needs every pair in every slot, whereas type: log holds values over gaps"
                );
            }
        }
    }

    private sealed record Contents(Rows<(double Uplink, double Downlink)> Rows, Level Uplink, Level Downlink, int? Updates)
        : ChannelRows(Updates);
}

/// <summary>A channel's table. A recording also says how many of its draws made a slot.</summary>
internal abstract record ChannelRows(int? Updates);
