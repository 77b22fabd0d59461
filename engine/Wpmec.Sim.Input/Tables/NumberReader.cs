using System.Globalization;

namespace Wpmec.Sim.Input;

/// <summary>
/// Reads a table's numbers with a decimal point or a decimal comma, and notices when a mark may be grouping thousands instead.
/// </summary>
internal sealed class NumberReader
{
    private bool hasClearDecimals;
    private char mark;

    /// <summary>The first number like 1,500 or 1.500, as long as no other shows that the mark is a decimal one.</summary>
    public (int Line, int Column, string Text)? Doubtful
    {
        get => hasClearDecimals ? null : field;
        private set;
    }

    public char Mark => mark;

    /// <summary>Returns what is wrong with the text, or null.</summary>
    public string? Read(ReadOnlySpan<char> text, int line, int column, out double value)
    {
        if (text is [.. var share, '%'] && share.TrimEnd() is [.., >= '0' and <= '9'] digits)
        {
            var problem = Read(digits, line, column, out value);
            value = Quantity.FromPercent(digits) ?? value / 100;
            return problem;
        }

        Span<char> plain = stackalloc char[64];
        value = double.NaN;
        if (text.Length > plain.Length)
        {
            return "is not a number";
        }

        plain = plain[..text.Length];
        text.Replace(plain, ',', '.');
        plain.Replace('−', '-');
        if (!double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            var isMinusInfinity = plain.Equals("-inf", StringComparison.OrdinalIgnoreCase);
            value = isMinusInfinity ? double.NegativeInfinity : double.NaN;
            return isMinusInfinity ? null : "is not a number; write it without a unit or thousands separators";
        }

        value += 0.0;
        if (text.IndexOfAny('.', ',') is not (>= 0 and var at))
        {
            return null;
        }

        if (mark != 0 && text[at] != mark)
        {
            return $"has a '{text[at]}', but earlier numbers have a '{mark}'; use one decimal mark, and no thousands separators";
        }

        mark = text[at];
        var looksGrouped =
            text.Length == at + 4 && at is >= 1 and <= 3 && text[0] != '0' && !text[(at + 1)..].ContainsAnyExceptInRange('0', '9');
        hasClearDecimals |= !looksGrouped;
        if (!hasClearDecimals)
        {
            Doubtful ??= (line, column, text.ToString());
        }

        return null;
    }
}
