namespace Wpmec.Plugins.Traces;

/// <summary>Plays rows of a value per slot and device back. Their device indexes are the network's, also where a group has them as its own.</summary>
internal sealed class DeviceSeries
{
    private readonly Rows<double> rows;
    private readonly int first;
    private readonly Playhead playhead;
    private readonly int[] placeOf;
    private readonly IReadOnlyList<int> devices;

    public DeviceSeries(Rows<double> rows, SeriesOptions options, RunContext context, string what)
    {
        (this.rows, devices) = (rows, context.DeviceIndexes);
        first = rows.FirstIndex(options.FirstIndex, context.Network);
        playhead = new Playhead(options, options.StartsAtRandom, context, rows.Length(options, first, context.Slots));
        placeOf = [.. context.Network.Devices.Select(_ => -1)];
        foreach (var (place, device) in context.DeviceIndexes.Index())
        {
            placeOf[device] = place;
        }

        for (var k = 0; context.DeviceIndexes.Count < placeOf.Length && k < rows.Count; k++)
        {
            if (placeOf[rows[k].Key.Device - first] < 0)
            {
                throw options.File.ErrorAt(
                    rows[k].Line,
                    1,
                    $"device {rows[k].Key.Device} takes its {what} from another model; devices are numbered through all groups"
                );
            }
        }
    }

    /// <summary>Reads a matrix of slot × device, or a table of slot, device and one more column.</summary>
    public static DeviceSeries Read(SeriesOptions options, string column, RunContext context, string what) =>
        SlotMatrix.IsMeant(options)
            ? new(SlotMatrix.AsRows(options, context), options with { FirstIndex = 0 }, context, what)
            : new(ReadTable(options, column), options, context, what);

    public static Rows<double> ReadRows(Table table, string column)
    {
        var (slot, device, value) = (table.Column("slot"), table.Column("device"), table.Column(column));
        var rows = new Rows<double>(table.File);
        while (table.MoveNext())
        {
            rows.Add(new RowKey(table.Index(slot), -1, table.Index(device)), table.Line, table.Amount(value));
        }

        return rows.Sorted();
    }

    /// <summary>The row that one of its devices replays in a slot of the run.</summary>
    public RowKey KeyOf(long slot, int place) => new(SlotOf(slot), -1, devices[place] + first);

    public void Draw(long slot, Span<double> values)
    {
        for (var (k, end) = rows.OfSlot(SlotOf(slot)); k < end; k++)
        {
            values[placeOf[rows[k].Key.Device - first]] = rows[k].Value;
        }
    }

    private static Rows<double> ReadTable(TraceOptions options, string column) =>
        Table.ReadOnce(options.File, options, ["slot", "device", column], nameof(DeviceSeries), table => ReadRows(table, column));

    /// <summary>The slot of the rows that a slot of the run replays.</summary>
    private int SlotOf(long slot) => (int)(playhead.At(slot) + first);
}
