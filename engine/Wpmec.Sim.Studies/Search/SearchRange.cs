using System.Globalization;

namespace Wpmec.Sim.Studies;

/// <summary>The values that a search may try for a key: in SI units or, if its ends were written so, in % or decibels.</summary>
internal sealed record SearchRange(string Key, double From, double To)
{
    private const double LogarithmicSpan = 10;

    // A bracket around zero is never narrow beside its value, so it is held to this share of the range instead.
    private const double LeastMagnitude = 0.01;

    public string Unit { get; init; } = "";

    /// <summary>Whether <see cref="Unit"/> is % or decibels, which a scenario must spell out.</summary>
    public bool IsAsWritten { get; init; }

    public bool IsWhole { get; init; }

    private bool IsDecibels => Unit.StartsWith("dB", StringComparison.Ordinal);

    private bool IsLogarithmic => From > 0 && To >= LogarithmicSpan * From && !IsDecibels;

    /// <summary>Splits KEY=FROM..TO.</summary>
    /// <exception cref="InputException">It has another form.</exception>
    public static (string Key, string[] Ends) Split(string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [[_, ..] key, var range]
        && range.Split("..", StringSplitOptions.TrimEntries) is [_, _] ends
        && !range.Contains("...", StringComparison.Ordinal)
        && Array.TrueForAll(ends, end => Quantity.TryRead(end) is not null && !end.AsSpan().ContainsAny(",[]{}"))
            ? (new KeyPath(key, Node.Nowhere).ToString(), ends)
            : throw new InputException(
                $"--vary takes KEY=FROM..TO with two numbers, as in arrivals.scale=0.1..2, not {Errors.Quote(text)}"
            );

    /// <param name="axis">A sweep over the two ends.</param>
    /// <param name="ends">Those as written.</param>
    /// <exception cref="InputException">They are no range.</exception>
    public static SearchRange Of(Axis axis, string[] ends)
    {
        if (axis.Numbers is not [var from, var to] || from >= to)
        {
            throw new InputException($"--vary {axis.Key}: give a key that takes a number, and the lower end first");
        }

        return new SearchRange(axis.Key, from, to)
        {
            Unit = axis.ShownUnit,
            IsAsWritten = axis.Written is not null,

            // A free-form parameter has no declared type, so it keeps the one that it was written with.
            IsWhole = axis.IsWhole ?? Array.TrueForAll(ends, end => long.TryParse(end, CultureInfo.InvariantCulture, out _)),
        };
    }

    /// <summary>A value as a scenario takes it.</summary>
    public string Write(double value) =>
        IsWhole ? value.ToString("F0", CultureInfo.InvariantCulture)
        : IsAsWritten ? $"{Quantity.Format(value)}{(IsDecibels ? " " : "")}{Unit}"
        : Quantity.Format(value) is var text && text.AsSpan().ContainsAny(".e") ? text
        : text + ".0";

    /// <summary>A value in % or dB as a plain ratio, and one in dBm or dBW in watts. A density stays one.</summary>
    public double AsRatioOrWatts(double value) =>
        Units.InWattsPerHertz(Quantity.Read(Write(value)))
        ?? Quantity
            .Read(Write(value))
            .In(
                Unit == "%" ? Sim.Unit.Fraction
                : Unit == "dB" ? Sim.Unit.Gain
                : Sim.Unit.Watts
            );

    /// <summary>A round number about a share of the way from one value to another; null if none lies between them.</summary>
    public double? Between(double start, double end, double share)
    {
        var exact = IsLogarithmic ? start * Math.Pow(end / start, share) : start + share * (end - start);
        var (low, high) = (Math.Min(start, end), Math.Max(start, end));
        var step = Math.Pow(10, Math.Floor(Math.Log10(Math.Min(exact - low, high - exact) / 5)));
        var value = Units.Tidy(Math.Round(exact / step) * step) + 0.0;
        value = IsWhole ? Math.Min(Math.Max(Math.Round(value), low + 1), high - 1) + 0.0 : value;
        return value > low && value < high ? value : null;
    }

    /// <summary>The distance between two values, on the scale on which the range is divided.</summary>
    public double Gap(double low, double high) => IsLogarithmic ? Math.Log(high / low) : high - low;

    public bool IsNarrow(double low, double high, double tolerance) =>
        high - low
        <= (
            IsDecibels ? 10 * Math.Log10(1 + tolerance)
            : low > 0 || high < 0 ? tolerance * Math.Min(Math.Abs(low), Math.Abs(high))
            : tolerance * LeastMagnitude * (To - From)
        );
}
