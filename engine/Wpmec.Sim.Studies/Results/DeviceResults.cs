using System.Runtime.InteropServices;
using System.Text.Json;

namespace Wpmec.Sim.Studies;

/// <summary>The devices' totals in the store, and in device_totals.csv.</summary>
internal static class DeviceResults
{
    /// <summary>About the most rows of the table, which keeps the folder of a huge study small.</summary>
    public const int MostRows = 30_000;

    private const string StoredValues = "device_totals";
    private const string StoredVerdicts = "device_verdicts";

    // A stored verdict is its place here, as a digit.
    private static readonly (Stability?, Lack?)[] Verdicts =
    [
        (null, null),
        (Stability.Stable, null),
        (Stability.Unclear, null),
        .. Enum.GetValues<Lack>().Select(lack => ((Stability?)Stability.Unstable, (Lack?)lack)),
    ];

    public static void Store(Utf8JsonWriter json, DeviceTotals devices)
    {
        json.WriteBase64String(StoredValues, MemoryMarshal.AsBytes(devices.Values.AsSpan()));
        json.WriteString(
            StoredVerdicts,
            new string(Array.ConvertAll(devices.Verdicts, verdict => (char)('0' + Array.IndexOf(Verdicts, verdict))))
        );
    }

    public static DeviceTotals Restore(JsonElement stored)
    {
        var values = MemoryMarshal.Cast<byte, float>(stored.GetProperty(StoredValues).GetBytesFromBase64()).ToArray();
        var verdicts = stored.GetProperty(StoredVerdicts).GetString()!.Select(digit => Verdicts.ElementAtOrDefault(digit - '0')).ToArray();
        return values.Length == verdicts.Length * DeviceTotals.Columns.Length
            ? new DeviceTotals(values, verdicts)
            : throw new FormatException();
    }

    /// <summary>The runs that the table has room for: each point's first unstable run, then each point's first run, then the rest.</summary>
    public static HashSet<int> Choose(IReadOnlyList<RunRow> rows, IReadOnlyList<PlannedRun> planned)
    {
        var unstable = rows.Where(row => row.Metrics.Stability == Stability.Unstable);
        var wanted = new[] { unstable, rows }.SelectMany(some => some.DistinctBy(row => planned[row.Run].Point.Index)).Concat(rows);
        var (chosen, total) = (new HashSet<int>(), 0);
        foreach (var row in wanted.Where(row => total < MostRows && chosen.Add(row.Run)))
        {
            total += planned[row.Run].Point.Settings.Devices.Sum(group => ((IGroup)group).Size);
        }

        return chosen;
    }

    public static void Write(StudyResults results, CsvWriter csv)
    {
        csv.Header(["run", "device", .. DeviceTotals.Columns.Select(column => column.Name), "stability", "lacks"]);
        foreach (var (run, devices) in results.Devices)
        {
            foreach (var (device, (stability, lack)) in devices.Verdicts.Index())
            {
                csv.Numbers(run, device);
                for (var column = 0; column < DeviceTotals.Columns.Length; column++)
                {
                    csv.Numbers(devices[device, column]);
                }

                csv.Text(stability is null ? "" : OptionInfo.Word(stability), lack is null ? "" : OptionInfo.Word(lack)).EndRow();
            }
        }
    }

    public static SortedDictionary<int, DeviceTotals> Read(string path)
    {
        var rows = new List<(int Run, float[] Values, (Stability?, Lack?) Verdict)>();
        if (File.Exists(path))
        {
            CsvReader.EachRow(path, csv =>
            {
                var values = Array.ConvertAll(DeviceTotals.Columns, column => (float?)csv.Number(column.Name) ?? float.NaN);
                rows.Add(((int)csv.Whole("run"), values, (Word<Stability>(csv.Text("stability")), Word<Lack>(csv.Text("lacks")))));
            });
        }

        return new(
            rows.GroupBy(row => row.Run)
                .ToDictionary(
                    run => run.Key,
                    run => new DeviceTotals([.. run.SelectMany(row => row.Values)], [.. run.Select(row => row.Verdict)])
                )
        );
    }

    private static T? Word<T>(string text)
        where T : struct, Enum => text.Length == 0 ? null : Enum.Parse<T>(text.Replace("_", ""), ignoreCase: true);
}
