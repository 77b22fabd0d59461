using System.Text;
using System.Text.RegularExpressions;

namespace Wpmec.Sim.Input;

internal static partial class Paths
{
    private const int MostNameCharacters = 100;

    // Linux takes 255, which leaves room for a number and an extension.
    private const int MostNameBytes = 240;

    /// <summary>The full path of one written in a file. Backslashes separate folders on every system, and ~ is the home folder.</summary>
    public static string Resolve(string written, string folder)
    {
        var path = written.Replace('\\', '/').Replace('\0', ' ');
        if (path.StartsWith("~/", StringComparison.Ordinal))
        {
            path = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) + path[1..];
        }

        return Path.GetFullPath(path, folder);
    }

    /// <summary>A full path, shortened if it lies under the current folder.</summary>
    public static string ForDisplay(string fullPath)
    {
        var relative = Path.GetRelativePath(Environment.CurrentDirectory, fullPath);
        return relative.StartsWith("..", StringComparison.Ordinal) ? fullPath : relative;
    }

    /// <summary>A user's name for something, as a file name that is safe on every system.</summary>
    public static string SafeName(string name) => WindowsDevice().Replace(Plain(name, ""), "$&_");

    /// <summary>The same for a result folder. Scripts look for it by the scenario's name, so only Windows changes a name that it reserves.</summary>
    /// <param name="name">Any text.</param>
    /// <param name="suffix">A few safe characters, which stay when the name is cut.</param>
    public static string FolderName(string name, string suffix = "") =>
        OperatingSystem.IsWindows() ? WindowsDevice().Replace(Plain(name, suffix), "$&_") : Plain(name, suffix);

    private static string Plain(string name, string suffix)
    {
        var (letters, bytes) = (new StringBuilder(), 0);
        foreach (var letter in name.EnumerateRunes())
        {
            bytes += letter.Utf8SequenceLength;
            if (bytes > MostNameBytes || letters.Length >= MostNameCharacters)
            {
                break;
            }

            letters.Append(Rune.IsControl(letter) || "<>:\"/\\|?*".Contains(letter.ToString()) ? "_" : letter.ToString());
        }

        var safe = (letters + suffix).Trim(' ', '.');
        return safe.Length > 0 ? safe : "_";
    }

    /// <summary>A text that is equal for two names if Windows or macOS would take them for one file.</summary>
    public static string Likeness(string name) => Unicode.Decomposed(name).ToUpperInvariant();

    /// <summary>Writes a file so that a reader sees all of it or none.</summary>
    public static void WriteAtomically(string path, Action<Stream> write)
    {
        var partial = Path.Combine(Path.GetDirectoryName(path) ?? "", $"{Guid.NewGuid():N}.partial");
        try
        {
            using (var file = File.Create(partial))
            {
                write(file);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch
        {
            File.Delete(partial);
            throw;
        }
    }

    public static void WriteTextAtomically(string path, Action<TextWriter> write) => WriteAtomically(path, stream =>
        {
            using var writer = new StreamWriter(stream) { NewLine = "\n" };
            write(writer);
        });

    /// <summary>Windows takes these names for devices, whatever extension follows.</summary>
    [GeneratedRegex(
        @"^(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³])(?= *(\.|$))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex WindowsDevice();
}
