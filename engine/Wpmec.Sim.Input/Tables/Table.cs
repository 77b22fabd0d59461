namespace Wpmec.Sim.Input;

/// <summary>The one place where a table is read. It gives the wanted rows one by one, and at the end notes how it read them.</summary>
internal sealed class Table : IDisposable
{
    private readonly LineReader lines;
    private readonly Header header;
    private readonly Body body;
    private readonly NumberReader numbers = new();
    private readonly Dictionary<string, string> aliases;
    private readonly HashSet<string> asked = [];
    private readonly RowFilter[] filters;
    private readonly ValueRange[] ranges;
    private readonly List<int> needed = [];
    private readonly RowCounts rows = new();
    private readonly bool isText;
    private readonly bool offersOptions;
    private readonly bool skipsMissing;

    private Table(DataFile file, LineReader lines, TableOptions? options, Wanted[] wanted)
    {
        (File, this.lines, isText) = (file, lines, file.Format() == FileFormat.Text);
        (offersOptions, skipsMissing) = (options is not null, options?.Missing == MissingCells.Skip);
        options ??= new();
        aliases = Wanted.Aliases(options);
        Wanted Aliased(Wanted column) =>
            column.Others.Prepend(Wanted.Normalise(column.Name)).FirstOrDefault(aliases.ContainsKey) is { } name
                ? new Wanted(aliases[name], column.Key ?? $"columns.{name}") { MayBeMissing = column.MayBeMissing }
                : column;
        var found = Array.ConvertAll(wanted, Aliased);
        header = new Header(file, lines, found, options);
        body = new Body(file, lines, header, rows, options.HashIsComment);
        ranges = Array.ConvertAll(header.Names, _ => ValueRange.Empty);
        filters = RowFilter.Of(options, this);
        Array.ForEach(found, column => body.Use(header.Find(column.Name), column.HoldsNames));
        Array.ForEach(filters, filter => body.Use(filter.Column, holdsNames: true));
        Need([.. found.Where(column => skipsMissing && !column.MayBeMissing).Select(column => header.Find(column.Name))]);
    }

    public DataFile File { get; }

    public int Line => lines.Number;

    /// <summary>The empty lines and comments below the header so far.</summary>
    public int EmptyRows => rows.Empty;

    /// <summary>Null unless it is a workbook's.</summary>
    public SheetFormats? Sheet => lines.Source?.Sheet;

    /// <summary>Normalised.</summary>
    public IReadOnlyList<string> Names => header.Names;

    /// <summary>What columns it has, for a refusal.</summary>
    public string Found => header.Found;

    /// <summary>Finds the start of the table, which has at least the wanted columns.</summary>
    /// <param name="file">Text, a workbook or a matrix.</param>
    /// <param name="options">Null if the user cannot give any.</param>
    /// <param name="wanted">At least one.</param>
    public static Table Open(DataFile file, TableOptions? options, Wanted[] wanted)
    {
        var lines = new LineReader(file, () => TableText.Open(file, options ?? new()));
        try
        {
            return new Table(file, lines, options, wanted);
        }
        catch
        {
            lines.Dispose();
            throw;
        }
    }

    /// <summary>Reads a table once for a whole sweep.</summary>
    /// <param name="file">Text, a workbook or a matrix.</param>
    /// <param name="options">The user's.</param>
    /// <param name="wanted">At least one.</param>
    /// <param name="key">Whatever else the result depends on.</param>
    /// <param name="read">Goes through the rows.</param>
    public static T ReadOnce<T>(DataFile file, TableOptions options, Wanted[] wanted, object key, Func<Table, T> read)
        where T : class => file.ReadOnce((KeyOf(options), string.Join('\n', wanted.Select(column => column.Name)), key), () =>
        {
            using var table = Open(file, options, wanted);
            return read(table);
        });

    /// <summary>Equal for options that read a table alike.</summary>
    public static object KeyOf(TableOptions options) =>
        (
            options.Columns?.GetRawText(),
            options.HasHeader,
            options.Where?.GetRawText(),
            options.Missing,
            options.Sheet,
            options.Variable,
            options.HashIsComment
        );

    /// <summary>A column's place, or -1.</summary>
    public int Column(string name)
    {
        asked.Add(Wanted.Normalise(name));
        var column =
            !aliases.TryGetValue(Wanted.Normalise(name), out var alias) ? header.Find(name)
            : header.Find(alias) is >= 0 and var aliased ? aliased
            : throw NoColumn(alias, $"columns.{name}");
        body.Use(column, new Wanted(name).HoldsNames);
        return column;
    }

    /// <summary>Whether <c>columns</c> says where a column is.</summary>
    public bool IsAliased(string name) => aliases.ContainsKey(name);

    public bool IsFiltered(int column) => filters.Any(filter => filter.Column == column);

