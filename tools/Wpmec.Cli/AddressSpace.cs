using System.Runtime.InteropServices;

namespace Wpmec.Cli;

/// <summary>
/// Clusters often limit a job's address space (ulimit -v). The runtime reserves most of that, and glibc another 64 MB for each thread
/// that allocates, so a small study would run out of room that it never uses.
/// </summary>
internal static class AddressSpace
{
    private const int AddressSpaceResource = 9;
    private const string MostArenas = "MALLOC_ARENA_MAX";

    /// <summary>The runtime's own threads have their arenas by now, so the process starts again in place, with one arena for all.</summary>
    public static void SpareIfLimited()
    {
        if (
            OperatingSystem.IsLinux()
            && Environment.GetEnvironmentVariable(MostArenas) is null
            && GetLimit(AddressSpaceResource, out var limit) == 0
            && limit.Soft != nuint.MaxValue
            && File.Exists("/proc/self/cmdline")
        )
        {
            Restart();
        }
    }

    /// <summary>If it fails, the program goes on as it is.</summary>
    private static void Restart()
    {
        var words = File.ReadAllText("/proc/self/cmdline").Split('\0')[..^1];
        if (SetVariable(ToNative(MostArenas), ToNative("1"), overwrite: 1) == 0)
        {
            RemoveDiagnosticSocket();
            _ = Execute(ToNative(Environment.ProcessPath), [.. Array.ConvertAll(words, ToNative), 0]);
        }
    }

    /// <summary>The second runtime could not take this one's socket over, and would leave it in the temporary folder.</summary>
    private static void RemoveDiagnosticSocket()
    {
        var startTime = File.ReadAllText("/proc/self/stat").Split(") ")[^1].Split(' ')[19];
        var socket = Path.Combine(Path.GetTempPath(), $"dotnet-diagnostic-{Environment.ProcessId}-{startTime}-socket");
        if (File.Exists(socket))
        {
            File.Delete(socket);
        }
    }

    private static nint ToNative(string? text) => Marshal.StringToCoTaskMemUTF8(text);

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, out Limit limit);

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(nint name, nint value, int overwrite);

    [DllImport("libc", EntryPoint = "execv")]
    private static extern int Execute(nint path, nint[] words);

    private readonly record struct Limit(nuint Soft, nuint Hard);
}
