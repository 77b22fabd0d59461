using System.Globalization;
using System.Text.RegularExpressions;

namespace Wpmec.Sim.Input;

/// <summary>A number as it was written, with the text of its unit. The one place where scenario numbers are read.</summary>
internal readonly partial record struct Quantity(string Digits, int Exponent, string UnitText)
{
    private const int LongestText = 200;

    public double Number => Scaled(0);

    /// <exception cref="FormatException">With a message for the user.</exception>
    public static Quantity Read(string text)
    {
        var plain = string.Concat(
                text.Take(LongestText + 1)
                    .Select(letter =>
                        char.IsWhiteSpace(letter) ? ' '
                        : letter is '−' or '–' ? '-'
                        : letter
                    )
            )
            .Trim();
        var match = NumberThenUnit().Match(plain);
        if (!match.Success || plain.Length > LongestText)
        {
            var isSpecial = plain.TrimStart('.', '-', '+').ToLowerInvariant() is "nan" or "inf" or "infinity" or "unlimited";
            throw new FormatException(
                isSpecial ? $"{Errors.Quote(text)} is not allowed here; give a finite number"
                : Units.IsKnown(plain) ? $"{Errors.Quote(text)} is not a number; put one before the unit, as in 1 {plain}"
                : $"{Errors.Quote(text)} is not a number; write one like 1.5, 3e-7 or 10_000"
            );
        }

        var unitText = match.Groups["unit"].Value.Trim();
        if (
            unitText is [',' or '.' or '\'' or '’', >= '0' and <= '9', ..]
            || (unitText is [>= '0' and <= '9', ..] && !unitText.StartsWith("1/", StringComparison.Ordinal))
        )
        {
            throw new FormatException(
                $"{Errors.Quote(text)} is ambiguous; write decimals with a point (1.5) and thousands with nothing or an underscore (10_000)"
            );
        }

        var exponent = match.Groups["exponent"] is { Success: true } group
            ? (int)Math.Clamp(double.Parse(group.Value, CultureInfo.InvariantCulture), -9999, 9999)
            : 0;
        return new Quantity(match.Groups["digits"].Value.Replace("_", ""), exponent, unitText);
    }

    public static Quantity? TryRead(string text)
    {
        try
        {
            return text is [(>= '0' and <= '9') or '-' or '+' or '.', ..] ? Read(text) : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    /// <summary>A number in its shortest form that reads back exactly.</summary>
    public static string Format(double value)
    {
        var text = value.ToString("R", CultureInfo.InvariantCulture);
        return text.IndexOf('E') is > 0 and var at ? $"{text[..at]}e{text[(at + 1)..].Replace("+", "").Replace("-0", "-")}" : text;
    }

    /// <summary>The share that a cell's digits before a % sign stand for, rounded once; null if they are no number.</summary>
    public static double? FromPercent(ReadOnlySpan<char> digits) =>
        TryRead(digits.ToString().Replace(',', '.').Replace('−', '-')) is { UnitText: "" } percent ? percent.Scaled(-2) : null;

    private static string Invariant(int value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>The number times a power of ten, rounded once, so that 10 ms is the very same double as 0.01.</summary>
    public double Scaled(int powerOfTen) =>
        double.Parse($"{Digits}e{Invariant(Exponent + powerOfTen)}", CultureInfo.InvariantCulture) + 0.0;

    /// <summary>The value in the option's unit.</summary>
    /// <exception cref="FormatException">With a message for the user.</exception>
    public double In(Unit unit)
    {
        var value = TryIn(unit) ?? throw new FormatException(Units.Explain(UnitText, unit));
        var hasVanished = value == 0 && Digits.Any(digit => digit is >= '1' and <= '9');
        return double.IsFinite(value) && !hasVanished
            ? value
            : throw new FormatException("the number is beyond double precision; give one from 1e-308 to 1e308");
    }

    public double? TryIn(Unit unit) => UnitText.Length == 0 ? Number : Units.Convert(this, unit);

    /// <exception cref="FormatException">With a message for the user.</exception>
    public long Whole(Unit unit)
    {
        // Going through a double would change a long seed.
        if (
            UnitText.Length == 0
            && Exponent == 0
            && long.TryParse(Digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var exact)
        )
        {
            return exact;
        }

        var value = In(unit);
        return !double.IsInteger(value) ? throw new FormatException($"{Format(value)} is not a whole number")
            : Math.Abs(value) < 9e18 ? (long)value
            : throw new FormatException($"{Format(value)} is too large");
    }

    [GeneratedRegex(
        @"^(?<digits>[+-]?([0-9]+(_[0-9]+)*(\.[0-9]*)?|\.[0-9]+))([eE](?<exponent>[+-]?[0-9]+))?(?<unit>.*)$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex NumberThenUnit();
}
