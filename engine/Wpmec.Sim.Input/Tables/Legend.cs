namespace Wpmec.Sim.Input;

/// <summary>Finds the notes below a table: lines without its shape, after which no row follows.</summary>
/// <param name="file">Names the errors.</param>
/// <param name="lines">Is at the line in question.</param>
/// <param name="header">Gives the table's shape.</param>
/// <param name="figures">The wanted columns in which the first row has a number or a date.</param>
internal sealed class Legend(DataFile file, LineReader lines, Header header, int[] figures)
{
    private readonly List<(int Start, int Length)> ahead = [];

    // A workbook's rows all have the same number of cells.
    private readonly bool isPadded = file.Format() != FileFormat.Text;
    private int firstLine;
    private int nextRowLine;

    /// <summary>Whether the current line belongs to the notes.</summary>
    public bool Includes(List<(int Start, int Length)> cells, bool followsBlank)
    {
        if (firstLine > 0)
        {
            return IsNote(lines.Current, cells, followsBlank: true)
                ? true
                : throw file.ErrorAt(
                    firstLine,
                    1,
                    $"this line is not a row, but more rows follow in line {lines.Number}; remove it, or put # before it"
                );
        }

        if (lines.Number < nextRowLine || !IsNote(lines.Current, cells, followsBlank) || FindRowAhead())
        {
            return false;
        }

        firstLine = lines.Number;
        file.Note($"the lines from {firstLine} on are notes");
        if (!followsBlank || HasWidth(cells))
        {
            file.Warn(firstLine, "the table is taken to end above this line, which is not a row; the rest is left out as notes");
        }

        return true;
    }

    private static ReadOnlySpan<char> Text(ReadOnlySpan<char> line, List<(int Start, int Length)> cells, int column) =>
        column < cells.Count ? line.Slice(cells[column].Start, cells[column].Length).Trim() : [];

    private bool HasWidth(List<(int Start, int Length)> cells) => (isPadded ? Cells.Filled(cells) : cells.Count) == header.Names.Length;

    private bool FindRowAhead()
    {
        foreach (var (k, line) in lines.Ahead().Index())
        {
            var isRow =
                !Comments.IsBlankOrMarked(line)
                && Cells.Split(line, header.Separator, ahead)
                && Cells.Filled(ahead) > 0
                && !IsNote(line, ahead, followsBlank: true);
            if (isRow)
            {
                nextRowLine = lines.Number + k + 1;
                return true;
            }
        }

        return false;
    }

    private bool IsNote(ReadOnlySpan<char> line, List<(int Start, int Length)> cells, bool followsBlank)
    {
        var hasWidth = HasWidth(cells);
        if (figures.Length == 0 || (hasWidth && !followsBlank))
        {
            return false;
        }

        // Between spaces, a number in a sentence may land in any column but the first.
        var isSentence = header.Separator == ' ' && followsBlank && !hasWidth && figures[0] == 0;
        foreach (var column in figures.AsSpan(0, isSentence ? 1 : figures.Length))
        {
            var text = Text(line, cells, column);
            if (Cells.IsFigure(text) || (hasWidth && Cells.IsValue(text)))
            {
                return false;
            }
        }

        return !Cells.IsMissing(line.Trim());
    }
}
