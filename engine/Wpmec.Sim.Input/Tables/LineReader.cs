namespace Wpmec.Sim.Input;

/// <summary>Reads lines with any line end, without allocating, and refuses a file that goes on for ever.</summary>
internal sealed class LineReader(DataFile file, Func<TextReader> open) : IDisposable
{
    private const int LongestRow = 1 << 16;
    private const long MostCharacters = 4_000_000_000;

    private static readonly string TooLong = $"the file has more than {MostCharacters} characters, the limit";

    private readonly char[] buffer = new char[4 * LongestRow];
    private TextReader text = open();
    private long charactersRead;
    private bool isAtEnd;
    private int start;
    private int length;
    private int next;
    private int filled;
    private int linesRead;

    /// <summary>The line on which <see cref="Current"/> starts, from 1.</summary>
    public int Number { get; private set; }

    /// <summary>Null unless the text is made from a file of another format.</summary>
    public TableText? Source => text as TableText;

    public ReadOnlySpan<char> Current => buffer.AsSpan(start, length);

    public bool MoveNext()
    {
        (start, Number) = (next, Source?.SourceLine(linesRead + 1) ?? linesRead + 1);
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
                length > LongestRow ? $"a row is longer than {LongestRow} characters, the limit; is a quote left open?" : TooLong
            );
        }

        next = After(end);
        linesRead++;
        return true;
    }

    /// <summary>The lines after the current one that are in memory: some 60,000 characters or more, unless the file ends.</summary>
    public IEnumerable<string> Ahead()
    {
        var from = next;
        while (from < filled)
        {
            var end = buffer.AsSpan(from, filled - from).IndexOfAny('\r', '\n') is >= 0 and var offset ? from + offset : filled;
            if (end < filled || isAtEnd)
            {
                yield return new string(buffer, from, end - from);
            }

            from = After(end);
        }
    }

    /// <summary>Goes back to a line, by reading the file again.</summary>
    public void Return(int number)
    {
        text.Dispose();
        text = open();
        (charactersRead, isAtEnd, next, filled, linesRead) = (0, false, 0, 0, 0);
        while (MoveNext() && Number < number) { }
    }

    /// <summary>Counts a text file's lines in a pass of its own. Other formats check their own size.</summary>
    public bool HasMoreThan(int lines)
    {
        if (Source is not null)
        {
            return false;
        }

        using var again = open();
        var block = new char[LongestRow];
        var (characters, feeds, returns, isOpen) = (0L, 0L, 0L, false);
        while (Math.Max(feeds, returns) <= lines && again.Read(block) is > 0 and var count)
        {
            var read = block.AsSpan(0, count);
            (characters, feeds, returns) = (characters + count, feeds + read.Count('\n'), returns + read.Count('\r'));
            isOpen = characters <= MostCharacters ? read[^1] is not ('\n' or '\r') : throw file.Error(TooLong);
        }

        return Math.Max(feeds, returns) + (isOpen ? 1 : 0) > lines;
    }

    public void Dispose() => text.Dispose();

    private int After(int end) => Math.Min(filled, end + (buffer.AsSpan(end, filled - end).StartsWith("\r\n") ? 2 : 1));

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
