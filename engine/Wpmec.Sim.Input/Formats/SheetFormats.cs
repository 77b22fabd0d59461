using System.Globalization;
using System.Text.RegularExpressions;

namespace Wpmec.Sim.Input;

/// <summary>Writes a sheet's cells as it shows them, but with all their digits, and keeps what their formats say about times.</summary>
internal sealed partial class SheetFormats(DataFile file)
{
    public const int TellingRows = 2000;

    private const int DaySeconds = 86_400;

    private readonly Dictionary<int, (Form Form, int Row)> columns = [];

    /// <summary>What a column's numbers look like. A later one overrules an earlier one.</summary>
    private enum Form
    {
        HiddenFractions,
        Days,
        OtherHiddenFractions,
        Durations,
    }

    public string Cell(int column, object? value, string? format, int row)
    {
        if (row <= TellingRows && FormOf(value, format) is { } form && !(columns.TryGetValue(column, out var seen) && seen.Form >= form))
        {
            columns[column] = (form, row);
        }

        return value switch
        {
            null => "",
            double number => IsPercent(format) ? InPercent(number) : Quantity.Format(number),
            DateTime date => date.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
            TimeSpan span => Quantity.Format(Seconds(span)),
            string and ['#' or '%', ' ', ..] => ((string)value).ReplaceLineEndings(" "),

            // An error such as #N/A must not be taken for a comment.
            _ => TableText.Quoted(Convert.ToString(value, CultureInfo.InvariantCulture)!),
        };
    }

    /// <summary>What 1 means in a column of times, if its formats settle that.</summary>
    /// <param name="column">From 0.</param>
    /// <param name="given">The user's time_unit.</param>
    public double? SecondsPerUnit(int column, double? given)
    {
        if (!columns.TryGetValue(column, out var seen))
        {
            return null;
        }

        var (unit, doubt) = (seen.Form, given) switch
        {
            (Form.Durations, null or 1) => (1, null),
            (Form.Durations, _) => (1, "the times are durations and are read as the sheet shows them, so time_unit has no effect"),
            (_, not null) => (null, null),
            (Form.Days, _) => (
                DaySeconds,
                "the times are read as days, in which pandas writes a timedelta; set time_unit: 1 d if so, or else their unit"
            ),
            _ => (
                (double?)null,
                "the sheet hides the fractions of the times, as when pandas writes a timedelta in days; set time_unit: 1 d if so, or else their unit"
            ),
        };
        if (doubt is not null)
        {
            file.Warn(seen.Row, doubt);
        }

        return unit;
    }

    /// <summary>pandas writes a timedelta as days with the format 0: endless decimals, which are whole microseconds.</summary>
    private static Form? FormOf(object? value, string? format) =>
        value switch
        {
            TimeSpan => Form.Durations,
            double number when format == "0" && !double.IsInteger(number) => IsRound(number * 1e6) ? Form.HiddenFractions
            : Math.Abs(number) < 100 && IsRound(number * DaySeconds * 1e6) ? Form.Days
            : Form.OtherHiddenFractions,
            _ => null,
        };

    private static bool IsRound(double number) => Math.Abs(number - Math.Round(number)) <= 1e-14 * Math.Abs(number);

    /// <summary>A duration is stored in days, which miss a round time by a little, and by more if a formula took it from two dates.</summary>
    private static double Seconds(TimeSpan span) =>
        Math.Round(span.TotalSeconds, 3) is var round && Math.Abs(round - span.TotalSeconds) < 2e-6
            ? round
            : Math.Round(span.TotalSeconds, 6);

    /// <summary>A % sign in quotes or after a backslash is only text.</summary>
    private static bool IsPercent(string? format) =>
        format is not null && format.Contains('%') && Literal().Replace(format, "").Contains('%');

    /// <summary>The decimal point is moved in the digits, so that the cell reads back as the very same number.</summary>
    private static string InPercent(double share) =>
        Math.Abs(share) is > 1e-9 and < 1e9
            ? (100 * decimal.Parse(Quantity.Format(share), NumberStyles.Float, CultureInfo.InvariantCulture)).ToString(
                "0.############################'%'",
                CultureInfo.InvariantCulture
            )
            : Quantity.Format(100 * share) + "%";

    [GeneratedRegex("""\[[^\]]*\]|"[^"]*"|[\\_*].""")]
    private static partial Regex Literal();
}
