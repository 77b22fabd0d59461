namespace Wpmec.Sim.Input;

/// <summary>Gives a file of any format as the text of a table.</summary>
internal sealed class TableText(IEnumerator<string> lines) : TextReader
{
    private List<int>? sourceLines;
    private ReadOnlyMemory<char> rest;

    /// <summary>What a workbook's number formats say about its columns.</summary>
    public SheetFormats? Sheet { get; private init; }

    public static TextReader Open(DataFile file, TableOptions options)
    {
        RefuseUnused(file, options);
        switch (file.Format())
        {
            case FileFormat.Text when options is MobilityOptions && PathFormats.Rows(file, options) is { } rows:
                List<int> sources = [];
                return new TableText(LinesOf(rows, sources).GetEnumerator()) { sourceLines = sources };
            case FileFormat.Text:
                return file.OpenText();
            case FileFormat.Workbook:
                var formats = new SheetFormats(file);
                return new TableText(Workbook.Lines(file, options.Sheet, formats).GetEnumerator()) { Sheet = formats };
            default:
                return new TableText(LinesOf(file, Matrix.Read(file, options.Variable)).GetEnumerator());
        }
    }

    /// <summary>A cell that stays one, and is not taken for a comment.</summary>
    public static string Quoted(string text) => $"\"{text.ReplaceLineEndings(" ").Replace("\"", "\"\"")}\"";

    /// <summary>The line of the file from which a line of this text comes.</summary>
    public int SourceLine(int line) => sourceLines is [_, ..] ? sourceLines[Math.Min(line, sourceLines.Count) - 1] : line;

    public static void RefuseUnused(DataFile file, TableOptions options)
    {
        if (options.Sheet is not null && file.Format() != FileFormat.Workbook)
        {
            throw new InputException("sheet is for a workbook, which this file is not; leave it out") { Option = "sheet" };
        }

        if (options.Variable is not null && !file.HoldsMatrices())
        {
            throw new InputException("variable is for a .mat, HDF5 or .npz file, which this is not; leave it out") { Option = "variable" };
        }
    }

    public override int Read(char[] buffer, int index, int count)
    {
        if (rest.IsEmpty && lines.MoveNext())
        {
            rest = (lines.Current + "\n").AsMemory();
        }

        var given = Math.Min(count, rest.Length);
        rest[..given].CopyTo(buffer.AsMemory(index));
        rest = rest[given..];
        return given;
    }

    protected override void Dispose(bool disposing)
    {
        lines.Dispose();
        base.Dispose(disposing);
    }

    private static IEnumerable<string> LinesOf(IEnumerable<PathRow> rows, List<int> sources)
    {
        foreach (var (line, cells) in rows)
        {
            sources.Add(line);
            yield return string.Join('\t', Array.ConvertAll(cells, cell => Quoted(cell ?? "")));
        }
    }

    private static IEnumerable<string> LinesOf(DataFile file, Matrix matrix) =>
        matrix.Layers > 1
            ? throw file.Error($"{matrix.Title} has three dimensions, but a table has rows and columns")
            : Enumerable
                .Range(0, matrix.Rows)
                .Select(row =>
                    string.Join('\t', Enumerable.Range(0, matrix.Columns).Select(column => Quantity.Format(matrix[row, column])))
                );
}
