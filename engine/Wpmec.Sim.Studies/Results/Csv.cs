using System.Buffers;
using System.Globalization;
using nietras.SeparatedValues;

namespace Wpmec.Sim.Studies;

/// <summary>Writes the CSV of result folders: commas, decimal points, and users' text kept as text.</summary>
internal sealed class CsvWriter(TextWriter output)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");

    private bool isRowOpen;

    public static void ToFile(string path, Action<CsvWriter> write) => Paths.WriteTextAtomically(path, file => write(new CsvWriter(file)));

    public void Header(params IEnumerable<string> names) => Text(names).EndRow();

    public CsvWriter Text(params IEnumerable<string> texts)
    {
        foreach (var text in texts)
        {
            // A spreadsheet would run these as formulas. The apostrophe is its own mark for text, and is itself marked so that it can be undone.
            var isRisky = text is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\'', ..] && !IsSignedAmount(text);
            var cell = isRisky ? "'" + text : text;
            Separate();
            output.Write(cell.AsSpan().ContainsAny(NeedQuotes) ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell);
        }

        return this;
    }

    /// <summary>The shortest digits that read back exactly; an empty cell for no value.</summary>
    public CsvWriter Numbers(params ReadOnlySpan<double?> values)
    {
        Span<char> digits = stackalloc char[32];
        foreach (var value in values)
        {
            Separate();
            if (value is { } number && number.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture))
            {
                digits.Replace('E', 'e');
                output.Write(digits[..length]);
            }
        }

        return this;
    }

    public CsvWriter Whole(long value) => Text(value.ToString(CultureInfo.InvariantCulture));

    public void EndRow()
    {
        output.Write('\n');
        isRowOpen = false;
    }

    /// <summary>A number with nothing after it but words, such as -3 dB. With no operator, bracket or cell in it, it can run nothing.</summary>
    private static bool IsSignedAmount(string text) =>
        Quantity.TryRead(text) is { } amount
        && !text.Any(char.IsControl)
        && amount.UnitText.All(letter => char.IsLetter(letter) || letter is ' ' or '%');

    private void Separate()
    {
        if (isRowOpen)
        {
            output.Write(',');
        }

        isRowOpen = true;
    }
}

/// <summary>Reads what <see cref="CsvWriter"/> wrote.</summary>
internal sealed class CsvReader : IDisposable
{
    private readonly SepReader reader;

    private CsvReader(string path) => reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(path);

    /// <exception cref="InputException">The file is not as it was written.</exception>
    public static void EachRow(string path, Action<CsvReader> readRow)
    {
        var line = 1;
        try
        {
            using var csv = new CsvReader(path);
            for (line++; csv.reader.MoveNext(); line++)
            {
                readRow(csv);
            }
        }
        catch (Exception exception)
            when (TextFile.IsReadFailure(exception)
                || exception is FormatException or KeyNotFoundException or OverflowException or NotSupportedException
            )
        {
            throw new Place(Paths.ForDisplay(path), "", line).Error(
                $"the file is not as wpmec wrote it ({exception.Message.Split('\n')[0].Trim()}); run the scenario again to restore it"
            );
        }
    }

    public bool Has(string column) => reader.Header.TryIndexOf(column, out _);

    public string Text(string column) => reader.Current[column].ToString() is var text && text.StartsWith('\'') ? text[1..] : text;

    public double? Number(string column) =>
        reader.Current[column].Span is { IsEmpty: false } digits
            ? double.Parse(digits, NumberStyles.Float, CultureInfo.InvariantCulture)
            : null;

    public long Whole(string column) => long.Parse(reader.Current[column].Span, CultureInfo.InvariantCulture);

    public void Dispose() => reader.Dispose();
}
