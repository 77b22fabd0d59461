using System.Globalization;

namespace Wpmec.Sim.Input;

/// <summary>Reads times by strftime codes, the same in every locale. Names of months and days are English.</summary>
internal sealed class TimeFormat
{
    private const string NumberCodes = "YymdjHIMS";
    private const string OtherCodes = "fbapzZs";

    private readonly List<(char Letter, bool IsCode)> parts = [];

    /// <exception cref="InputException">The format is not one.</exception>
    public TimeFormat(string format)
    {
        Text = format;
        for (var k = 0; k < format.Length; k++)
        {
            if (format[k] != '%')
            {
                parts.Add((format[k], false));
                continue;
            }

            k += format.AsSpan(k).StartsWith("%-") || format.AsSpan(k).StartsWith("%:") ? 2 : 1;
            parts.AddRange(
                format.ElementAtOrDefault(k) switch
                {
                    '%' => [('%', false)],
                    'F' => new TimeFormat("%Y-%m-%d").parts,
                    'T' => new TimeFormat("%H:%M:%S").parts,
                    'R' => new TimeFormat("%H:%M").parts,
                    'D' => new TimeFormat("%m/%d/%y").parts,
                    'e' => [('d', true)],
                    'B' or 'h' => [('b', true)],
                    'A' => [('a', true)],
                    var code when (NumberCodes + OtherCodes).Contains(code) => [(code, true)],
                    _ => throw Refusal(
                        $"has an unknown code; the codes are %{string.Join(" %", (NumberCodes + OtherCodes + "BAeFTRD").ToCharArray())}"
                    ),
                }
            );
        }

        var codes = parts.Where(part => part.IsCode).Select(part => part.Letter).ToList();
        if (codes.Count == 0 || codes.Distinct().Count() < codes.Count || Has('I') != Has('p'))
        {
            throw Refusal(
                "needs strftime codes, each once, and %I together with %p, as in \"%Y-%m-%d %H:%M:%S\"; %m is the month and %M the minute"
            );
        }

        InputException Refusal(string problem) => new($"time_format: {Errors.Quote(format)} {problem}") { Option = "time_format" };
    }

    public string Text { get; }

    /// <summary>EnergyPlus writes the end of an hour so.</summary>
    public bool AllowsMinute60 { get; init; }

    public bool IsLocal => !Has('z') && !Has('Z') && !Has('s');

    /// <summary>The time after which the format starts again; null if it has a year, or if that time varies as a month's does.</summary>
    public decimal? PeriodSeconds =>
        Has('Y') || Has('y') || Has('s') ? null
        : Has('m') || Has('b') || Has('j') ? 365 * 86_400
        : Has('d') ? null
        : Has('a') ? 7 * 86_400
        : Has('H') || Has('I') ? 86_400
        : Has('M') ? 3_600
        : 60;

    private bool HasDate => "Yysmbjd".Any(Has);

    /// <summary>Seconds since the year 1, in UTC if there is a zone, or null if the text does not match.</summary>
    public decimal? Read(ReadOnlySpan<char> text) => Read(text, out _);

    /// <summary>The same, with the day as in <see cref="Stamp.Day"/>.</summary>
    public decimal? Read(ReadOnlySpan<char> text, out int day)
    {
        day = -1;

        // By code letter. What the format leaves out is as on 1 January 1900, like Python's.
        Span<int> field = stackalloc int[128];
        (field['Y'], field['m'], field['d'], field['j']) = (1900, 1, 1, 1);
        var extra = 0m;
        for (var k = 0; k < parts.Count; k++)
        {
            var (letter, isCode) = parts[k];
            var isRead = (isCode ? letter : '\0') switch
            {
                // Python leaves out a fraction of zero.
                '\0' when letter is '.' or ',' && IsCode(k + 1, "f") && !text.StartsWith(letter) => ++k > 0,
                '\0' when letter == ' ' => (text = text.TrimStart()).Length >= 0,
                '\0' => Skip(ref text, [letter]),
                'f' => ReadFraction(ref text, ref extra),
                'b' => ReadName(ref text, DateTimeFormatInfo.InvariantInfo.MonthNames, out field['m']),
                'a' => ReadName(ref text, DateTimeFormatInfo.InvariantInfo.DayNames, out field['a']),
                'p' => ReadName(ref text, ["AM", "PM"], out field['p']),
                'Z' => ReadName(ref text, ["UTC", "GMT", "Z"], out _),
                'z' => ReadZone(ref text, ref extra),
                's' => ReadUnixSeconds(ref text, ref extra, out field['Y']),
                _ => ReadDigits(
                    ref text,
                    letter is 'Y' ? 4
                        : letter is 'j' ? 3
                        : 2,
                    isFull: letter is 'Y' or 'y' || IsCode(k - 1, NumberCodes) || IsCode(k + 1, NumberCodes),
                    out field[letter]
                ),
            };
            if (!isRead)
            {
                return null;
            }

            if (isCode && letter is 'S' or 's' && text is ['.' or ',', ..] && parts.ElementAtOrDefault(k + 1).Letter != text[0])
            {
                text = text[1..];
                ReadFraction(ref text, ref extra);
            }
        }

        return text.IsEmpty ? Combine(field, extra, out day) : null;
    }

