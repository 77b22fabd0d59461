namespace Wpmec.Sim.Input;

/// <summary>Distinct lines about a file, in the order in which they came, from any thread.</summary>
internal sealed class Remarks(int most)
{
    private readonly List<string> lines = [];

    public IReadOnlyList<string> Lines
    {
        get
        {
            lock (lines)
            {
                return [.. lines];
            }
        }
    }

    public void Add(string line)
    {
        line = string.Concat(line.Select(letter => char.IsControl(letter) ? ' ' : letter));
        lock (lines)
        {
            if (lines.Count <= most && !lines.Contains(line))
            {
                lines.Add(lines.Count < most ? line : "(more is left out)");
            }
        }
    }
}

internal static class FileRemarks
{
    /// <summary>Says how the file was read.</summary>
    public static void Note(this DataFile file, string note) => ((InputFile)file).Notes.Add(note);

    /// <summary>Tells the user, once and before any run, of something in the file that is probably not meant.</summary>
    public static void Warn(this DataFile file, int line, string message) =>
        ((InputFile)file).Warnings.Add(file.ErrorAt(line, 1, message).Message);

    /// <summary>The warnings so far, a line each, to follow an error that they may explain.</summary>
    public static string Doubts(this DataFile file) => string.Concat(((InputFile)file).Warnings.Lines.Select(line => $"\n{line}"));

    /// <summary>An error about the file as a whole, to be thrown.</summary>
    public static InputException Error(this DataFile file, string message) => file.ErrorAt(1, 1, message);
}
