using System.Globalization;

namespace Wpmec.Sim.Studies;

/// <summary>Amounts, paragraphs and tables for reading.</summary>
internal static class Wording
{
    /// <summary>With enough digits to tell close events apart.</summary>
    public static string Time(double seconds) => Units.Display(seconds, "s", "G7");

    /// <param name="value">In SI units.</param>
    /// <param name="unit">As the table of fields writes it.</param>
    public static string Amount(double value, string unit) =>
        !double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture)
        : value == 0 ? $"0 {unit}".TrimEnd()
        : unit is "bit" or "b/s" ? Units.Display(value, "b") + unit[1..]
        : Units.Display(value, unit, unit == "" && double.IsInteger(value) ? "G15" : "G4");

    public static string Paragraph(string heading, IEnumerable<string> lines) =>
        string.Join('\n', lines.Select(line => "  " + line).Prepend(heading));

    /// <summary>The first row is the header.</summary>
    public static List<string> Table(IReadOnlyList<string[]> rows)
    {
        var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToList();
        return [.. rows.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd())];
    }
}
