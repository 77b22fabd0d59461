namespace Wpmec.Sim.Input;

/// <summary>Tells comments from rows that begin with # or %, such as those of a sensor named #7, and says what it did in doubt.</summary>
/// <param name="lines">Is at the line in question.</param>
/// <param name="header">Gives the table's shape.</param>
/// <param name="used">Which columns are read, and whether as names.</param>
/// <param name="areComments">The user's word on lines that could be either.</param>
internal sealed class Comments(LineReader lines, Header header, Dictionary<int, bool> used, bool? areComments)
{
    private const int MostNames = 1000;

    private readonly List<(int Start, int Length)> cells = [];

    // What stands first in plain rows. One of these behind a mark is a row that was commented out.
    private readonly HashSet<string> names = [];
    private bool hasNumbersFirst;
    private bool hasLookedAhead;
    private (int Count, int Line) dropped;
    private (int Count, int Line) kept;

    private bool MayHoldNames => !hasNumbersFirst && used.GetValueOrDefault(0, true);

    public static bool IsMarked(ReadOnlySpan<char> line) => line.TrimStart() is ['#' or '%', ..];

    public static bool IsBlankOrMarked(ReadOnlySpan<char> line) => line.TrimStart() is [] or ['#' or '%' or '\u001A', ..];

    public void SeePlainRow(ReadOnlySpan<char> firstCell)
    {
        if (MayHoldNames && names.Count < MostNames)
        {
            hasNumbersFirst = Cells.IsFigure(firstCell) && firstCell.Trim("0123456789+-.,").IsEmpty;
            names.GetAlternateLookup<ReadOnlySpan<char>>().Add(firstCell);
        }
    }

    /// <summary>Whether the current line, which is marked, is a row.</summary>
    public bool IsRow()
    {
        var line = lines.Current.TrimStart();
        var rest = line.TrimStart("#%");
        var isApart = rest is [' ', ..];
        if (areComments == true || !HasShape(isApart ? rest.Trim() : rest.TrimEnd(' ')))
        {
            return false;
        }

        var name = rest.Slice(cells[0].Start, cells[0].Length).ToString();
        if (name is "N/A" or "DIV/0!" or "VALUE!" or "REF!" or "NUM!" or "NAME?" or "NULL!")
        {
            // A spreadsheet's error is a faulty cell, to be refused or skipped like any other.
            return true;
        }

        LookAhead();

        // A mark before a word or a time comments a row out, unless every row has one.
        var isName = names.Count == 0 || (name.All(char.IsAsciiDigit) && name.Length > 0 && !names.Contains(name));
        var isRow = areComments == false || (!isApart && MayHoldNames && isName);
        ref var tally = ref isRow ? ref kept : ref dropped;
        tally = (tally.Count + 1, tally.Count == 0 ? lines.Number : tally.Line);
        return isRow;
    }

    /// <param name="file">Gets the warnings.</param>
    /// <param name="offersOptions">Whether the user can give the key that settles it.</param>
    public void Tell(DataFile file, bool offersOptions)
    {
        foreach (var ((count, line), done, isComment) in new[] { (dropped, "left out as comments", true), (kept, "read as rows", false) })
        {
            if (count > 0 && areComments is null)
            {
                file.Warn(
                    line,
                    $"lines that begin with # or % but have the shape of a row are {done} ({count} in all, the first here)"
                        + (
                            !offersOptions ? ""
                            : isComment ? "; set hash_is_comment: false to read them, or true if they are comments"
                            : "; set hash_is_comment: true to leave them out, or false if they are rows"
                        )
                );
            }
        }
    }

    private bool HasShape(ReadOnlySpan<char> line)
    {
        if (
            !Cells.Split(line, header.Separator, cells)
            || cells.Count <= used.Keys.DefaultIfEmpty().Max()
            || Cells.Filled(cells) > header.Names.Length
        )
        {
            return false;
        }

        foreach (var column in used.Keys)
        {
            if ((column > 0 || used.Count == 1) && Cells.IsFigure(line.Slice(cells[column].Start, cells[column].Length)))
            {
                return true;
            }
        }

        return false;
    }

    private void LookAhead()
    {
        foreach (var line in hasLookedAhead ? [] : lines.Ahead())
        {
            if (!IsBlankOrMarked(line) && Cells.Split(line, header.Separator, cells) && cells.Count > 1)
            {
                SeePlainRow(line.AsSpan(cells[0].Start, cells[0].Length));
            }
        }

        hasLookedAhead = true;
    }
}
