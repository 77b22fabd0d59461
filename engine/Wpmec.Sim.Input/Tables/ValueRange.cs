using System.Globalization;

namespace Wpmec.Sim.Input;

/// <summary>The lowest and highest of some numbers.</summary>
internal readonly record struct ValueRange(double Lowest, double Highest)
{
    public static readonly ValueRange Empty = new(double.PositiveInfinity, double.NegativeInfinity);

    public bool IsEmpty => Lowest > Highest;

    public static string Show(double value) => value.ToString("G7", CultureInfo.InvariantCulture).Replace('E', 'e');

    public ValueRange With(double value) => new(value < Lowest ? value : Lowest, value > Highest ? value : Highest);

    public override string ToString() =>
        IsEmpty ? "no values"
        : Lowest == Highest ? Show(Lowest)
        : $"{Show(Lowest)} to {Show(Highest)}";
}
