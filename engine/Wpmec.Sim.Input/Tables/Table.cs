namespace Wpmec.Sim.Input;

/// <summary>The one place where a text table is read: it finds the header and the separator, then gives the rows one by one.</summary>
internal sealed class Table : IDisposable
{
    private const int LinesBeforeHeader = 1000;
    private const int MostRows = 100_000_000;
    private const int MostEmptyRows = 2_000_000;

    private readonly DataFile file;
    private readonly LineReader lines;
    private readonly NumberReader numbers = new();
    private readonly List<(int Start, int Length)> cells = [];
    private readonly string[] required;
    private string[] names = [];
    private int headerLine;
    private char separator;
    private bool isHeaderIndented;
    private bool isRowWaiting;
    private int rows;
    private int emptyRows;

    private Table(DataFile file, string[] required) =>
        (this.file, this.required, lines) = (file, [.. required.Select(Normalise)], new LineReader(file));

    public int Line => lines.Number;

    public IReadOnlyList<string> Names => names;

    /// <summary>Finds the header, which has at least the required columns.</summary>
    public static Table Open(DataFile file, string[] required)
    {
        var table = new Table(file, required);
        try
        {
            table.FindHeader();
            table.NameBlankIndex();
            return table;
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    public static T Read<T>(DataFile file, string[] required, Func<Table, T> read)
    {
        using var table = Open(file, required);
        return read(table);
    }

    /// <summary>A column's place, or -1.</summary>
    public int Column(string name)
    {
        var column = Array.IndexOf(names, Normalise(name));
        return Array.LastIndexOf(names, Normalise(name)) == column
            ? column
            : throw HeaderError($"there are two columns named '{name}'; keep one");
    }

    public bool MoveNext()
    {
        while (isRowWaiting || lines.MoveNext())
        {
            isRowWaiting = false;
            if (rows == 0 && !IsComment(lines.Current))
            {
                ChooseSeparator();
            }

            if (!IsComment(lines.Current) && SplitRow())
            {
                return ++rows <= MostRows ? true : throw Error(0, $"the file has more than {MostRows} rows, the limit");
            }

            if (++emptyRows > MostEmptyRows)
            {
                throw file.ErrorAt(Line, 1, $"the file has more than {MostEmptyRows} empty rows, the limit");
            }
        }

        // Semicolons go with decimal commas, and every other separator with points.
        return numbers.Doubtful is var (line, column, text) && numbers.Mark != (separator == ';' ? ',' : '.')
            ? throw file.ErrorAt(
                line,
                column,
                $"'{text}' is ambiguous: its '{numbers.Mark}' may group thousands; "
                    + "save the numbers without grouping, or with another count of decimals"
            )
            : false;
    }

    public ReadOnlySpan<char> Text(int column) =>
        column >= 0 && column < cells.Count ? lines.Current.Slice(cells[column].Start, cells[column].Length).Trim() : [];

    /// <summary>Whether a cell is empty, as a spreadsheet, MATLAB, pandas or R writes that.</summary>
    public bool IsEmpty(int column) => Text(column) is [] or "NaN" or "nan" or "NA" or "NAN";

    /// <summary>A number, which is finite unless it is minus infinity.</summary>
    public double Number(int column)
    {
        var problem = numbers.Read(Text(column), Line, Start(column), out var value)
            ?? (value < double.PositiveInfinity ? null : "is not a finite number");
        return problem is null ? value : throw CellError(column, problem);
    }

    public double Amount(int column) =>
        Number(column) is >= 0 and var value ? value : throw CellError(column, "is negative; it must be at least 0");

    /// <summary>An index, which may be written as a float.</summary>
    public int Index(int column) =>
        Number(column) is >= 0 and <= 2e9 and var value && double.IsInteger(value)
            ? (int)value
            : throw CellError(column, "is not an index; it must be a whole number from 0 to 2e9");

    public InputException CellError(int column, string problem)
    {
        var text = Text(column);
        return Error(
            column,
            text.IsEmpty
                ? $"{names[column]} is empty; give a value"
                : $"{names[column]}: '{text[..Math.Min(40, text.Length)].ToString().ReplaceLineEndings(" ")}' {problem}"
        );
    }

    public InputException Error(int column, string message) => file.ErrorAt(Line, Start(column), message);

    public InputException HeaderError(string message) => file.ErrorAt(headerLine, 1, message);

    public void Dispose() => lines.Dispose();

    private static string Normalise(string name) => name.Trim().Trim('\'').Replace(' ', '_').Replace('-', '_').ToLowerInvariant();

    private static bool IsComment(ReadOnlySpan<char> line) => line.TrimStart() is [] or ['#' or '%' or '\u001A', ..];

    private int Start(int column) => 1 + (column >= 0 && column < cells.Count ? cells[column].Start : lines.Current.Length);

    /// <summary>A title may hold the columns' names too, so the header is the last such line before the rows.</summary>
    private void FindHeader()
    {
        var nearest = (Line: 1, Found: 0, Missing: required[0]);
        while (!isRowWaiting && Line < LinesBeforeHeader && lines.MoveNext())
        {
            if (SplitAsHeader() is { } header)
            {
                (names, separator, headerLine) = (header.Names, header.Separator, Line);
                isHeaderIndented = lines.Current is [' ', ..];
                continue;
            }

            isRowWaiting = headerLine > 0 && !IsComment(lines.Current);
            foreach (var candidate in Cells.Separators)
            {
                var missing = required.Except(NamesOf(candidate)).ToList();
                nearest = required.Length - missing.Count > nearest.Found ? (Line, required.Length - missing.Count, missing[0]) : nearest;
            }
        }

        if (headerLine == 0)
        {
            var problem = nearest.Found > 0 ? $"the header has no column '{nearest.Missing}'" : "no header was found";
            throw file.ErrorAt(
                nearest.Line,
                1,
                $"{problem}; a text table needs a row of names that includes {string.Join(", ", required)}"
            );
        }
    }

    /// <summary>Between spaces, the empty name of a pandas index shows only as an indent of the header.</summary>
    private void NameBlankIndex()
    {
        var hasIndex = separator == ' ' && isHeaderIndented && isRowWaiting && lines.Current is [not ' ', ..];
        if (hasIndex && Cells.Split(lines.Current.TrimEnd(), ' ', cells) && cells.Count == names.Length + 1)
        {
            names = ["", .. names];
        }
    }

    private (string[] Names, char Separator)? SplitAsHeader()
    {
        foreach (var candidate in Cells.Separators)
        {
            if (NamesOf(candidate) is var found && required.All(found.Contains))
            {
                return (found, candidate);
            }
        }

        return null;
    }

    /// <summary>NumPy puts "# " before its header.</summary>
    private string[] NamesOf(char candidate)
    {
        var line = (
            lines.Current.TrimStart(' ') is ['#' or '%', not (',' or ';' or '\t'), ..] ? lines.Current.TrimStart(" #%") : lines.Current
        )
            .TrimEnd()
            .ToString();
        return Cells.Split(line, candidate, cells) ? [.. cells.Select(cell => Normalise(line.Substring(cell.Start, cell.Length)))] : [];
    }

    /// <summary>NumPy writes its header as given and its rows with spaces, so the first row may overrule the header's separator.</summary>
    private void ChooseSeparator()
    {
        foreach (var candidate in lines.Current.Contains(separator) && separator != ' ' ? "" : Cells.Separators)
        {
            if (Cells.Split(lines.Current.TrimEnd(), candidate, cells) && cells.Count == names.Length)
            {
                separator = candidate;
                return;
            }
        }
    }

    /// <summary>Returns whether the row holds anything.</summary>
    private bool SplitRow()
    {
        while (!Cells.Split(lines.Current, separator, cells))
        {
            if (!lines.Extend())
            {
                throw file.ErrorAt(Line, 1, "a quote in this row is never closed");
            }
        }

        var used = cells.Count;
        while (used > 0 && cells[used - 1].Length == 0)
        {
            used--;
        }

        return used <= names.Length
            ? used > 0
            : throw Error(
                names.Length,
                $"this row has {used} cells, "
                    + $"but the header has {names.Length}{(separator == ',' ? "; decimal commas need semicolons between the cells" : "")}"
            );
    }
}
