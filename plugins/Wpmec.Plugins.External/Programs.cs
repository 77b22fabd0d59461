namespace Wpmec.Plugins.External;

/// <summary>Finds the programs that commands name.</summary>
internal static class Programs
{
    public static bool IsPython(string program) =>
        program.EndsWith(".py", StringComparison.Ordinal)
        || Path.GetFileName(program).ToLowerInvariant().Replace(".exe", "").TrimEnd("0123456789.".ToCharArray()) is "python" or "py";

    public static string Of(ExternalCommand command) =>
        command.Words[0] switch
        {
            "python" or "python3" when Environment.GetEnvironmentVariable("WPMEC_PYTHON") is { Length: > 0 } python => python,
            "python" or "python3" when OperatingSystem.IsWindows() => WindowsPython(command.Words[0]),
            var path when path.Contains('/') || path.Contains('\\') => Path.GetFullPath(path, command.Folder),
            var name => name,
        };

    /// <summary>The file that Unix will execute for a path, or for a name on the PATH, or null.</summary>
    public static string? Executable(string program) =>
        (program.Contains('/') ? [program] : OnPath(program)).FirstOrDefault(file =>
            !OperatingSystem.IsWindows()
            && File.Exists(file)
            && (File.GetUnixFileMode(file) & (UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute)) != 0
        );

    /// <summary>Installers provide python.exe or py.exe. Those in WindowsApps are often stubs that only advertise the Store.</summary>
    private static string WindowsPython(string name) =>
        OnPath(name + ".exe", "python.exe")
            .Where(file => !Path.GetDirectoryName(file)!.EndsWith("WindowsApps", StringComparison.OrdinalIgnoreCase))
            .Concat(OnPath("py.exe"))
            .FirstOrDefault(File.Exists)
        ?? name;

    private static IEnumerable<string> OnPath(params string[] names) =>
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        from name in names
        select Path.Combine(folder, name);
}
