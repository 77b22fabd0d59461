namespace Wpmec.Sim.Input;

/// <summary>Finds where a table begins, its separator, and the names of its columns if it has any.</summary>
internal sealed class Header
{
    private const int LinesBeforeHeader = 1000;
    private const int LinesOfSample = 200;

    private readonly DataFile file;
    private readonly LineReader lines;
    private readonly Wanted[] wanted;
    private readonly string separators;
    private readonly List<(int Start, int Length)> cells = [];

    // The first marked line since the header that may yet be a row, or 0.
    private int markedLine;

    /// <param name="file">Names the errors.</param>
    /// <param name="lines">Is left at the first row, if <see cref="IsRowWaiting"/>.</param>
    /// <param name="wanted">The columns, by the file's names or numbers.</param>
    /// <param name="options">The user's.</param>
    public Header(DataFile file, LineReader lines, Wanted[] wanted, TableOptions options)
    {
        (this.file, this.lines, this.wanted) = (file, lines, wanted);
        separators = file.Format() == FileFormat.Text ? Cells.Separators : "\t";
        var hasHeader = file.HoldsMatrices() ? false : options.HasHeader;
        var named = Array.FindAll(wanted, column => column.Number < 0);
        if (named.Length > 0 && hasHeader == false)
        {
            throw file.Error($"the table has no header, so there is no column {Errors.Quote(named[0].Name)}; {NumberAdvice(named)}");
        }

        if (named.Length > 0)
        {
            FindByNames(named);
        }
        else
        {
            FindByNumbers(hasHeader, options);
        }

        Names = Array.ConvertAll(Titles, Wanted.Normalise);
        RefuseWrongNumbers();
        if (markedLine > Line)
        {
            lines.Return(markedLine);
            IsRowWaiting = true;
        }
    }

    /// <summary>The names as written; empty ones if there is no header.</summary>
    public string[] Titles { get; private set; } = [];

    /// <summary>The same, normalised.</summary>
    public string[] Names { get; }

    /// <summary>The header's line, or 0.</summary>
    public int Line { get; private set; }

    public char Separator { get; private set; }

    public bool IsRowWaiting { get; private set; }

    /// <summary>What the table has, for a refusal.</summary>
    public string Found => Line == 0 ? $"the table has {Titles.Length} columns and no header" : $"its columns are {Listed(Titles)}";

    /// <summary>A column's place, or -1. A number counts from 1, unless it is a column's name.</summary>
    public int Find(string name)
    {
        var column = Line == 0 ? -1 : Array.IndexOf(Names, Wanted.Normalise(name));
        return column < 0 ? (Wanted.NumberOf(name) is > 0 and var number && number <= Names.Length ? number - 1 : -1)
            : Array.LastIndexOf(Names, Names[column]) == column ? column
            : throw Error($"there are two columns named '{name}'; keep one, or give its number");
    }

    public InputException Error(string message) => file.ErrorAt(Math.Max(Line, 1), 1, message);

    /// <summary>NumPy writes its header as given and its rows with spaces, so the first row may overrule the header's separator.</summary>
    public void ChooseSeparator()
    {
        foreach (var candidate in Line == 0 || (lines.Current.Contains(Separator) && Separator != ' ') ? "" : separators)
        {
            if (Cells.Split(lines.Current.TrimEnd(), candidate, cells) && cells.Count == Names.Length)
            {
                Separator = candidate;
                return;
            }
        }
    }

    private static string Listed(string[] titles) => Spelling.List(titles.Where(title => title.Length > 0).Select(Errors.Quote), most: 40);

    private static bool IsValue(string cell) => Cells.IsValue(cell);

    private static string NumberAdvice(IEnumerable<Wanted> columns)
    {
        var byKey = columns.ToLookup(column => column.Key is null);
        var keys = byKey[false].Select(column => column.Key!).Distinct().ToList();
        keys.AddRange(byKey[true].Any() ? [$"columns: {{{string.Join(", ", byKey[true].Select(column => $"{column.Name}: …"))}}}"] : []);
        return $"give columns by their numbers from 1, with {string.Join(" and ", keys)}";
    }

