namespace Wpmec.Sim.Input;

/// <summary>Walks a table's rows from its header on, past empty lines and comments, up to the notes below it.</summary>
internal sealed class Body
{
    private const int MostRows = 100_000_000;
    private const int MostEmptyRows = 2_000_000;
    private const int RowsBeforeCounting = 200_000;

    private readonly DataFile file;
    private readonly LineReader lines;
    private readonly Header header;
    private readonly RowCounts rows;
    private readonly Dictionary<int, bool> used = [];
    private Legend? legend;
    private bool isRowWaiting;
    private bool hasPlainRow;

    public Body(DataFile file, LineReader lines, Header header, RowCounts rows, bool? hashIsComment)
    {
        (this.file, this.lines, this.header, this.rows, isRowWaiting) = (file, lines, header, rows, header.IsRowWaiting);
        Comments = new Comments(lines, header, used, hashIsComment);
    }

    public Comments Comments { get; }

    /// <summary>Of the current row.</summary>
    public List<(int Start, int Length)> Places { get; } = [];

    /// <summary>Rows are told from other lines by the columns that are read.</summary>
    public void Use(int column, bool holdsNames)
    {
        if (column >= 0)
        {
            used[column] = holdsNames || used.GetValueOrDefault(column);
        }
    }

    public ReadOnlySpan<char> Text(int column) =>
        column >= 0 && column < Places.Count ? lines.Current.Slice(Places[column].Start, Places[column].Length).Trim() : [];

    public int Start(int column) => 1 + (column >= 0 && column < Places.Count ? Places[column].Start : lines.Current.Length);

    public bool MoveNext()
    {
        for (var followsBlank = false; isRowWaiting || lines.MoveNext(); followsBlank = true)
        {
            isRowWaiting = false;
            var isPlain = !Comments.IsBlankOrMarked(lines.Current);
            if (isPlain && !hasPlainRow)
            {
                header.ChooseSeparator();
            }

            if (
                (isPlain || (Comments.IsMarked(lines.Current) && Comments.IsRow()))
                && Split()
                && legend?.Includes(Places, followsBlank) != true
            )
            {
                Accept(isPlain);
                return true;
            }

            if (++rows.Empty > MostEmptyRows)
            {
                throw file.ErrorAt(lines.Number, 1, $"the file has more than {MostEmptyRows} empty rows, the limit");
            }
        }

        return false;
    }

    private void Accept(bool isPlain)
    {
        if (Cells.Filled(Places) is var filled && filled > header.Names.Length)
        {
            throw file.ErrorAt(
                lines.Number,
                file.Format() == FileFormat.Text ? Start(header.Names.Length) : header.Names.Length + 1,
                $"this row has {filled} cells, but the {(header.Line > 0 ? "header" : "first")} has {header.Names.Length}"
                    + (header.Separator == ',' ? "; decimal commas need semicolons between the cells" : "")
            );
        }

        // Counting lines is far quicker than keeping rows, so a file past the limit is refused before it fills the memory.
        if (++rows.Read > MostRows || (rows.Read == RowsBeforeCounting && lines.HasMoreThan(MostRows - rows.Read + lines.Number)))
        {
            throw file.Error($"the file has more than {MostRows} rows, the limit");
        }

        if (isPlain)
        {
            hasPlainRow = true;
            Comments.SeePlainRow(Text(0));
        }

        legend ??= new Legend(file, lines, header, [.. used.Keys.Where(column => Cells.IsFigure(Text(column))).Order()]);
    }

    /// <summary>Returns whether the line holds anything.</summary>
    private bool Split()
    {
        while (!Cells.Split(lines.Current, header.Separator, Places))
        {
            if (!lines.Extend())
            {
                throw file.ErrorAt(lines.Number, 1, "a quote in this row is never closed");
            }
        }

        return Cells.Filled(Places) > 0;
    }
}
