using System.Text;
using ExcelDataReader;

namespace Wpmec.Sim.Input;

/// <summary>A sheet of an .xlsx workbook as lines with tabs, a line per row, so that it is read like any other table.</summary>
internal static class Workbook
{
    private const long MostUnpackedBytes = 1_000_000_000;
    private const long MostBytesInMemory = 100_000_000;
    private const long MostCells = 500_000_000;
    private const int MostColumns = 16_384;
    private const int MostRows = 1_048_576;

    public static IEnumerable<string> Lines(DataFile file, string? sheet, SheetFormats formats)
    {
        RefuseLargeOrDamaged(file);

        // The library asks for this code page whatever the format.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var bytes = file.OpenBytes();
        using var reader = Guarded(() => ExcelReaderFactory.CreateOpenXmlReader(bytes));
        Guarded(() => Choose(file, reader, sheet));
        if (reader.FieldCount > MostColumns || reader.RowCount > MostRows || (long)reader.FieldCount * reader.RowCount > MostCells)
        {
            throw file.Error($"the sheet spans more than {MostRows} rows, {MostColumns} columns or {MostCells} cells, the limits");
        }

        file.Note($"the sheet {Errors.Quote(reader.Name ?? "")}");
        string Cell(int column) => formats.Cell(column, reader[column], reader.GetNumberFormatString(column), reader.Depth + 1);
        string? NextLine() => reader.Read() ? string.Join('\t', Enumerable.Range(0, reader.FieldCount).Select(Cell)) : null;

        // The first rows are held back, so that their formats are known before the table is read.
        var (held, characters) = (new Queue<string>(), 0L);
        while (Guarded(NextLine) is { } line)
        {
            held.Enqueue(line);
            characters += line.Length;
            while ((reader.Depth >= SheetFormats.TellingRows || characters > MostBytesInMemory / 10) && held.TryDequeue(out var first))
            {
                yield return first;
            }
        }

        foreach (var line in held)
        {
            yield return line;
        }
    }

    /// <summary>Sheets are streamed, but the texts and styles that they share are held in memory.</summary>
    private static void RefuseLargeOrDamaged(DataFile file)
    {
        using var zip = file.OpenZip();
        var shared = zip.Entries.Where(entry =>
            !entry.FullName.StartsWith("xl/worksheets/", StringComparison.Ordinal)
            && !entry.FullName.StartsWith("xl/media/", StringComparison.Ordinal)
        );
        if (
            zip.Entries.Sum(entry => (double)(ulong)entry.Length) > MostUnpackedBytes
            || shared.Sum(entry => entry.Length) > MostBytesInMemory
        )
        {
            throw file.Error(
                $"the workbook unpacks to more than {MostUnpackedBytes} bytes, or {MostBytesInMemory} outside its sheets, the limits; "
                    + "save the sheet as CSV"
            );
        }

        foreach (var entry in zip.Entries)
        {
            entry.RefuseDamaged();
        }
    }

    private static int Choose(DataFile file, IExcelDataReader reader, string? wanted)
    {
        if (wanted is null && reader.ResultsCount == 1)
        {
            return 0;
        }

        var sheets = new List<(string Name, bool IsFilled)>();
        do
        {
            sheets.Add((reader.Name ?? "", reader.RowCount > 0 && reader.FieldCount > 0));
        } while (reader.NextResult());

        var chosen =
            wanted is null ? (sheets.Count(sheet => sheet.IsFilled) == 1 ? sheets.FindIndex(sheet => sheet.IsFilled) : -1)
            : sheets.FindIndex(sheet => Unicode.Decomposed(sheet.Name).Is(Unicode.Decomposed(wanted))) is >= 0 and var named ? named
            : Wanted.NumberOf(wanted) - 1;
        if (chosen < 0 || chosen >= sheets.Count)
        {
            throw file.Error(
                $"{(wanted is null ? "" : $"there is no sheet {Errors.Quote(wanted)}; ")}the workbook has the sheets "
                    + $"{Spelling.List(sheets.Select(sheet => Errors.Quote(sheet.Name)))}; name one with sheet"
            );
        }

        reader.Reset();
        for (var k = 0; k < chosen; k++)
        {
            reader.NextResult();
        }

        return chosen;
    }

    private static T Guarded<T>(Func<T> read) => FileFormats.Guarded("the workbook is damaged", read);
}
