using System.Text;

namespace Wpmec.Sim.Studies;

/// <summary>
/// The columns that a table gets for what a scheduler publishes. One may begin in any slot, so the file is written again if its header
/// turns out too short.
/// </summary>
/// <param name="path">The table's file.</param>
/// <param name="ownColumns">The columns that it has anyway.</param>
/// <param name="namesOf">The columns of a publication; none if it does not belong in this table.</param>
internal sealed class PublishedColumns(string path, string[] ownColumns, Func<Publication, IEnumerable<string>> namesOf)
{
    private readonly List<string> header = [.. ownColumns];
    private readonly List<(Publication Series, int Width)> shown = [];
    private int seen;
    private int writtenWidth;

    /// <summary>One number goes into each device's row.</summary>
    public static PublishedColumns OfDevices(string path, string[] columns, Network network) =>
        new(path, columns, series => series.Values.Length == 1 || series.Values.Length == network.Devices.Count ? [series.Name] : []);

    public static PublishedColumns OfSlots(string path, string[] columns, Network network) => new(path, columns, series => series.IsStanding
                ? []
            : series.Values.Length == 1 ? [series.Name]
            : series.Values.Length == network.AccessPoints.Count ? series.Values.Select((_, ap) => $"{series.Name}_ap{ap}")
            : []);

    /// <summary>Takes in what has begun, and writes the header in the first slot.</summary>
    public void BeginSlot(CsvWriter csv, IReadOnlyList<Publication> published)
    {
        for (; seen < published.Count; seen++)
        {
            var before = header.Count;
            foreach (var name in namesOf(published[seen]))
            {
                header.Add(header.Contains(name) ? "scheduler_" + name : name);
            }

            shown.AddRange(header.Count > before ? [(published[seen], header.Count - before)] : []);
        }

        if (writtenWidth == 0)
        {
            csv.Header(header);
            writtenWidth = header.Count;
        }
    }

    public void EndRow(CsvWriter csv, int device = 0)
    {
        foreach (var (series, width) in shown)
        {
            foreach (var value in series.Values.AsSpan(width == series.Values.Length ? 0 : device, width))
            {
                csv.Numbers(series.IsInSlot && double.IsFinite(value) ? value : null);
            }
        }

        csv.EndRow();
    }

    /// <summary>Gives the earlier rows their empty cells. The file must be closed.</summary>
    public void Finish()
    {
        if (header.Count == writtenWidth || writtenWidth == 0)
        {
            return;
        }

        var ragged = path + ".ragged";
        File.Move(path, ragged);
        using (var file = new StreamWriter(path, append: false, new UTF8Encoding(false)))
        {
            new CsvWriter(file).Header(header);
            foreach (var row in File.ReadLines(ragged).Skip(1))
            {
                file.Write($"{row}{new string(',', header.Count - 1 - row.AsSpan().Count(','))}\n");
            }
        }

        File.Delete(ragged);
    }
}
