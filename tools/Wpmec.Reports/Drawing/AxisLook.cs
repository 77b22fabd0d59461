namespace Wpmec.Reports;

/// <summary>What the user has chosen for one axis of a figure.</summary>
/// <param name="Key">That of its limits, for messages.</param>
/// <param name="Label">Replaces the quantity's name.</param>
/// <param name="Limits">Its two ends as they were written.</param>
internal sealed record AxisLook(string Key = "", string? Label = null, IReadOnlyList<string>? Limits = null)
{
    /// <summary>Limits that do not suit the axis are left out, and <paramref name="warn"/> is told why.</summary>
    public Dimension Apply(Dimension dimension, Action<string> warn)
    {
        dimension = dimension with { Title = Label ?? dimension.Title };
        if (Limits is not [var low, var high])
        {
            return dimension;
        }

        var (from, to) = (Read(low, dimension.Unit), Read(high, dimension.Unit));
        var problem =
            dimension.Categories is not null ? "that axis has names instead of numbers"
            : from is double.NaN || to is double.NaN
                ? $"that axis takes {(dimension.Unit.Length > 0 ? $"values in {dimension.Unit}" : "plain numbers")}"
            : from >= to ? "the first must be below the second"
            : dimension.IsLog == true && (from <= 0 || to <= 0) ? "a logarithmic axis needs positive ones"
            : null;
        if (problem is not null)
        {
            warn($"{Key} are ignored, because {problem}.");
            return dimension;
        }

        return dimension with
        {
            Limits = (from, to),
            IsLog = from <= 0 || to <= 0 ? false : dimension.IsLog,
        };
    }

    /// <summary>Null for an end that is left to the data, and NaN for one in another unit.</summary>
    private static double? Read(string text, string symbol)
    {
        if (Quantity.TryRead(text) is not { } amount)
        {
            return null;
        }

        var value = (symbol, amount.UnitText) switch
        {
            var (_, written) when written.Length == 0 || written == symbol => amount.Number,
            ("b/s", [_, .., '/' or 'p', 's']) => (amount with { UnitText = amount.UnitText[..^2] }).TryIn(Unit.Bits),
            ("", _) => amount.TryIn(Unit.Fraction),
            _ => amount.TryIn(Enum.GetValues<Unit>().FirstOrDefault(unit => Units.Symbol(unit) == symbol)),
        };
        return value is { } number && double.IsFinite(number) ? number : double.NaN;
    }
}
