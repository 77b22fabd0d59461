namespace Wpmec.Plugins.Traces;

[Model(
    "trace",
    "Arrivals from a matrix of slot × device, or from a table: slot, device, bits, and optionally offset, in seconds from the slot's start. A missing row means none."
)]
public sealed class ArrivalTrace : IArrivals
{
    private const string Offset = "offset";

    private readonly DeviceSeries series;
    private readonly TaskRows? tasks;

    public ArrivalTrace(SeriesOptions options, RunContext context)
    {
        if (SlotMatrix.IsMeant(options))
        {
            series = DeviceSeries.Read(options, "bits", context, "arrivals");
            return;
        }

        var isTimed = context.DeviceIndexes.Any(device => context.Network.Devices[device].HasArrivalsAtAnyTime);
        var read = Table.ReadOnce(options.File, options, ["slot", "device", "bits"], (Offset, isTimed), table => Read(table, isTimed));
        if (isTimed && read.Latest.Seconds >= context.Network.Timing.SlotSeconds)
        {
            throw options.File.ErrorAt(
                read.Latest.Line,
                1,
                $"the offset {Quantity.Format(read.Latest.Seconds)} lies beyond the slot; give it in seconds from the slot's start, "
                    + $"below {Quantity.Format(context.Network.Timing.SlotSeconds)}"
            );
        }

        (series, tasks) = (new DeviceSeries(read.Totals, options, context, "arrivals"), read.Tasks);
    }

    public void Draw(long slot, Span<double> bits) => series.Draw(slot, bits);

    public IEnumerable<double>? SplitIntoTasks(long slot, int place, double bits) =>
        tasks?[series.KeyOf(slot, place)].Select(task => task.Bits);

    public IEnumerable<double>? ArrivalSeconds(long slot, int place) => tasks?[series.KeyOf(slot, place)].Select(task => task.Seconds);

    private static Contents Read(Table table, bool isTimed)
    {
        var (slot, device, bits, offset) = (table.Column("slot"), table.Column("device"), table.Column("bits"), table.Column(Offset));
        if (offset < 0)
        {
            var totals = DeviceSeries.ReadRows(table, "bits");
            if (isTimed && table.Names.FirstOrDefault(name => name.Contains(Offset, StringComparison.Ordinal)) is { } similar)
            {
                table.File.Warn(
                    1,
                    $"tasks arrive at random instants; if {Errors.Quote(similar)} has their seconds from the slot's start, name it in columns.offset"
                );
            }

            return new Contents(totals, null, default);
        }

        var (rows, latest) = (new List<Row<TimedTask>>(), (Seconds: 0.0, Line: 1));
        table.Need(offset);
        while (table.MoveNext())
        {
            var key = new RowKey(table.Index(slot), -1, table.Index(device));
            var task = new TimedTask(table.Amount(bits), isTimed ? table.Amount(offset) : OrderOf(table, offset));
            latest = task.Seconds > latest.Seconds ? (task.Seconds, table.Line) : latest;
            rows.Add(new(key, table.Line, task));
        }

        var tasks = new TaskRows(table.File, [.. rows.OrderBy(row => row.Value.Seconds)]);
        return new Contents(tasks.Totals, tasks, latest);
    }

    /// <summary>At the slot's end an offset only orders the tasks, so a column of that name may hold anything.</summary>
    private static double OrderOf(Table table, int column)
    {
        try
        {
            return table.Number(column);
        }
        catch (InputException)
        {
            return 0;
        }
    }

    private sealed record Contents(Rows<double> Totals, TaskRows? Tasks, (double Seconds, int Line) Latest);
}
