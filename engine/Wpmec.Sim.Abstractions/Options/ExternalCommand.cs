namespace Wpmec.Sim;

/// <summary>
/// A program and its arguments, written as a list in a scenario. <c>--no-outside-code</c> refuses any option of this type.
/// </summary>
public sealed class ExternalCommand
{
    internal ExternalCommand(IReadOnlyList<string> words, string folder)
    {
        Words = words;
        Folder = folder;
    }

    /// <summary>The program, then its arguments.</summary>
    public IReadOnlyList<string> Words { get; }

    /// <summary>The full path of the folder to run it in: that of the file which names it.</summary>
    public string Folder { get; }
}