    /// <summary>A title may hold the columns' names too, so the header is the last such line before the rows.</summary>
    private void FindByNames(Wanted[] named)
    {
        var nearest = (Line: 1, Found: 0, Missing: named[0], Titles: Array.Empty<string>());
        var (before, isIndented, hasSeenRow) = ((Line: 0, Titles: Array.Empty<string>()), false, false);
        while (!IsRowWaiting && lines.Number < LinesBeforeHeader && lines.MoveNext())
        {
            var splits = separators.Select(separator => (Separator: separator, Titles: TitlesOf(lines.Current, separator))).ToList();
            var lacking = splits.ConvertAll(split => Lacking(named, split.Titles));
            if (lacking.FindIndex(missing => missing.Length == 0) is >= 0 and var k)
            {
                (Titles, Separator, Line, isIndented) = (splits[k].Titles, splits[k].Separator, lines.Number, lines.Current is [' ', ..]);
                markedLine = 0;
                continue;
            }

            NoteMarkedLine();
            IsRowWaiting = Line > 0 && !Comments.IsBlankOrMarked(lines.Current);
            foreach (var (split, missing) in splits.Zip(lacking).Where(pair => named.Length - pair.Second.Length > nearest.Found))
            {
                nearest = (lines.Number, named.Length - missing.Length, missing[0], split.Titles);
            }

            if (!hasSeenRow && !Comments.IsBlankOrMarked(lines.Current))
            {
                var titles = SplitWidely(lines.Current.ToString(), 2).Titles;
                hasSeenRow = titles.Any(IsValue);
                before = hasSeenRow ? before : (lines.Number, titles);
            }
        }

        if (Line == 0)
        {
            (Line, Titles) = nearest.Found > 0 ? (nearest.Line, nearest.Titles) : before;
            var (name, key) = (nearest.Missing.Name, nearest.Missing.Key ?? $"columns: {{{nearest.Missing.Name}: …}}");
            throw Error(
                Line > 0
                    ? $"the header has no column '{name}'; {Found}; name the right one with {key}"
                    : $"no header was found that includes {string.Join(", ", named.Select(column => column.Name))}; if there is none, {NumberAdvice(named)}"
            );
        }

        // Between spaces, the empty name of a pandas index shows only as an indent of the header.
        var hasIndex = Separator == ' ' && isIndented && IsRowWaiting && lines.Current is [not ' ', ..];
        Titles =
            hasIndex && Cells.Split(lines.Current.TrimEnd(), ' ', cells) && cells.Count == Titles.Length + 1 ? ["", .. Titles] : Titles;
    }

    private static Wanted[] Lacking(Wanted[] columns, string[] titles)
    {
        var names = Array.ConvertAll(titles, Wanted.Normalise);
        return Array.FindAll(columns, column => !column.IsAmong(names));
    }

