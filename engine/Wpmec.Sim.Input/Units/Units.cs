using System.Globalization;
using System.Text.RegularExpressions;

namespace Wpmec.Sim.Input;

/// <summary>The units that a scenario may write. Letter case counts only where it changes the meaning: m and M, b and B.</summary>
internal static partial class Units
{
    public static string Symbol(Unit unit) => Describe(unit).Symbol;

    /// <summary>The value in the option's unit, or null if the written unit does not measure that.</summary>
    public static double? Convert(Quantity quantity, Unit unit)
    {
        var text = quantity.UnitText;
        return unit switch
        {
            Unit.Fraction when text == "%" => quantity.Scaled(-2),
            Unit.Gain when text.Is("dB") => FromDecibels(quantity.Number),
            Unit.Decibels when text.Is("dB") => quantity.Number,
            Unit.Seconds => Prefixed("num", "s", "sec", "secs", "second", "seconds")
                ?? Snapped(Prefixed("", "min") * 60)
                ?? Snapped(Prefixed("", "h") * 3600)
                ?? Snapped(Prefixed("", "d", "day", "days") * 86_400),
            Unit.Hertz => Prefixed("kMG", "Hz"),
            Unit.Metres => Prefixed("mck", "m"),
            Unit.MetresPerSecond => Prefixed("", "m/s") ?? Snapped(Prefixed("", "km/h") / 3.6),
            Unit.Bits when text is ['K' or 'k' or 'M' or 'G', 'i', .. var rest] => Convert(quantity with { UnitText = rest }, unit)
                is { } bits
            && rest is ['b' or 'B', ..]
                ? bits
                    * (
                        text[0] == 'G' ? 1 << 30
                        : text[0] == 'M' ? 1 << 20
                        : 1 << 10
                    )
                : null,
            Unit.Bits when text.EndsWith('B') => Prefixed("kMG", "B") * 8,
            Unit.Bits => Prefixed("kMG", "b", "bit", "bits") ?? Prefixed("kMG", "byte", "bytes") * 8,
            Unit.BitsPerSecond when text is [_, .., '/' or 'p', 's'] => Convert(quantity with { UnitText = text[..^2] }, Unit.Bits),
            Unit.Watts when text.Is("dBm") => FromDecibels(quantity.Number - 30),
            Unit.Watts when text.Is("dBW") => FromDecibels(quantity.Number),
            Unit.Watts => Prefixed("fpnumkM", "W"),
            Unit.PerWatt when text.TrimStart('1') is ['/', .. var below] => Power(below.Trim(), "numk", "W") is { } power
                ? quantity.Scaled(-power)
                : null,
            Unit.Joules => Prefixed("fpnumkM", "J") ?? Snapped(Prefixed("umk", "Wh") * 3600) ?? ChargeAtVoltage(quantity),
            _ => null,
        };

        double? Prefixed(string prefixes, params string[] symbols) =>
            Power(text, prefixes, symbols) is { } power ? quantity.Scaled(power) : null;
    }

    /// <summary>A density such as -174 dBm/Hz or 1 fW/MHz, or null if the written unit is not one.</summary>
    public static double? InWattsPerHertz(Quantity quantity) =>
        quantity.UnitText.Split('/', StringSplitOptions.TrimEntries) is [var power, var band]
            ? Convert(quantity with { UnitText = power }, Unit.Watts) / Convert(new Quantity("1", 0, band), Unit.Hertz)
            : null;

    public static bool IsKnown(string text) => Measured(text) != Unit.None;

    /// <summary>Days, binary prefixes and data rates, which stay text in a free-form option: scenarios have values such as 2d there.</summary>
    public static bool MayBeText(string text) =>
        text is ['d' or 'D', ..] && !text.StartsWith("db", StringComparison.OrdinalIgnoreCase)
        || text is ['K' or 'k' or 'M' or 'G', 'i', 'b' or 'B', ..]
        || Measured(text) == Unit.BitsPerSecond;

    /// <summary>Why a written unit does not suit an option.</summary>
    public static string Explain(string text, Unit wanted)
    {
        if (wanted == Unit.Joules && Power(text, "um", "Ah") is not null)
        {
            return $"{text} is a charge; add the voltage, as in 220 mAh at 3 V";
        }

        if (text is ['^' or '*' or ':' or '+', ..])
        {
            return "there is no arithmetic here; write a number such as 1e4, or in a sweep {from: …, to: …, step: …}";
        }

        var meant = Measured(text);
        var problem =
            meant == Unit.None
                ? $"{Errors.Quote(text)} is not a known unit (m and M, b and B differ)"
                : $"{Errors.Quote(text)} is for {Describe(meant).Kind}";
        return $"{problem}; give {Describe(wanted).Kind}, such as {Describe(wanted).Example}";
    }