    /// <summary>A column's name as it is written, or else its number.</summary>
    public string Title(int column) => header.Titles[column] is [_, ..] title ? title : $"column {column + 1}";

    /// <summary>Adds to the columns without which <c>missing: skip</c> leaves a row out.</summary>
    public void Need(params int[] columns) => needed.AddRange(columns.Where(column => skipsMissing && column >= 0));

    public bool MoveNext()
    {
        while (body.MoveNext())
        {
            if (IsWanted())
            {
                rows.FirstLine = rows.FirstLine == 0 ? Line : rows.FirstLine;
                return true;
            }
        }

        Finish();
        return false;
    }

    public ReadOnlySpan<char> Text(int column) => body.Text(column);

    /// <summary>Whether a cell is empty, as a spreadsheet, MATLAB, pandas or R writes that.</summary>
    public bool IsEmpty(int column) =>
        Text(column) is [] or "NaN" or "nan" or "NA" or "NAN" || (skipsMissing && Cells.IsMissing(Text(column)));

    /// <summary>Whether <c>missing: skip</c> leaves out this one value of the row, which is then counted.</summary>
    public bool Skips(int column)
    {
        if (!skipsMissing || !Cells.IsMissing(Text(column)))
        {
            return false;
        }

        rows.Skip(Line, isWholeRow: false);
        return true;
    }

    /// <summary>A number, which is finite unless it is minus infinity.</summary>
    public double Number(int column)
    {
        var problem = numbers.Read(Text(column), Line, Start(column), out var value)
            ?? (value < double.PositiveInfinity ? null : "is not a finite number");
        ranges[column] = problem is null ? ranges[column].With(value) : throw CellError(column, problem);
        return value;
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
        var name = header.Line > 0 && Names[column].Length > 0 ? Names[column] : Title(column);
        return Error(
            column,
            (
                text.IsEmpty
                    ? $"{name} is empty; give a value"
                    : $"{name}: '{text[..Math.Min(40, text.Length)].ToString().ReplaceLineEndings(" ")}' {problem}"
            ) + (offersOptions && !skipsMissing && Cells.IsMissing(text) ? "; to leave such values out, set missing: skip" : "")
        );
    }

    public InputException Error(int column, string message) => File.ErrorAt(Line, Start(column), message);

    public InputException HeaderError(string message) => header.Error(message);

    /// <summary>A refusal that lists the columns, and then says what would help.</summary>
    public InputException ColumnError(string problem, string advice) => HeaderError($"{problem}; {Found}; {advice}");

    public InputException NoColumn(string name, string key) =>
        ColumnError($"the header has no column {Errors.Quote(name)}", $"name the right one in {key}");

    public void Dispose() => lines.Dispose();

    private int Start(int column) => isText ? body.Start(column) : column + 1;

    private bool IsWanted()
    {
        var matches = true;
        foreach (var filter in filters)
        {
            matches &= filter.Matches(Text(filter.Column));
        }

        rows.Unwanted += matches ? 0 : 1;
        for (var k = 0; matches && k < needed.Count; k++)
        {
            if (Cells.IsMissing(Text(needed[k])))
            {
                rows.Skip(Line, isWholeRow: true);
                return false;
            }
        }

        return matches;
    }

    private void Finish()
    {
        body.Comments.Tell(File, offersOptions);

        // Semicolons go with decimal commas, and every other separator with points.
        if (numbers.Doubtful is var (line, column, text) && numbers.Mark != (header.Separator == ';' ? ',' : '.'))
        {
            throw File.ErrorAt(
                line,
                column,
                $"'{text}' is ambiguous: its '{numbers.Mark}' may group thousands; "
                    + "save the numbers without grouping, or with another count of decimals"
            );
        }

        if (aliases.Keys.FirstOrDefault(name => !asked.Contains(name)) is { } unknown)
        {
            throw new InputException($"columns: no column {Errors.Quote(unknown)} is needed; {Spelling.Suggest(unknown, asked)}")
            {
                Option = "columns",
            };
        }

        if (rows.Read > 0 && rows.FirstLine == 0)
        {
            throw HeaderError(
                rows.Skipped > 0
                    ? "every row lacks a value, so missing: skip leaves none; check the columns"
                    : $"no row has the values of where; {string.Join("; ", filters.Select(filter => filter.Found))}"
            );
        }

        rows.Tell(
            File,
            (header.Line > 0 ? $"under the header in line {header.Line}" : "without a header")
                + (numbers.Mark == ',' ? ", with decimal commas" : "")
        );
        var read = ranges.Index().Where(range => !range.Item.IsEmpty).Select(range => $"{Title(range.Index)}: {range.Item}");
        foreach (var some in read.Chunk(5).Take(4))
        {
            File.Note(string.Join("; ", some));
        }
    }
}