    /// <summary>The rows begin with the first line that has a number or a date in a wanted column, and is not of the preamble.</summary>
    private void FindByNumbers(bool? hasHeader, TableOptions options)
    {
        var widest = wanted.Max(column => column.Number);
        var isNamedByNumbers = false;
        (Preamble? preamble, var hasPreamble) = (null, false);
        while (lines.Number < LinesBeforeHeader && lines.MoveNext())
        {
            var (separator, titles) = SplitWidely(lines.Current.ToString(), widest);
            var isRow = HasValues(titles);
            if (!isNamedByNumbers && hasHeader != false && Lacking(wanted, titles).Length == 0)
            {
                (Titles, Separator, Line, isNamedByNumbers, markedLine) = (titles, separator, lines.Number, true, 0);
                if (hasHeader is null && wanted.All(column => column.Number > 0 && column.Number <= titles.Length))
                {
                    file.Warn(
                        Line,
                        "this line is taken for the header, as it holds the columns' numbers; say with header: true or false whether it is"
                    );
                }
            }
            else if (Comments.IsBlankOrMarked(lines.Current) && !(isRow && options.HashIsComment == false))
            {
                NoteMarkedLine();
            }
            else if (
                !isNamedByNumbers
                && (hasHeader == false || (isRow && hasHeader is null))
                && (preamble ??= FindPreamble(widest, options)).Includes(
                    titles,
                    between => TitlesOf(lines.Current, between),
                    out var isDoubtful
                )
            )
            {
                (Line, markedLine, hasPreamble) = (0, 0, true);
                if (isDoubtful)
                {
                    file.Warn(lines.Number, "this line is left out, as it has another shape than the rows below it");
                }
            }
            else if (isNamedByNumbers || hasHeader == false || (isRow && (hasHeader is null || Line > 0)))
            {
                IsRowWaiting = true;
                var filled = Math.Max(widest, Array.FindLastIndex(titles, title => title.Length > 0) + 1);
                if (!isNamedByNumbers && (Line == 0 || (hasHeader is null && (Separator != separator || Titles.Length < filled))))
                {
                    Cells.Split(separator == ' ' ? lines.Current.TrimEnd() : lines.Current, separator, cells);
                    (Titles, Separator, Line) = ([.. Enumerable.Repeat("", Math.Max(cells.Count, titles.Length))], separator, 0);
                }

                if (Line == 0 && hasHeader is null && !hasPreamble && preamble?.IsOnlyFirstWider == true)
                {
                    file.Warn(
                        lines.Number,
                        "this line is read as a row, but has more cells than those below; put # before it if it is not a row, or set header: false"
                    );
                }

                return;
            }
            else
            {
                (Titles, Separator, Line, markedLine) = (titles, separator, lines.Number, 0);
            }
        }

        if (Line == 0 || lines.Number >= LinesBeforeHeader)
        {
            throw file.Error(
                $"no row was found with a number or a date in the columns {Spelling.List(wanted.Select(column => column.Name))}"
            );
        }
    }

    private void NoteMarkedLine()
    {
        if (markedLine == 0 && Comments.IsMarked(lines.Current) && lines.Current.ContainsAnyInRange('0', '9'))
        {
            markedLine = lines.Number;
        }
    }

    private bool HasValues(string[] titles) => wanted.Any(column => IsValue(titles.ElementAtOrDefault(column.Number - 1) ?? ""));

    /// <summary>Judges by the current line and those after it.</summary>
    private Preamble FindPreamble(int widest, TableOptions options) =>
        new(
            lines
                .Ahead()
                .Take(LinesOfSample)
                .Prepend(lines.Current.ToString())
                .Where(line => !Comments.IsBlankOrMarked(line))
                .Select(line => SplitWidely(line, widest))
                .Where(split => HasValues(split.Titles)),
            wanted,
            options.Where is not null
        );

    private void RefuseWrongNumbers()
    {
        var numbered = Array.FindAll(wanted, column => column.Number >= 0);
        if (Array.Find(numbered, column => Find(column.Name) < 0) is { } absent)
        {
            throw Error($"there is no column {absent.Name}, counting from 1; {Found}; mend {absent.Key ?? "columns"}");
        }

        if (
            numbered.FirstOrDefault(column => Find(column.Name) != column.Number - 1) is { } moved
            && !numbered.All(column => column.IsAmong(Names))
        )
        {
            throw Error($"{moved.Name} is one column's name and another's number; {Found}; give all by their names");
        }
    }

    /// <summary>Splits at the first separator that gives enough cells, or else at the first that gives several.</summary>
    private (char Separator, string[] Titles) SplitWidely(string line, int enough)
    {
        var splits = separators.Select(separator => (Separator: separator, Titles: TitlesOf(line, separator))).ToList();
        var several = splits.FindAll(split => split.Titles.Length > 1);

        // Between semicolons or tabs that part values, a comma is a decimal one and a space lies inside a date.
        return several is [{ Separator: ';' or '\t' } sure, ..] && sure.Titles.All(IsValue)
            ? sure
            : several.Where(split => split.Titles.Length >= enough).Concat(several).Concat(splits).First();
    }

    /// <summary>NumPy puts "# " before its header.</summary>
    private string[] TitlesOf(ReadOnlySpan<char> current, char separator)
    {
        var line = (current.TrimStart(' ') is ['#' or '%', not (',' or ';' or '\t'), ..] ? current.TrimStart(" #%") : current)
            .TrimEnd()
            .ToString();
        return Cells.Split(line, separator, cells)
            ? [.. cells.Select(cell => line.Substring(cell.Start, cell.Length).Trim().Trim('\''))]
            : [];
    }
}
