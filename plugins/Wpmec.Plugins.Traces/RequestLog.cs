namespace Wpmec.Plugins.Traces;

[Model("log", "Arrivals from a log of time-stamped requests. Without a column of devices, requests go to the devices in turn.")]
public sealed class RequestLog : IArrivals
{
    private readonly TaskRows tasks;
    private readonly DeviceSeries series;
    private readonly double slotSeconds;

    public RequestLog(RequestLogOptions options, RunContext context)
    {
        (tasks, slotSeconds) = (Bin(options, context), context.Network.Timing.SlotSeconds);
        series = new DeviceSeries(tasks.Totals, options with { FirstIndex = 0 }, context, "arrivals");
        DescribesTasks = (options.CyclesPerBitColumn ?? options.DeadlineColumn) is not null;
    }

    public bool DescribesTasks { get; }

    public void Draw(long slot, Span<double> bits) => series.Draw(slot, bits);

    public IEnumerable<double> SplitIntoTasks(long slot, int place, double bits) =>
        tasks[series.KeyOf(slot, place)].Select(task => task.Bits);

    /// <summary>The slots were cut in decimal, which may round their length up.</summary>
    public IEnumerable<double> ArrivalSeconds(long slot, int place) =>
        tasks[series.KeyOf(slot, place)].Select(task => Math.Clamp(task.Seconds, 0, slotSeconds));

    public IEnumerable<(double? CyclesPerBit, double? DeadlineSeconds)> DescribeTasks(long slot, int place) =>
        tasks[series.KeyOf(slot, place)].Select(task => (Given(task.CyclesPerBit), Given(task.DeadlineSeconds)));

    private static double? Given(double need) => need > 0 ? need : null;

    private static TaskRows Bin(RequestLogOptions options, RunContext context)
    {
        var (file, slotSeconds) = (options.File, (decimal)context.Network.Timing.SlotSeconds);
        Wanted[] columns = [.. options.Times.Columns, new(options.SizeColumn, "size_column"), .. NeedColumns.WantedBy(options)];
        var key = (options.Times.Key, options.CyclesPerBitColumn, options.DeadlineColumn, options.DeadlineUnitSeconds);
        var log = Table.ReadOnce(file, options, columns, key, table => Read(options, table));
        var unitBits = options.SizeUnitBits ?? ColumnNames.BitsPerUnit(log.SizeTitle);
        WarnOfDoubts(log, slotSeconds, context);
        return file.ReadOnce(
            (
                log,
                slotSeconds,
                unitBits,
                options.FirstIndex,
                options.Folds,
                context.Network.Devices.Count,
                string.Join(',', context.DeviceIndexes)
            ),
            () =>
            {
                var deviceOf = log.Senders.Exists
                    ? log.Senders.Assign(context.DeviceIndexes, context.Network.Devices.Count, options.FirstIndex, options.Folds)
                    : null;
                var tasks = new TaskRows(file, InSlots(file, log, slotSeconds, unitBits, deviceOf, context.DeviceIndexes));
                var lastSlot = tasks.Count > 0 ? tasks.Totals[tasks.Totals.Count - 1].Key.Slot : 0;
                file.Note(
                    $"{Spelling.Count(tasks.Count, "request")} of {ValueRange.Show(tasks.Bits)} bits in all, "
                        + $"up to slot {lastSlot}{(deviceOf is null ? ", to the devices in turn" : "")}"
                        + (tasks.Count < log.Requests.Length ? $"; {log.Requests.Length - tasks.Count} before the start are left out" : "")
                );
                return tasks;
            }
        );
    }

    private static IEnumerable<Row<TimedTask>> InSlots(
        DataFile file,
        Log log,
        decimal slotSeconds,
        double unitBits,
        int[]? deviceOf,
        IReadOnlyList<int> devices
    )
    {
        foreach (var (turn, request) in log.Requests.Where(request => request.Seconds >= log.Start).Index())
        {
            var slot =
                request.Seconds - log.Start < 2_000_000_000 * slotSeconds
                    ? (int)((request.Seconds - log.Start) / slotSeconds)
                    : throw file.ErrorAt(
                        request.Line,
                        1,
                        "this request comes more than 2e9 slots after the start; check its time, and time_unit"
                    );
            var key = new RowKey(slot, -1, deviceOf is null ? devices[turn % devices.Count] : deviceOf[request.Sender]);
            var seconds = (double)(request.Seconds - log.Start - slot * slotSeconds);
            yield return new(
                key,
                request.Line,
                new(request.Size * unitBits, seconds, request.Needs.CyclesPerBit, request.Needs.DeadlineSeconds)
            );
        }
    }

    private static void WarnOfDoubts(Log log, decimal slotSeconds, RunContext context)
    {
        if (log.Requests[log.Requests.Length / 2].Seconds - log.Start >= context.Slots * slotSeconds)
        {
            var (span, run) = ((double)(log.Requests[^1].Seconds - log.Start), (double)(context.Slots * slotSeconds));
            context.Warn(
                FormattableString.Invariant(
                    $"half the requests or more come after the run: the log spans {span:G6} s and the run {run:G6} s; check time_unit"
                )
            );
        }

        if (log.UnusedDeviceColumn is { } column)
        {
            context.Warn($"requests go to the devices in turn; if the column '{column}' names their devices, give it as device_column");
        }
    }

    private static Log Read(RequestLogOptions options, Table table)
    {
        var (times, size, device) = (
            new Timestamps(table, options.Times),
            table.Column(options.SizeColumn),
            table.Column(options.Times.DeviceColumn ?? "device")
        );
        var senders = new NameColumn(options.File, device, "device");
        var needs = new NeedColumns(table, options);
        var requests = new List<Request>();
        table.Need(device);
        while (table.MoveNext())
        {
            var sender = senders.Read(table);
            times.Add(sender);
            requests.Add(new(Seconds: 0, table.Amount(size), needs.Read(), sender, table.Line));
        }

        var start = times.Finish();
        var timed = requests.Select((request, row) => request with { Seconds = times.Seconds[row] });
        return new Log([.. timed.OrderBy(request => request.Seconds)], senders, start, table.Title(size))
        {
            UnusedDeviceColumn = device < 0 ? ColumnNames.UnusedDeviceColumn(table, [.. times.Columns, size, .. needs.Columns]) : null,
        };
    }

    private readonly record struct Request(
        decimal Seconds,
        double Size,
        (double CyclesPerBit, double DeadlineSeconds) Needs,
        int Sender,
        int Line
    );

    private sealed record Log(Request[] Requests, NameColumn Senders, decimal Start, string SizeTitle)
    {
        public string? UnusedDeviceColumn { get; init; }
    }
}
