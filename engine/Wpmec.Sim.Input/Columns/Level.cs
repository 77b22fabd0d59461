namespace Wpmec.Sim.Input;

/// <summary>The unit of a column of gains or powers.</summary>
/// <param name="IsPower">Whether its values become watts, and not gains.</param>
/// <param name="Factor">What 1 means on a linear scale; on one of decibels, -1 if the numbers lack their minus sign.</param>
/// <param name="DecibelsOfOne">On a scale of decibels, the number that means a gain of 1 or 1 W.</param>
internal readonly record struct Level(bool IsPower, double Factor = 1, double? DecibelsOfOne = null)
{
    /// <summary>The unit that is given, or else the one that ends the column's name, or else plain gains.</summary>
    public static Level OfGains(string? given, string column) =>
        given is null ? Named(ColumnNames.LastWord(column)) ?? new Level(IsPower: false)
        : given.Trim().Is("linear") || given.Trim() == "1" ? new Level(IsPower: false)
        : Parse(given)
            ?? throw new InputException($"gain_unit: {Errors.Quote(given)} is none of linear, dB, dBm, -dB, -dBm and a power such as 1 mW")
            {
                Option = "gain_unit",
            };

    /// <summary>The unit that the option gives, or else the one that ends the column's name.</summary>
    public static Level OfPowers(string? given, string column, string key) =>
        (given is null ? Named(ColumnNames.LastWord(column)) : Parse(given)) is { IsPower: true } level
            ? level
            : throw new InputException($"say with {key} what 1 means in {Errors.Quote(column)}: a power, such as 1 mW") { Option = key };

    /// <summary>A gain, or watts.</summary>
    public double Linear(double number) => DecibelsOfOne is { } one ? Math.Pow(10, (number * Factor - one) / 10) : number * Factor;

    /// <summary>A name's letter case is not to be trusted, so MW is left to the user.</summary>
    private static Level? Named(string word) => word is ['M', _] || word is [>= '0' and <= '9', ..] ? null : Parse(word);

    private static Level? Parse(string written) =>
        written.Trim().ToLowerInvariant() switch
        {
            "db" or "1 db" => new Level(IsPower: false, DecibelsOfOne: 0),
            "dbm" or "1 dbm" => new Level(IsPower: true, DecibelsOfOne: 30),
            "dbw" or "1 dbw" => new Level(IsPower: true, DecibelsOfOne: 0),
            ['-' or '−', .. var rest] => Parse(rest) is { DecibelsOfOne: not null, Factor: 1 } level ? level with { Factor = -1 } : null,
            _ => (Quantity.TryRead(written.Trim()) ?? new Quantity("1", 0, written.Trim())) is { UnitText: [.., 'W' or 'w'] } quantity
            && quantity.TryIn(Unit.Watts) is > 0 and < double.PositiveInfinity and var watts
                ? new Level(IsPower: true, watts)
                : null,
        };
}
