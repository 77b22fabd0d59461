using System.Globalization;

namespace Wpmec.Sim.Input;

/// <summary>The column or columns of a table's times, which it joins into one text for each row.</summary>
internal sealed class TimeColumns
{
    private const string CodesInOrder = "YmdHMS";

    private readonly Table table;
    private readonly int[] widths;
    private TimeReader? reader;

    // Until the first row shows whether a workbook has texts for the format, or dates that it only shows that way.
    private bool mayHoldDates;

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
        mayHoldDates = reader is not null && table.Sheet is not null;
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
        if (mayHoldDates && ReaderOf(null).Read(text, out var date) is null && date.Day >= 0 && Reader.Read(text, out _) is not null)
        {
            table.File.Note("the cells hold dates or times of day, which need no time_format");
            reader = ReaderOf(null);
        }

        mayHoldDates = false;
        return Reader.Read(text, out var stamp) is not { } problem ? stamp
            : Places.Length == 1 ? throw table.CellError(Places[0], problem)
            : throw table.Error(Places[0], $"{Title}: {Errors.Quote(text)} {problem}");
    }

    private static decimal? WholeNumber(ReadOnlySpan<char> text) =>
        decimal.TryParse(text.ToString().Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && decimal.IsInteger(number)
            ? number
            : null;

    private TimeReader ReaderOf(string? format) =>
        new(format is null ? null : new TimeFormat(format) { AllowsMinute60 = Places.Length > 1 }, UnitSeconds, Places.Length > 1);

    private bool IsField(int column) => WholeNumber(table.Text(column)) is not null || !table.Text(column).ContainsAny("-/:");

    /// <summary>A program that took the cell for a number has dropped a clock's leading zeros, and may have added decimals.</summary>
    private string Cell(int column, int k)
    {
        var text = table.Text(column);
        if (Cells.IsMissing(text))
        {
            throw table.CellError(column, "is not a time");
        }

        var isDressed = text.ContainsAny('.', ',') || text.ContainsAny('e', 'E');
        var plain = isDressed && WholeNumber(text) is { } whole ? whole.ToString("0", CultureInfo.InvariantCulture) : text.ToString();
        return plain.PadLeft(plain.All(char.IsAsciiDigit) ? widths[k] : 0, '0');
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
