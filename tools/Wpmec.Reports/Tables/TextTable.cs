using System.Globalization;

namespace Wpmec.Reports;

/// <summary>A cell as it is read, with the number that it is sorted by.</summary>
internal readonly record struct TextCell(string Text, double? Order = null);

/// <summary>A column. All its numbers are in the one unit that its heading names.</summary>
internal sealed record TextColumn(string Title, string Unit, IReadOnlyList<TextCell> Cells)
{
    public bool IsNumeric => Cells.Any(cell => cell.Order is not null);

    /// <summary>The scenario's key, which heads it in a terminal, where it is what one types.</summary>
    public string? Key { get; init; }

    public static TextColumn OfTexts(string title, IEnumerable<string> texts) =>
        new(title, "", [.. texts.Select(text => new TextCell(text))]);

    /// <summary>Numbers that were chosen or counted, with all their digits.</summary>
    public static TextColumn OfExact(string title, string symbol, IEnumerable<double?> numbers)
    {
        var values = numbers.ToList();
        var (divisor, unit) = Amounts.Prefix(Typical(values), symbol);
        return new TextColumn(
            title,
            unit,
            values.ConvertAll(value => new TextCell(
                value is { } number ? Amounts.Digits(number / divisor, number < 1e7 ? 10 : 15) : "-",
                value
            ))
        );
    }

    public static TextColumn OfNumbers(string title, string symbol, IEnumerable<double?> numbers, TextColumn? like = null) =>
        Of(title, symbol, numbers.Select(number => new Estimate(number, null, null, null)), like);

    public static TextColumn OfPercentages(string title, IEnumerable<double?> shares, string format = "0") =>
        new(
            title,
            "%",
            [.. shares.Select(share => new TextCell((100 * share)?.ToString(format, CultureInfo.InvariantCulture) ?? "-", share))]
        );

    /// <summary>
    /// Means with half their intervals, to about four digits, in a unit that suits them or the column that they are read beside.
    /// A mean over only some of its <paramref name="samples"/> says over how many.
    /// </summary>
    public static TextColumn Of(
        string title,
        string symbol,
        IEnumerable<Estimate> estimates,
        TextColumn? like = null,
        string samples = "runs"
    )
    {
        var values = estimates.ToList();
        var (divisor, unit) = Amounts.Prefix(Typical(like?.Cells.Select(cell => cell.Order) ?? values.Select(value => value.Mean)), symbol);
        return new TextColumn(
            title,
            unit,
            values.ConvertAll(value => new TextCell(
                value.Mean is { } mean
                    ? Show(mean / divisor, (value.High - mean) / divisor)
                        + (value.IsPartial ? $" ({value.Count} of {value.Total} {samples})" : "")
                    : "-",
                value.Mean
            ))
        );
    }

    /// <summary>A low value, so that the few huge ones of unstable runs do not push the rest behind the decimal point.</summary>
    private static double Typical(IEnumerable<double?> values) =>
        values.OfType<double>().Select(Math.Abs).Where(size => size > 0).Order().ToList() is [_, ..] sizes
            ? sizes[(sizes.Count - 1) / 3]
            : 0;

    private static string Show(double mean, double? half)
    {
        var size = Math.Max(Math.Abs(mean), half ?? 0);
        var format =
            size == 0 ? "F0"
            : size is >= 1e-4 and < 1e7 ? $"F{Math.Max(0, (size < 0.01 ? 2 : 3) - (int)Math.Floor(Math.Log10(size)))}"
            : "0.00e0";
        return mean.ToString(format, CultureInfo.InvariantCulture)
            + (half is { } width && size > 0 ? " ± " + width.ToString(format, CultureInfo.InvariantCulture) : "");
    }
}

/// <summary>A table for reading, which the terminal, the page and LaTeX each set in their own way.</summary>
/// <param name="Name">For its file.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Columns">Equally long.</param>
/// <param name="Note">How to read it, and what it leaves out.</param>
internal sealed record TextTable(string Name, string Title, IReadOnlyList<TextColumn> Columns, string Note)
{
    public const int MostRows = 200;

    public int RowCount => Columns[0].Cells.Count;

    /// <summary>The files that hold all of its numbers.</summary>
    public IReadOnlyList<string> Sources { get; init; } = [];

    /// <summary>The header, then the rows.</summary>
    public List<string[]> ForTerminal() =>
        [
            [.. Columns.Select(column => (column.Key ?? column.Title) + (column.Unit.Length > 0 ? $" ({column.Unit})" : ""))],
            .. Enumerable.Range(0, RowCount).Select(row => Columns.Select(column => column.Cells[row].Text).ToArray()),
        ];

    public static string? Cut(int rows, string what, string file) =>
        rows > MostRows ? $"These are the first {MostRows} of {rows} {what}; {file} has all." : null;
}
