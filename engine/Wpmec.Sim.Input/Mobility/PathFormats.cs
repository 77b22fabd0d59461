using System.Globalization;
using System.Text.RegularExpressions;

namespace Wpmec.Sim.Input;

/// <summary>A row of the table that stands for a file of paths.</summary>
/// <param name="Line">Where it comes from in the file.</param>
/// <param name="Cells">The first row has the names of the columns.</param>
internal readonly record struct PathRow(int Line, params string?[] Cells);

/// <summary>Gives the path files of other programs as tables of time, device and point, so that all are read in one way.</summary>
internal static partial class PathFormats
{
    private const int MostPoints = 10_000_000;
    private const int TellingCharacters = 1 << 16;

    /// <summary>Null for a file that is a table already.</summary>
    public static IEnumerable<PathRow>? Rows(DataFile file, TableOptions options)
    {
        using var text = file.OpenText();
        var block = new char[TellingCharacters];
        var start = new string(block, 0, text.ReadBlock(block)).TrimStart();

        // BonnMotion's and GeoLife's files can also be read as tables, by one who says where the columns are.
        var hasColumns = options.Columns is not null;
        return XmlStart().IsMatch(start) ? XmlPaths.Rows(file, hasColumns)
            : Ns2Start().IsMatch(start) ? Ns2Paths.Rows(file)
            : hasColumns ? null
            : start.StartsWith("Geolife trajectory", StringComparison.OrdinalIgnoreCase) ? GeoLifeRows(file)
            : BonnMotionPaths.IsMeant(file, start) ? BonnMotionPaths.Rows(file, start)
            : null;
    }

    public static double? Number(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    public static PathRow Row(int line, double seconds, int device, Position at) =>
        new(line, Quantity.Format(seconds), device.ToString(CultureInfo.InvariantCulture), Quantity.Format(at.X), Quantity.Format(at.Y));

    /// <summary>Counting is far quicker than reading, so a file past the limit is refused before it fills the memory.</summary>
    /// <param name="file">Is read in a pass of its own.</param>
    /// <param name="mark">What a point has.</param>
    /// <param name="marksPerPoint">How often it has that.</param>
    public static void RefuseMany(DataFile file, Regex mark, int marksPerPoint = 1)
    {
        using var text = new LimitedText(file);
        var (block, marks) = (new char[TellingCharacters], 0L);
        while (text.Read(block, 0, block.Length) is > 0 and var count)
        {
            marks += mark.Count(block.AsSpan(0, count));
            if (marks / marksPerPoint > MostPoints)
            {
                throw file.Error($"the file has more than {MostPoints} points, the limit; save a part of it");
            }
        }
    }

    /// <summary>After six lines: latitude, longitude, 0, height, day number, and the date and the time in UTC.</summary>
    private static IEnumerable<PathRow> GeoLifeRows(DataFile file)
    {
        RefuseMany(file, Date());
        file.Note("a GeoLife trajectory");
        yield return new PathRow(1, "time", "latitude", "longitude");
        using var lines = new LineReader(file, () => new LimitedText(file));
        var hasBegun = false;
        while (lines.MoveNext())
        {
            if (
                lines.Current.ToString().Split(',', StringSplitOptions.TrimEntries) is [var north, var east, _, _, _, var date, var clock]
                && date.Contains('-')
            )
            {
                hasBegun = true;
                yield return new PathRow(lines.Number, $"{date} {clock}", north, east);
            }
            else if ((hasBegun || lines.Number > 6) && !Comments.IsBlankOrMarked(lines.Current))
            {
                throw file.ErrorAt(lines.Number, 1, "a row of GeoLife has latitude, longitude, 0, height, day number, date and time");
            }
        }
    }

    [GeneratedRegex("-[0-9]+,")]
    private static partial Regex Date();

    [GeneratedRegex(@"\A<(\?xml|!--|!DOCTYPE|(\w+:)?gpx\b|fcd-export\b)", RegexOptions.ExplicitCapture)]
    private static partial Regex XmlStart();

    [GeneratedRegex(@"(^|\r)[ \t]*\$(node_?\(|ns_?[ \t]+at[ \t])", RegexOptions.Multiline | RegexOptions.ExplicitCapture)]
    private static partial Regex Ns2Start();
}
