namespace Wpmec.Sim.Input;

/// <summary>A path file's text, held to a limit as a whole and in each piece that its reader keeps in memory.</summary>
internal sealed class LimitedText : TextReader
{
    private const long MostCharacters = 1_000_000_000;

    private readonly DataFile file;
    private readonly TextReader text;
    private long charactersRead;
    private long endOfPiece = long.MaxValue;

    public LimitedText(DataFile file)
    {
        this.file = file;
        text = new FileInfo(file.Path).Length > MostCharacters ? throw TooLong() : file.OpenText();
    }

    /// <summary>Allows about a million characters until the next call.</summary>
    public void BeginPiece() => endOfPiece = charactersRead + (1 << 20);

    public override int Peek() => text.Peek();

    public override int Read() => text.Read() is var letter && Counted(1) > 0 ? letter : -1;

    public override int Read(char[] buffer, int index, int count) => Counted(text.Read(buffer, index, count));

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }

    private int Counted(int count) =>
        (charactersRead += count) > MostCharacters ? throw TooLong()
        : charactersRead > endOfPiece ? throw file.Error("a tag, a comment or a text is longer than a million characters, the limit")
        : count;

    private InputException TooLong() =>
        file.Error($"the file is longer than {MostCharacters} bytes or characters, the limit; save a part of it");
}
