using System.Globalization;
using System.Text.RegularExpressions;

namespace Wpmec.Plugins.Traces;

[Model("log", "Arrivals from a log of time-stamped requests, binned into slots.")]
public sealed partial class RequestLog : IArrivals
{
    private readonly Binned binned;
    private readonly DeviceSeries series;
    private readonly IReadOnlyList<int> devices;

    public RequestLog(RequestLogOptions options, RunContext context)
    {
        (binned, devices) = (Bin(options, context), context.DeviceIndexes);
        series = new DeviceSeries(binned.Totals, options with { FirstIndex = 0 }, context, "arrivals");
    }

    public void Draw(long slot, Span<double> bits) => series.Draw(slot, bits);

    public IEnumerable<double> SplitIntoTasks(long slot, int place, double bits) =>
        binned.Requests.Value[new RowKey(series.SlotOf(slot), -1, devices[place])];

    private static Binned Bin(RequestLogOptions options, RunContext context)
    {
        var (file, slotSeconds) = (options.File, (decimal)context.Network.Timing.SlotSeconds);
        var unitBits = options.SizeUnitBits ?? ColumnNames.BitsPerUnit(options.SizeColumn);
        string[] columns = [options.TimeColumn, options.SizeColumn, .. options.DeviceColumn is null ? [] : new[] { options.DeviceColumn }];
        var log = file.ReadOnce((string.Join('\n', columns), options.TimeUnitSeconds, options.Start), () =>
            Table.Read(file, columns, table => Read(options, table))
        );
        WarnOfDoubts(log, slotSeconds, context);
        return file.ReadOnce(
            (log, slotSeconds, unitBits, options.FirstIndex, context.Network.Devices.Count, string.Join(',', context.DeviceIndexes)),
            () =>
            {
                var deviceOf = AssignDevices(log, options, context);
                var bins = new Dictionary<RowKey, (int Line, double Bits)>();
                var requests = new List<(RowKey Key, double Bits)>();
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
                    var key = new RowKey(
                        slot,
                        -1,
                        request.Sender < 0 ? context.DeviceIndexes[turn % context.DeviceIndexes.Count] : deviceOf[request.Sender]
                    );
                    bins[key] = (request.Line, bins.GetValueOrDefault(key).Bits + request.Size * unitBits);
                    requests.Add((key, request.Size * unitBits));
                }

                var rows = new Rows<double>(file);
                foreach (var (key, (line, bits)) in bins)
                {
                    rows.Add(key, line, bits);
                }

                return new Binned(rows.Sorted(), new(() => requests.ToLookup(request => request.Key, request => request.Bits)));
            }
        );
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
        var (time, size, device) = (
            table.Column(options.TimeColumn),
            table.Column(options.SizeColumn),
            table.Column(options.DeviceColumn ?? "device")
        );
        var times = new Timestamps(options.TimeUnitSeconds ?? ColumnNames.SecondsPerUnit(options.TimeColumn));
        var senders = new Dictionary<string, (int Number, int Line)>(StringComparer.OrdinalIgnoreCase);
        var requests = new List<Request>();
        while (table.MoveNext())
        {
            if (times.Read(table.Text(time), out var seconds) is { } problem)
            {
                throw table.CellError(time, problem);
            }

            var name =
                device >= 0 && table.IsEmpty(device) ? throw table.CellError(device, "is not a device") : table.Text(device).ToString();
            senders.TryAdd(name, (senders.Count, table.Line));
            requests.Add(new Request(seconds, table.Amount(size), device < 0 ? -1 : senders[name].Number, table.Line));
        }

        var start = requests.Count > 0 ? requests.Min(request => request.Seconds) : throw table.HeaderError("the log has no requests");
        if (options.Start is not null && times.Read(options.Start, out start) is { } wrongStart)
        {
            throw new InputException($"start: '{options.Start}' {wrongStart}") { Option = "start" };
        }

        if (requests.TrueForAll(request => request.Seconds < start))
        {
            throw new InputException($"start: '{options.Start}' is after the last request; give an earlier time") { Option = "start" };
        }

        return new Log(
            [.. requests.OrderBy(request => request.Seconds)],
            device < 0 ? [] : [.. senders.OrderBy(sender => sender.Value.Number).Select(sender => (sender.Key, sender.Value.Line))],
            start,
            device < 0
                ? table.Names.Where((_, column) => column != time && column != size).FirstOrDefault(ColumnNames.SuggestsDevices)
                : null
        );
    }

    /// <summary>The network's index of each sender.</summary>
    private static int[] AssignDevices(Log log, RequestLogOptions options, RunContext context)
    {
        var numbers = Array.ConvertAll(log.Senders, sender =>
            double.TryParse(sender.Name, CultureInfo.InvariantCulture, out var number)
            && double.IsInteger(number)
            && number is >= 0 and <= 2e9
                ? (int)number
                : -1
        );
        if (!numbers.Contains(-1))
        {
            var indexes = new Rows<bool>(options.File);
            foreach (var (k, number) in numbers.Index())
            {
                indexes.Add(new RowKey(k + 1, -1, number), log.Senders[k].Line, true);
            }

            var first = indexes.FirstIndex(options.FirstIndex, context.Network);
            return Array.ConvertAll(numbers, number => number - first);
        }

        if (log.Senders.Length > context.DeviceIndexes.Count)
        {
            throw options.File.ErrorAt(
                log.Senders[context.DeviceIndexes.Count].Line,
                1,
                $"the log names {log.Senders.Length} devices ({string.Join(", ", log.Senders.Take(8).Select(sender => sender.Name))}), "
                    + $"but the scenario has {context.DeviceIndexes.Count} for it"
            );
        }

        var sorted = log
            .Senders.Select(sender => sender.Name)
            .OrderBy(name => Digits().Replace(name, digits => digits.Value.PadLeft(20, '0')), StringComparer.OrdinalIgnoreCase)
            .ThenBy(name => name, StringComparer.Ordinal);
        var deviceOf = sorted.Zip(context.DeviceIndexes).ToDictionary();
        return Array.ConvertAll(log.Senders, sender => deviceOf[sender.Name]);
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private readonly record struct Request(decimal Seconds, double Size, int Sender, int Line);

    private sealed record Binned(Rows<double> Totals, Lazy<ILookup<RowKey, double>> Requests);

    private sealed record Log(Request[] Requests, (string Name, int Line)[] Senders, decimal Start, string? UnusedDeviceColumn);
}
