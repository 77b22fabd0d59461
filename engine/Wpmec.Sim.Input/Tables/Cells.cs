namespace Wpmec.Sim.Input;

/// <summary>Splits a row into cells.</summary>
internal static class Cells
{
    /// <summary>In order of preference. A space stands for any run of blanks.</summary>
    public const string Separators = ";\t,| ";

    /// <summary>Finds each cell without its blanks and quotes. Returns false if a quote is still open at the end.</summary>
    public static bool Split(ReadOnlySpan<char> row, char separator, List<(int Start, int Length)> cells)
    {
        cells.Clear();
        for (var position = 0; ; position++)
        {
            while (position < row.Length && IsBlank(row[position]) && (row[position] != separator || separator == ' '))
            {
                position++;
            }

            var (start, end) = (position, -1);
            if (position < row.Length && row[position] == '"')
            {
                // A doubled quote closes and reopens, which leaves it inside the cell.
                while (position < row.Length && row[position] == '"')
                {
                    if (row[(position + 1)..].IndexOf('"') is not (>= 0 and var length))
                    {
                        return false;
                    }

                    position += length + 2;
                }

                end = position;
            }

            position += (separator == ' ' ? row[position..].IndexOfAny(' ', '\t') : row[position..].IndexOf(separator)) is >= 0 and var rest
                ? rest
                : row.Length - position;
            var text = row[start..position].TrimEnd();
            cells.Add(end == start + text.Length ? (start + 1, text.Length - 2) : (start, text.Length));
            if (position >= row.Length)
            {
                return true;
            }
        }
    }

    /// <summary>Whether a cell holds one of the usual signs for no value.</summary>
    public static bool IsMissing(ReadOnlySpan<char> cell) =>
        cell is [] or "-" or "--" or "–" or "—" or "−" or "#N/A"
        || (
            cell[0] is 'n' or 'N'
            && cell.Length <= 4
            && cell.ToString().ToUpperInvariant() is "NAN" or "NA" or "N/A" or "NULL" or "NONE" or "NAT"
        );

    /// <summary>Whether a cell begins like a number or a date, or is a sign for no value.</summary>
    public static bool IsValue(ReadOnlySpan<char> cell) => BeginsWithDigit(cell) || (cell.Length > 0 && IsMissing(cell));

    /// <summary>Whether a cell looks like a number or a date, and not like words that begin with one.</summary>
    public static bool IsFigure(ReadOnlySpan<char> cell)
    {
        for (var k = 1; k < cell.Length; k++)
        {
            if (cell[k - 1] == ' ' && char.IsLetter(cell[k]))
            {
                return false;
            }
        }

        return BeginsWithDigit(cell);
    }

    /// <summary>How many cells there are without the empty ones at the end.</summary>
    public static int Filled(List<(int Start, int Length)> cells) => cells.FindLastIndex(cell => cell.Length > 0) + 1;

    private static bool BeginsWithDigit(ReadOnlySpan<char> cell) => cell.TrimStart("-+−.") is [>= '0' and <= '9', ..];

    private static bool IsBlank(char letter) => letter <= ' ' || letter is '\u00A0' or '\uFEFF';
}
