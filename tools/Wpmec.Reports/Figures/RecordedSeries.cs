namespace Wpmec.Reports;

/// <summary>A run that has a recording under runs/.</summary>
internal sealed record Recorded(int Run, string Label, string Folder, RecordedRun Info)
{
    /// <summary>The first replication of the points that stand for the study, where it has that file.</summary>
    public static List<Recorded> With(string file, Showcase showcase, string resultFolder) =>
        [
            .. from shown in showcase.Points
            let point = shown.Point
            let folder = Path.Combine(resultFolder, "runs", $"{point.Runs[0].Run}")
            let info = RecordedRun.Read(folder)
            where info is not null && File.Exists(Path.Combine(folder, file))
            select new Recorded(point.Runs[0].Run, shown.Label, folder, info),
        ];
}

/// <summary>Columns of a recording, averaged into bins of time and of devices, so that any length fits a figure and the memory.</summary>
internal sealed class RecordedSeries
{
    private readonly Dictionary<string, double[,]> sums = [];
    private readonly int[,] counts;

    /// <param name="run">The recording.</param>
    /// <param name="file">slots.csv or devices.csv.</param>
    /// <param name="columns">Those that the file lacks are left out.</param>
    /// <param name="timeBins">The most bins of time.</param>
    /// <param name="deviceBins">The most bins of devices.</param>
    public RecordedSeries(Recorded run, string file, IEnumerable<string> columns, int timeBins, int deviceBins)
    {
        SlotsPerBin = (run.Info.Slots + timeBins - 1) / timeBins;
        DevicesPerBin = (run.Info.Devices + deviceBins - 1) / deviceBins;
        counts = new int[(run.Info.Slots + SlotsPerBin - 1) / SlotsPerBin, (run.Info.Devices + DevicesPerBin - 1) / DevicesPerBin];
        string[]? present = null;
        CsvReader.EachRow(Path.Combine(run.Folder, file), csv =>
        {
            if (present is null)
            {
                present = [.. columns.Distinct().Where(csv.Has)];
                Array.ForEach(present, column => sums[column] = new double[TimeBins, DeviceBins]);
            }

            var (time, device) = (csv.Whole("slot") / SlotsPerBin, deviceBins > 1 ? csv.Whole("device") / DevicesPerBin : 0);
            if ((ulong)time >= (ulong)TimeBins || (ulong)device >= (ulong)DeviceBins)
            {
                throw new FormatException("a slot or device is out of range");
            }

            counts[time, device]++;
            foreach (var column in present)
            {
                sums[column][time, device] += csv.Number(column) ?? 0;
            }
        });
    }

    public long SlotsPerBin { get; }

    public int DevicesPerBin { get; }

    public int TimeBins => counts.GetLength(0);

    public int DeviceBins => counts.GetLength(1);

    public bool Has(string column) => sums.ContainsKey(column);

    public double Mean(string column, int time, int device = 0) => sums[column][time, device] / Math.Max(1, counts[time, device]);

    public static Dimension Describe(string column, bool? isLog)
    {
        var (stem, unit) =
            column.EndsWith("_bits", StringComparison.Ordinal) ? (column[..^5], "b")
            : column.EndsWith("_j", StringComparison.Ordinal) ? (column[..^2], "J")
            : (column, "");
        return new Dimension(stem.Length > 0 ? Words.Upper(stem.Replace('_', ' ')) : column, unit, isLog);
    }
}
