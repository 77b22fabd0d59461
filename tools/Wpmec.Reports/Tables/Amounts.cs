using System.Globalization;

namespace Wpmec.Reports;

/// <summary>Numbers with units, for reading.</summary>
internal static class Amounts
{
    /// <summary>The multiple of a unit in which a size comes out from 1 to 1000. Bits are spelt out, lest they be read as bytes.</summary>
    public static (double Divisor, string Unit) Prefix(double size, string symbol)
    {
        var isData = symbol is "b" or "b/s";
        var (divisor, unit) = Units.Prefix(size, isData ? "b" : symbol);
        return (divisor, isData ? $"{unit}it{symbol[1..]}" : unit);
    }

    public static string Show(double value, string symbol, int digits = 4)
    {
        var (divisor, unit) = Prefix(Math.Abs(value), symbol);
        return WithUnit(Digits(value / divisor, digits), unit);
    }

    public static string WithUnit(string number, string unit) => unit is "" or "%" ? number + unit : $"{number} {unit}";

    /// <summary>So many significant digits, with an exponent only for the very large and small.</summary>
    public static string Digits(double value, int digits) =>
        Math.Abs(value) is 0 or (>= 1e-4 and < 1e7)
            ? Quantity.Format(double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0)
            : value.ToString($"0.{new string('#', digits - 1)}e0", CultureInfo.InvariantCulture);
}
