namespace Wpmec.Sim.Input;

/// <summary>Gives a file of any format as the text of a table.</summary>
internal sealed class TableText(IEnumerator<string> lines) : TextReader
{
    private ReadOnlyMemory<char> rest;

    public static TextReader Open(DataFile file, TableOptions options)
    {
        RefuseUnused(file, options);
        return file.Format() switch
        {
            FileFormat.Text => file.OpenText(),
            FileFormat.Workbook => new TableText(Workbook.Lines(file, options.Sheet).GetEnumerator()),
            _ => new TableText(LinesOf(file, Matrix.Read(file, options.Variable)).GetEnumerator()),
        };
    }

    public static void RefuseUnused(DataFile file, TableOptions options)
    {
        if (options.Sheet is not null && file.Format() != FileFormat.Workbook)
        {
            throw new InputException("sheet is for a workbook, which this file is not; leave it out") { Option = "sheet" };
        }

        if (options.Variable is not null && !file.HoldsMatrices())
        {
            throw new InputException("variable is for a .mat or .npz file, which this is not; leave it out") { Option = "variable" };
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

    private static IEnumerable<string> LinesOf(DataFile file, Matrix matrix) =>
        matrix.Layers > 1
            ? throw file.Error($"{matrix.Title} has three dimensions, but a table has rows and columns")
            : Enumerable
                .Range(0, matrix.Rows)
                .Select(row =>
                    string.Join('\t', Enumerable.Range(0, matrix.Columns).Select(column => Quantity.Format(matrix[row, column])))
                );
}