    private static bool Skip(ref ReadOnlySpan<char> text, scoped ReadOnlySpan<char> word)
    {
        var matches = text.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        text = matches ? text[word.Length..] : text;
        return matches;
    }

    private static int CountDigits(ReadOnlySpan<char> text) =>
        text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var count ? count : text.Length;

    /// <summary>Fields that touch must have all their digits, or 10203 could be 1:02:03 or 10:20:03.</summary>
    private static bool ReadDigits(ref ReadOnlySpan<char> text, int width, bool isFull, out int value)
    {
        var count = Math.Min(CountDigits(text), width);
        var isRead = int.TryParse(text[..count], NumberStyles.None, CultureInfo.InvariantCulture, out value) && (count == width || !isFull);
        text = text[count..];
        return isRead;
    }

    private static bool ReadFraction(ref ReadOnlySpan<char> text, ref decimal seconds)
    {
        var count = CountDigits(text);
        seconds += decimal.Parse($"0.{text[..Math.Min(count, 15)]}", CultureInfo.InvariantCulture);
        text = text[count..];
        return count > 0;
    }

    private static bool ReadUnixSeconds(ref ReadOnlySpan<char> text, ref decimal seconds, out int year)
    {
        var count = Math.Min(CountDigits(text), 11);
        (seconds, year) = (seconds + (count > 0 ? long.Parse(text[..count], CultureInfo.InvariantCulture) : 0), 1970);
        text = text[count..];
        return count > 0;
    }

    /// <summary>A name in full or by its first three letters; they count from 1.</summary>
    private static bool ReadName(ref ReadOnlySpan<char> text, string[] names, out int number)
    {
        for (number = 1; number <= names.Length; number++)
        {
            if (names[number - 1] is [_, ..] name && (Skip(ref text, name) || Skip(ref text, name.AsSpan(0, Math.Min(3, name.Length)))))
            {
                return true;
            }
        }

        return false;
    }

    private static bool ReadZone(ref ReadOnlySpan<char> text, ref decimal seconds)
    {
        var sign =
            Skip(ref text, "+") ? 1
            : Skip(ref text, "-") ? -1
            : 0;
        if (sign == 0 || !ReadDigits(ref text, 2, isFull: true, out var hours))
        {
            return sign == 0 && Skip(ref text, "Z");
        }

        var minutes = 0;
        var isRead = !(Skip(ref text, ":") || CountDigits(text) > 0) || ReadDigits(ref text, 2, isFull: true, out minutes);
        seconds -= sign * (hours * 3600 + minutes * 60);
        return isRead && hours < 24 && minutes < 60;
    }

    private decimal? Combine(ReadOnlySpan<int> field, decimal extra, out int day)
    {
        var year = Has('y') ? field['y'] + (field['y'] < 69 ? 2000 : 1900) : field['Y'];
        var hour =
            !Has('I') ? field['H']
            : field['I'] is >= 1 and <= 12 ? field['I'] % 12 + 12 * (field['p'] - 1)
            : 99;

        // Weather files end a day at 24:00.
        var isFullHour = AllowsMinute60 && field['M'] == 60 && field['S'] == 0;
        var seconds = hour * 3600 + field['M'] * 60 + field['S'];
        var isValid =
            year >= 1
            && field['m'] is >= 1 and <= 12
            && field['d'] >= 1
            && field['d'] <= DateTime.DaysInMonth(year, field['m'])
            && field['j'] >= 1
            && field['j'] <= (DateTime.IsLeapYear(year) ? 366 : 365)
            && (field['M'] < 60 || isFullHour)
            && field['S'] <= 60
            && seconds <= 86_400 + (isFullHour ? 3600 : 0);
        var later =
            Has('d') ? 0
            : Has('a') && !HasDate ? field['a'] - 1
            : field['j'] - 1;
        day = isValid ? new DateOnly(year, field['m'], field['d']).DayNumber + later : -1;
        var total = day * 86_400m + seconds + extra;
        day = Has('s') && isValid ? (int)(total / 86_400) : day;
        return isValid ? total : null;
    }

    private bool Has(char code) => parts.Contains((code, true));

    private bool IsCode(int part, string codes) =>
        part >= 0 && part < parts.Count && parts[part].IsCode && codes.Contains(parts[part].Letter);
}
