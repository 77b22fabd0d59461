using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;

namespace Wpmec.Sim.Input;

/// <summary>One time, in decimal seconds so that a row on a slot's boundary is binned exactly.</summary>
/// <param name="Seconds">Of a date, since the year 1.</param>
/// <param name="Day">The number of the day that is written, whatever its clock and zone add; -1 for a plain number.</param>
/// <param name="Duration">Of an interval.</param>
internal readonly record struct Stamp(decimal Seconds, int Day = -1, decimal Duration = 0);

/// <summary>Turns the text of a time into seconds: a number, an ISO date or interval, a clock, or what a format says.</summary>
/// <param name="format">Null if the text has to speak for itself.</param>
/// <param name="unitSeconds">What 1 means in a number, if that is known.</param>
/// <param name="isJoined">Whether the text comes from several columns.</param>
internal sealed partial class TimeReader(TimeFormat? format, double? unitSeconds, bool isJoined)
{
    public const int DaySeconds = 86_400;

    private const string ANumber = "a number";
    private const string AClock = "a time of day";
    private const string ALocalDate = "a date without a time zone";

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
        "yyyy/MM/dd H:mm",
        "yyyy/MM/dd",
    ];

    // The dates that Excel's two calendars, and Python, give to a bare time of day.
    private static readonly int[] NoDays = [DayOf(1899, 12, 31), DayOf(1904, 1, 1), DayOf(1900, 1, 1)];

    private string? kind;

    // The midnight of a clock without a date; null once a time lies outside its day.
    private decimal? midnight;

    public bool HasNumbers => kind == ANumber;

    /// <summary>Whether the times are a wall clock's, which may be put back when summer time ends.</summary>
    public bool IsLocal => format?.IsLocal ?? kind is ALocalDate or AClock;

    /// <summary>The time after which the clock starts again, or null.</summary>
    public decimal? PeriodSeconds =>
        format is not null ? format.PeriodSeconds
        : midnight is null ? null
        : DaySeconds;

    /// <summary>From 2000 to 2050, as a spreadsheet or MATLAB counts days.</summary>
    public static bool IsDayNumber(decimal number) => number is (>= 36_526 and < 54_789) or (>= 730_486 and < 748_749);

    /// <summary>Returns what is wrong with the text, or null.</summary>
    public string? Read(string text, out Stamp stamp)
    {
        var read = Interval(text) ?? Instant(text);
        stamp = read?.Stamp ?? default;
        if (kind is null && (read?.Kind == AClock || NoDays.Contains(stamp.Day)))
        {
            midnight = (decimal)Math.Max(0, stamp.Day) * DaySeconds;
        }

        midnight = stamp.Seconds - midnight is >= 0 and <= DaySeconds ? midnight : null;
        return read?.Kind is { } found
                ? ((kind ??= found) == found ? null : $"is {found}, but the first time is {kind}; write them all alike")
            : format is not null ? $"is not a time in the time_format {Errors.Quote(format.Text)}"
            : isJoined
                ? "is not a time; give the time_format of the cells joined by spaces, such as \"%d/%m/%Y %H:%M\", "
                    + "or the time_unit of a number that follows a date"
            : "is not a time; write seconds or an ISO date such as 2024-01-31T12:00:00.250Z, or give its time_format, such as \"%d/%m/%Y %H:%M\"";
    }

    [GeneratedRegex("(?<=[T ])24(?=:00(?!:)|:00:00(?!\\.0*[1-9]))")]
    private static partial Regex EndOfDay();

    [GeneratedRegex("^([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:\\.[0-9]{1,15})?))?$")]
    private static partial Regex Clock();

    /// <summary>Months and years are left out, as their lengths vary.</summary>
    [GeneratedRegex("^P(?=.)([0-9]{1,5}D)?(T(?=.)([0-9]{1,6}H)?([0-9]{1,8}M)?([0-9]{1,9}(\\.[0-9]{1,7})?S)?)?$")]
    private static partial Regex IsoDuration();

    private static int DayOf(int year, int month, int day) => new DateOnly(year, month, day).DayNumber;

    private static decimal? Number(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && Math.Abs(number) < 1e19m
            ? number
            : null;

    private static decimal SecondsOf(string duration) => (decimal)XmlConvert.ToTimeSpan(duration).Ticks / TimeSpan.TicksPerSecond;

    private static string WithoutNanoseconds(string date)
    {
        var fraction = date.IndexOf('.') + 1;
        var digits = fraction == 0 ? 0 : date.Skip(fraction).TakeWhile(char.IsAsciiDigit).Count();
        return digits > 7 ? date.Remove(fraction + 7, digits - 7) : date;
    }

    private static (Stamp Stamp, string Kind)? IsoDate(string text)
    {
        var early = text.Contains("24:00", StringComparison.Ordinal) ? EndOfDay().Replace(text, "00") : text;
        if (
            !DateTime.TryParseExact(
                WithoutNanoseconds(early),
                Formats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AdjustToUniversal,
                out var date
            )
        )
        {
            return null;
        }

        var gap = char.IsAsciiDigit(text[4]) ? 0 : 1;
        int Field(int start, int length) => int.Parse(text.AsSpan(start, length), CultureInfo.InvariantCulture);
        var day = DayOf(Field(0, 4), Field(4 + gap, 2), Field(6 + 2 * gap, 2));
        return (
            new Stamp((decimal)date.Ticks / TimeSpan.TicksPerSecond + (early == text ? 0 : DaySeconds), day),
            date.Kind == DateTimeKind.Utc ? "a date with a time zone" : ALocalDate
        );
    }

    /// <summary>Alone, 12:30 could as well be minutes and seconds.</summary>
    private static decimal? ClockSeconds(string text, bool needsSeconds) =>
        Clock().Match(text) is { Success: true, Groups: var fields } && (fields[3].Success || !needsSeconds)
            ? Number(fields[1].Value) * 3600 + Number(fields[2].Value) * 60 + (Number(fields[3].Value) ?? 0)
            : null;

    /// <summary>Two dates around the middle slash, of which one may be a duration.</summary>
    private (Stamp Stamp, string Kind)? Interval(string text)
    {
        if (text.Length < 12 || text.AsSpan().Count('/') % 2 == 0)
        {
            return null;
        }

        var pieces = text.Split('/');
        var (first, last) = (string.Join('/', pieces[..(pieces.Length / 2)]), string.Join('/', pieces[(pieces.Length / 2)..]));
        return (Instant(first), Instant(last)) switch
        {
            ({ Stamp.Day: >= 0 } from, { } to) when from.Kind == to.Kind && from.Stamp.Seconds <= to.Stamp.Seconds => (
                from.Stamp with
                {
                    Duration = to.Stamp.Seconds - from.Stamp.Seconds,
                },
                from.Kind
            ),
            ({ Stamp.Day: >= 0 } from, null) when IsoDuration().IsMatch(last) => (
                from.Stamp with
                {
                    Duration = SecondsOf(last),
                },
                from.Kind
            ),
            (null, { Stamp.Day: >= 0 } to) when IsoDuration().IsMatch(first) => (
                new Stamp(to.Stamp.Seconds - SecondsOf(first), to.Stamp.Day, SecondsOf(first)),
                to.Kind
            ),
            _ => null,
        };
    }

    private (Stamp Stamp, string Kind)? Instant(string text)
    {
        if (format is not null)
        {
            return format.Read(text.AsSpan().Trim(), out var day) is { } seconds ? (new Stamp(seconds, day), "a date") : null;
        }

        var plain = text.Replace(',', '.');
        if (Number(plain) is { } number)
        {
            // A day number stands for whole milliseconds, and fewer days for microseconds, which 15 digits miss by a little either way.
            var exact = number * (decimal)(unitSeconds ?? 1);
            return (new Stamp(unitSeconds == DaySeconds ? Math.Round(exact, IsDayNumber(number) ? 3 : 6) : exact), ANumber);
        }

        if (plain.IndexOf(':') is > 0 and < 7 && ClockSeconds(plain, needsSeconds: true) is { } clock)
        {
            return kind == ALocalDate && midnight is { } day ? (new Stamp(day + clock), kind) : (new Stamp(clock), AClock);
        }

        return IsoDate(plain) ?? (isJoined ? DateAndClock(plain) : null);
    }

    /// <summary>A date's column, and one with the time since its midnight.</summary>
    private (Stamp Stamp, string Kind)? DateAndClock(string text)
    {
        for (var cut = text.LastIndexOf(' '); cut > 0; cut = text.LastIndexOf(' ', cut - 1))
        {
            if (SinceMidnight(text[(cut + 1)..]) is { } clock && IsoDate(text[..cut]) is { } date)
            {
                return (date.Stamp with { Seconds = date.Stamp.Seconds + clock }, date.Kind);
            }
        }

        return null;
    }

    /// <summary>A clock, a number, or a workbook's time of day, in which 24:00 is the next date.</summary>
    private decimal? SinceMidnight(string text) =>
        ClockSeconds(text, needsSeconds: false)
        ?? Number(text) * (decimal?)unitSeconds
        ?? NoDays[..2]
            .Select(day => IsoDate(text)?.Stamp.Seconds - (decimal)day * DaySeconds)
            .FirstOrDefault(clock => clock is >= 0 and <= DaySeconds);
}