    /// <summary>A value for reading, with a prefix that suits its size.</summary>
    public static string Display(double value, string symbol, string format = "G4")
    {
        var (scale, unit) = Prefix(Math.Abs(value), symbol);
        return $"{(value / scale).ToString(format, CultureInfo.InvariantCulture)} {unit}".TrimEnd().Replace('E', 'e');
    }

    /// <summary>The multiple of a unit in which a size comes out from 1 to 1000.</summary>
    public static (double Scale, string Unit) Prefix(double size, string symbol)
    {
        var (lowest, highest) = symbol switch
        {
            "J" or "W" => (-4, 1),
            "s" => (-3, 0),
            "Hz" or "b" => (0, 3),
            _ => (0, 0),
        };
        var step = size > 0 ? (int)Math.Clamp(Math.Floor(Math.Log10(size) / 3 + 1e-9), lowest, highest) : 0;
        return (new Quantity("1", 0, "").Scaled(3 * step), "pnµm kMG"[step + 4].ToString().Trim() + symbol);
    }

    private static Unit Measured(string text) =>
        Enum.GetValues<Unit>().FirstOrDefault(unit => Convert(new Quantity("1", 0, text), unit) is not null);

    private static (string Symbol, string Kind, string Example) Describe(Unit unit) =>
        unit switch
        {
            Unit.Fraction => ("", "a share", "0.5 or 50%"),
            Unit.Gain => ("", "a gain", "1e-3 or -30 dB"),
            Unit.Decibels => ("dB", "decibels", "4 dB"),
            Unit.Seconds => ("s", "a time", "10 ms"),
            Unit.Hertz => ("Hz", "a frequency", "100 kHz or 0.5 GHz"),
            Unit.Metres => ("m", "a length", "10 m"),
            Unit.MetresPerSecond => ("m/s", "a speed", "1 m/s"),
            Unit.Bits => ("b", "an amount of data", "2 kb or 1 kB"),
            Unit.BitsPerSecond => ("b/s", "a data rate", "1 Mb/s"),
            Unit.Watts => ("W", "a power", "100 mW or 20 dBm"),
            Unit.PerWatt => ("/W", "an inverse power", "1.014/mW"),
            Unit.Joules => ("J", "an energy", "2 mJ or 220 mAh at 3 V"),
            _ => ("", "a plain number", "1000"),
        };

    /// <summary>The power of ten of a symbol's prefix, or null if the text is not one of the symbols with one of the prefixes.</summary>
    private static int? Power(string text, string prefixes, params string[] symbols)
    {
        if (symbols.Any(symbol => text.Is(symbol)))
        {
            return 0;
        }

        if (text.Length < 2 || !symbols.Any(symbol => text[1..].Is(symbol)))
        {
            return null;
        }

        var prefix = text[0] switch
        {
            'µ' or 'μ' or 'U' => 'u',
            'K' => 'k',
            'g' => 'G',
            'N' => 'n',
            'C' => 'c',
            var other => other,
        };
        return !prefixes.Contains(prefix)
            ? null
            : prefix switch
            {
                'f' => -15,
                'p' => -12,
                'n' => -9,
                'u' => -6,
                'm' => -3,
                'c' => -2,
                'k' => 3,
                'M' => 6,
                _ => 9,
            };
    }

    /// <summary>A converted value that is a short decimal but for rounding becomes that, so that 1.1 h is the very same double as 3960 s.</summary>
    private static double? Snapped(double? value) =>
        value is { } number && Tidy(number) is var tidy && tidy == Rounded(number, "G12") ? tidy : value;

    private static double Rounded(double value, string format) =>
        double.Parse(value.ToString(format, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static double FromDecibels(double decibels) =>
        double.IsInteger(decibels / 10) && Math.Abs(decibels) < 9999
            ? new Quantity("1", 0, "").Scaled((int)(decibels / 10))
            : Math.Pow(10, decibels / 10);

    private static double? ChargeAtVoltage(Quantity quantity)
    {
        var match = ChargeThenVoltage().Match(quantity.UnitText);
        if (!match.Success || Power(match.Groups["charge"].Value, "um", "Ah") is not { } power)
        {
            return null;
        }

        var joules = quantity.Scaled(power) * 3600 * double.Parse(match.Groups["volts"].Value, CultureInfo.InvariantCulture);
        return Tidy(joules);
    }

    /// <summary>Drops the rounding error of a few operations on decimal numbers, so that 3 × 0.1 is 0.3.</summary>
    public static double Tidy(double value) => Rounded(value, "G15");

    [GeneratedRegex(@"^(?<charge>\w?[Aa][Hh]) *([Aa][Tt]|[@*x×·,])? *(?<volts>[0-9]+(\.[0-9]+)?) *[Vv]$", RegexOptions.ExplicitCapture)]
    private static partial Regex ChargeThenVoltage();
}
