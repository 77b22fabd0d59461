namespace Wpmec.Sim.Input;

internal static class Paths
{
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
    public static string SafeName(string name)
    {
        var safe = string.Concat(name.Take(100).Select(letter => char.IsControl(letter) || "<>:\"/\\|?*".Contains(letter) ? '_' : letter))
            .Trim(' ', '.');
        return safe.Length > 0 ? safe : "_";
    }

    /// <summary>Writes a file so that a reader sees all of it or none.</summary>
    public static void WriteAtomically(string path, Action<Stream> write)
    {
        var partial = $"{path}.{Guid.NewGuid():N}.partial";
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
}
