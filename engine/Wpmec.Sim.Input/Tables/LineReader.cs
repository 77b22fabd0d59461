namespace Wpmec.Sim.Input;

/// <summary>Reads lines with any line end, without allocating, and refuses a file that goes on for ever.</summary>
internal sealed class LineReader(DataFile file, TextReader text) : IDisposable
{
    private const int LongestRow = 1 << 16;
    private const long MostCharacters = 4_000_000_000;

    private readonly char[] buffer = new char[4 * LongestRow];
    private long charactersRead;
    private bool isAtEnd;
    private int start;
    private int length;
    private int next;
    private int filled;
    private int linesRead;

    /// <summary>The line on which <see cref="Current"/> starts, from 1.</summary>
    public int Number { get; private set; }

    public ReadOnlySpan<char> Current => buffer.AsSpan(start, length);

    public bool MoveNext()
    {
        (start, Number) = (next, linesRead + 1);
        return Extend();
    }

    /// <summary>Adds the next line to the current one, for a quoted cell that spans lines.</summary>
    public bool Extend()
    {
        if (filled - start <= LongestRow + 1 && !isAtEnd)
        {
            Refill();
        }

        if (next == filled)
        {
            return false;
        }

        var end = buffer.AsSpan(next, filled - next).IndexOfAny('\r', '\n') is >= 0 and var offset ? next + offset : filled;
        length = end - start;
        if (length > LongestRow || charactersRead > MostCharacters)
        {
            throw file.ErrorAt(
                Number,
                1,
                length > LongestRow
                    ? $"a row is longer than {LongestRow} characters, the limit; is a quote left open?"
                    : $"the file has more than {MostCharacters} characters, the limit"
            );
        }

        next = Math.Min(filled, end + (buffer.AsSpan(end, filled - end).StartsWith("\r\n") ? 2 : 1));
        linesRead++;
        return true;
    }

    public void Dispose() => text.Dispose();

    private void Refill()
    {
        buffer.AsSpan(start, filled - start).CopyTo(buffer);
        (filled, next, start) = (filled - start, next - start, 0);
        var count = text.ReadBlock(buffer.AsSpan(filled));
        isAtEnd = filled + count < buffer.Length;
        filled += count;
        charactersRead += count;
    }
}
