namespace Wpmec.Sim.Input;

/// <summary>The column or columns of a table's times, which it joins into one text for each row.</summary>
internal sealed class TimeColumns
{
    private const string CodesInOrder = "YmdHMS";

    private readonly Table table;
    private readonly int[] widths;
    private TimeReader? reader;

    public TimeColumns(Table table, TimeOptions options)
    {
        (this.table, Places) = (table, Array.ConvertAll(options.Times, time => table.Column(time.Name)));
        if (options is { TimeFormat: not null, TimeUnitSeconds: not null })
        {
            throw new InputException("time_unit is for numbers and time_format for dates; give one of them") { Option = "time_unit" };
        }

        var last = table.Title(Places[^1]);
        UnitSeconds = table.Sheet?.SecondsPerUnit(Places[^1], options.TimeUnitSeconds)
            ?? options.TimeUnitSeconds
            ?? ColumnNames.SecondsPerUnit(last)
            ?? (Places.Length > 1 && ColumnNames.TimeCode(last) == 'H' ? 3600 : null);
        reader = options.TimeFormat is { } format ? ReaderOf(format) : null;
        var words = options.TimeFormat?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        widths = [.. Places.Select((_, k) => words.Length == Places.Length && words[k] is "%H%M" or "%H%M%S" ? words[k].Length : 0)];
    }

    public int[] Places { get; }

    /// <summary>What 1 means in a number, if a key or the column's name says so.</summary>
    public double? UnitSeconds { get; }

    public string Title => string.Join(" and ", Places.Select(table.Title));

    /// <summary>Without a format, the first row shows whether several columns are the fields of a date.</summary>
    public TimeReader Reader => reader ??= ReaderOf(Places.Length > 1 && Array.TrueForAll(Places, IsField) ? FormatOfFields() : null);

    /// <summary>The current row's time.</summary>
    public Stamp Read(out string text)
    {
        text = Places.Length == 1 ? table.Text(Places[0]).ToString() : string.Join(' ', Places.Select(Cell));
        return Reader.Read(text, out var stamp) is not { } problem ? stamp
            : Places.Length == 1 ? throw table.CellError(Places[0], problem)
            : throw table.Error(Places[0], $"{Title}: {Errors.Quote(text)} {problem}");
    }

    private TimeReader ReaderOf(string? format) =>
        new(format is null ? null : new TimeFormat(format) { AllowsMinute60 = Places.Length > 1 }, UnitSeconds, Places.Length > 1);

    private bool IsField(int column) => !table.Text(column).TrimStart("0123456789.,").ContainsAny("-/:");

    /// <summary>A program that took the cell for a number has dropped a clock's leading zeros, and may have added decimals.</summary>
    private string Cell(int column, int k)
    {
        var text = table.Text(column);
        if (Cells.IsMissing(text))
        {
            throw table.CellError(column, "is not a time");
        }

        var digits = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var count ? count : text.Length;
        var isWhole = digits > 0 && text[digits..] is [] or ['.' or ',', ..] && !text[digits..].TrimStart(".,").ContainsAnyExcept('0');
        return isWhole ? text[..digits].ToString().PadLeft(widths[k], '0') : text.ToString();
    }

    /// <summary>By the columns' names, or else in the order from year to second.</summary>
    private string FormatOfFields()
    {
        var named = Array.ConvertAll(Places, column => ColumnNames.TimeCode(table.Title(column)));
        var codes =
            named.All(code => code is not null) && named.Distinct().Count() == named.Length ? string.Concat(named)
            : named.Length is >= 3 and <= 6 && named.Index().All(code => code.Item is null || code.Item == CodesInOrder[code.Index])
                ? CodesInOrder[..named.Length]
            : throw table.HeaderError(
                $"it is not clear what {Title} each hold; give the time_format of the cells joined by spaces, such as \"%Y %j %H%M\""
            );
        return string.Join(' ', codes.Select(code => $"%{code}"));
    }
}
