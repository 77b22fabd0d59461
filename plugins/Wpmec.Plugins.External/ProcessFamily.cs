using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Wpmec.Plugins.External;

/// <summary>
/// A program and all that it starts. They end together when this is disposed or the simulator is killed,
/// also those whose parent has crashed, which no walk down the process tree would find.
/// </summary>
internal sealed class ProcessFamily : IDisposable
{
    // The end of its input without a line means that the simulator has died. The program then gets a moment to notice by itself.
    private const string Guard = "read -r line || sleep 2; kill -s KILL -- \"-$0\" 2>/dev/null";

    /// <summary>Words that turn into the program after them, as the leader of a new session. macOS has no setsid command.</summary>
    private static readonly string[]? InOwnSession =
        (Programs.Executable("/usr/bin/setsid") ?? Programs.Executable("setsid")) is { } setsid ? [setsid, "--"]
        : Programs.Executable("/usr/bin/perl") is { } perl
            ? [perl, "-MPOSIX", "-e", "POSIX::setsid(); exec { $ARGV[0] } @ARGV; exit 127", "--"]
        : null;

    private readonly Process? guard;
    private readonly SafeFileHandle? job;

    public ProcessFamily(ProcessStartInfo start)
    {
        // A program that is not there is started plainly, for the system's own reason.
        var hasSession = InOwnSession is not null && Programs.Executable(start.FileName) is not null;
        Head = Process.Start(hasSession ? Detached(start) : start)!;
        if (hasSession)
        {
            guard = Process.Start(Detached(new("/bin/sh", ["-c", Guard, $"{Head.Id}"]) { RedirectStandardInput = true }));
        }
        else if (OperatingSystem.IsWindows())
        {
            job = EncloseInJob(Head);
        }
    }

    public Process Head { get; }

    public void Dispose()
    {
        Head.Kill(entireProcessTree: true);
        job?.Dispose();
        try
        {
            guard?.StandardInput.WriteLine();
            guard?.WaitForExit();
        }
        catch (IOException)
        {
            // Something has killed the guard.
        }

        guard?.Dispose();
        Head.WaitForExit(TimeSpan.FromSeconds(2));
        Head.Dispose();
    }

    private static ProcessStartInfo Detached(ProcessStartInfo start)
    {
        foreach (var (index, word) in InOwnSession![1..].Append(start.FileName).Index())
        {
            start.ArgumentList.Insert(index, word);
        }

        start.FileName = InOwnSession[0];
        return start;
    }

    /// <summary>Windows kills the members of this job when its handle closes.</summary>
    private static SafeFileHandle EncloseInJob(Process process)
    {
        const int ExtendedLimitInformation = 9;
        const int KillOnJobClose = 0x2000;

        // JOBOBJECT_EXTENDED_LIMIT_INFORMATION has 144 bytes in a 64-bit process, with LimitFlags at byte 16.
        var limits = new int[36];
        limits[4] = KillOnJobClose;
        var created = CreateJobObjectW(0, 0);
        _ =
            SetInformationJobObject(created, ExtendedLimitInformation, limits, sizeof(int) * limits.Length)
            && AssignProcessToJobObject(created, process.SafeHandle);
        return created;
    }

    [DllImport("kernel32")]
    private static extern SafeFileHandle CreateJobObjectW(nint attributes, nint name);

    [DllImport("kernel32")]
    private static extern bool SetInformationJobObject(SafeFileHandle job, int kind, int[] information, int length);

    [DllImport("kernel32")]
    private static extern bool AssignProcessToJobObject(SafeFileHandle job, SafeProcessHandle process);
}
