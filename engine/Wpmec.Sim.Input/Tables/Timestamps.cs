using System.Globalization;

namespace Wpmec.Sim.Input;

/// <summary>Reads the times of one log, in decimal seconds so that a request on a slot's boundary is binned exactly.</summary>
internal sealed class Timestamps(double numberUnitSeconds)
{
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

    private string? kind;

    /// <summary>Returns what is wrong with the text, or null.</summary>
    public string? Read(ReadOnlySpan<char> text, out decimal seconds)
    {
        var plain = text.ToString().Replace(',', '.');
        string found;
        if (decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out seconds) && Math.Abs(seconds) < 1e19m)
        {
            (seconds, found) = (seconds * (decimal)numberUnitSeconds, "a number");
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
            return "is not a time; write seconds, or an ISO date such as 2024-01-31T12:00:00.250Z";
        }

        return (kind ??= found) == found ? null : $"is {found}, but the first time is {kind}; write them all alike";
    }

    private static string WithoutNanoseconds(string date)
    {
        var fraction = date.IndexOf('.') + 1;
        var digits = fraction == 0 ? 0 : date.Skip(fraction).TakeWhile(char.IsAsciiDigit).Count();
        return digits > 7 ? date.Remove(fraction + 7, digits - 7) : date;
    }
}
