using System.Globalization;

namespace Wpmec.Sim.Input;

/// <summary>Reads the times of one table, in decimal seconds so that a row on a slot's boundary is binned exactly.</summary>
internal sealed class Timestamps
{
    private const string ANumber = "a number";
    private const int DaySeconds = 86_400;

    private static readonly string[] Formats =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd H:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mm:ss.FFFFFFF K",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzz",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFzz",
        "yyyy-MM-dd HH:mm:ss.FFFFFFF 'UTC'",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd H:mmK",
        "yyyy-MM-dd",
        "yyyyMMdd'T'HHmmss.FFFFFFFK",
        "yyyy/MM/dd H:mm:ss.FFFFFFF",
    ];

    private readonly Table table;
    private readonly TimeOptions options;
    private readonly TimeFormat? format;
    private readonly double? unitSeconds;
    private string? kind;
    private string? compactFormat;
    private int firstLine;
    private decimal previous;
    private bool hasWrapped;
    private (decimal Seconds, string Text) earliest = (decimal.MaxValue, "");
    private (decimal Seconds, string Text) latest = (decimal.MinValue, "");

    public Timestamps(Table table, TimeOptions options)
    {
        (this.table, this.options, Column) = (table, options, table.Column(options.Time.Name));
        unitSeconds = options.TimeUnitSeconds ?? ColumnNames.SecondsPerUnit(table.Title(Column));
        format =
            options.TimeFormat is null ? null
            : options.TimeUnitSeconds is null ? new TimeFormat(options.TimeFormat)
            : throw new InputException("time_unit is for numbers and time_format for dates; give one of them") { Option = "time_unit" };
    }

    public int Column { get; }

    /// <summary>The time of the current row.</summary>
    public decimal Read()
    {
        var text = table.Text(Column).ToString();
        if (Parse(text, out var seconds) is { } problem)
        {
            throw table.CellError(Column, problem);
        }

        if (firstLine == 0)
        {
            (firstLine, compactFormat) = (table.Line, kind == ANumber && unitSeconds is null ? CompactFormatOf(text) : null);
        }
        else if (compactFormat is not null && CompactFormatOf(text) != compactFormat)
        {
            compactFormat = null;
        }
        else if (format is not null && !hasWrapped && seconds < previous && previous - seconds > format.PeriodSeconds / 2)
        {
            hasWrapped = true;
            table.File.Warn(
                table.Line,
                "the time jumps far back here, and is taken as earlier; if the clock went round, time_format needs the whole date"
            );
        }

        earliest = seconds < earliest.Seconds ? (seconds, text) : earliest;
        latest = seconds > latest.Seconds ? (seconds, text) : latest;
        return previous = seconds;
    }

    /// <summary>After the last row: speaks up if the numbers are probably not seconds, and gives the time at which slot 0 begins.</summary>
    public decimal Finish()
    {
        if (firstLine == 0)
        {
            throw table.HeaderError("the table has no rows");
        }

        if (kind == ANumber && unitSeconds is null)
        {
            DoubtSeconds();
        }

        table.File.Note(
            $"{table.Title(Column)}: {earliest.Text} to {latest.Text}, which is {ValueRange.Show((double)(latest.Seconds - earliest.Seconds))} s"
        );
        var start = earliest.Seconds;
        var problem = options.Start is null
            ? null
            : Parse(options.Start, out start) ?? (start > latest.Seconds ? "is after the last row; give an earlier time" : null);
        return problem is null ? start : throw new InputException($"start: '{options.Start}' {problem}") { Option = "start" };
    }

    /// <summary>From 2000 to 2050, as a spreadsheet or MATLAB counts days.</summary>
    private static bool IsDayNumber(decimal number) => number is (>= 36_526 and < 54_789) or (>= 730_486 and < 748_749);

    /// <summary>The format of a date such as 20240301085958, or null.</summary>
    private static string? CompactFormatOf(string text)
    {
        var digits = text.Split('.', ',')[0];
        var codes = digits.Length switch
        {
            8 => "%Y%m%d",
            10 => "%Y%m%d%H",
            12 => "%Y%m%d%H%M",
            14 => "%Y%m%d%H%M%S",
            17 => "%Y%m%d%H%M%S%f",
            _ => null,
        };
        return codes is not null && digits is ['1', '9', ..] or ['2', '0', ..] && new TimeFormat(codes).Read(digits) is not null
            ? codes
            : null;
    }

    private static string WithoutNanoseconds(string date)
    {
        var fraction = date.IndexOf('.') + 1;
        var digits = fraction == 0 ? 0 : date.Skip(fraction).TakeWhile(char.IsAsciiDigit).Count();
        return digits > 7 ? date.Remove(fraction + 7, digits - 7) : date;
    }

    private void DoubtSeconds()
    {
        if (compactFormat is not null)
        {
            throw table.File.ErrorAt(
                firstLine,
                1,
                $"all the times look like dates, such as {earliest.Text}; if they are, set time_format: \"{compactFormat}\", and if not, time_unit"
            );
        }

        var word = ColumnNames.LastWord(table.Title(Column)).ToLowerInvariant();
        var doubt =
            IsDayNumber(earliest.Seconds) && IsDayNumber(latest.Seconds)
                ? "look like a spreadsheet's or MATLAB's day numbers; set time_unit: 1 d if they are"
            : earliest.Seconds > 1e11m ? "are too large for seconds since 1970; set time_unit, such as 1 ms"
            : word is "min" or "minute" or "minutes" or "h" or "hour" or "hours" or "day" or "days"
                ? $"have '{word}' in their name; set time_unit, such as 1 h"
            : null;
        if (doubt is not null)
        {
            table.File.Warn(firstLine, $"the times are read as seconds, but {doubt}, or time_unit: 1 s to keep them");
        }
    }

    /// <summary>Returns what is wrong with the text, or null.</summary>
    private string? Parse(string text, out decimal seconds)
    {
        if (format is not null)
        {
            var read = format.Read(text.Trim());
            seconds = read.GetValueOrDefault();
            return read is null ? $"is not a time in the time_format {Errors.Quote(options.TimeFormat!)}" : null;
        }

        var plain = text.Replace(',', '.');
        string found;
        if (decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out seconds) && Math.Abs(seconds) < 1e19m)
        {
            // A day number stands for whole milliseconds, which its 15 digits miss by a little either way.
            var isDay = unitSeconds == DaySeconds && IsDayNumber(seconds);
            (seconds, found) = (isDay ? Math.Round(seconds * DaySeconds, 3) : seconds * (decimal)(unitSeconds ?? 1), ANumber);
        }
        else if (
            DateTime.TryParseExact(
                WithoutNanoseconds(plain),
                Formats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AdjustToUniversal,
                out var date
            )
        )
        {
            seconds = (decimal)date.Ticks / TimeSpan.TicksPerSecond;
            found = date.Kind == DateTimeKind.Utc ? "a date with a time zone" : "a date without a time zone";
        }
        else
        {
            return "is not a time; write seconds or an ISO date such as 2024-01-31T12:00:00.250Z, or give its time_format, such as \"%d/%m/%Y %H:%M\"";
        }

        return (kind ??= found) == found ? null : $"is {found}, but the first time is {kind}; write them all alike";
    }
}
