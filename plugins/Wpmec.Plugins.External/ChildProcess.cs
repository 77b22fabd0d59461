using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using System.Net.Sockets;

namespace Wpmec.Plugins.External;

/// <summary>
/// A program with its standard input and output in our hands, and a time limit on each exchange. Its standard error is ours.
/// </summary>
internal sealed class ChildProcess : IDisposable
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(100);

    private readonly Process process;
    private readonly double timeoutSeconds;
    private readonly CancellationToken cancellation;

    // On Unix a pipe can be polled like a socket, which is far quicker than an asynchronous read's hop between threads.
    private readonly Socket? output;
    private Func<bool>? isReadable;
    private long exchangeStart;
    private double limitSeconds;

    public ChildProcess(ExternalCommand command, double timeoutSeconds, string? inputListPath, CancellationToken cancellation)
    {
        (this.timeoutSeconds, this.cancellation) = (timeoutSeconds, cancellation);
        var start = new ProcessStartInfo(FindProgram(command), command.Words.Skip(1))
        {
            WorkingDirectory = command.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };

        // A Python scheduler then finds the wpmec package that matches this simulator, without installing it.
        var bundled = Path.Combine(Path.GetDirectoryName(typeof(ChildProcess).Assembly.Location)!, "python");
        start.Environment["PYTHONPATH"] = Environment.GetEnvironmentVariable("PYTHONPATH") is { Length: > 0 } others
            ? others + Path.PathSeparator + bundled
            : bundled;
        start.Environment.Remove("WPMEC_INPUTS");
        if (inputListPath is not null && IsPython(command.Words[0]))
        {
            // Only where the command is Python itself: what a shell or a launcher reads before it would be missing from the list.
            start.Environment["WPMEC_INPUTS"] = inputListPath;
            start.Environment["PYTHONPATH"] =
                Path.Combine(bundled, "wpmec", "_startup") + Path.PathSeparator + start.Environment["PYTHONPATH"];
        }

        start.Environment["WPMEC_PROTOCOL"] = $"{Wire.Version}";
        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception exception)
        {
            throw new ProtocolException($"cannot be started: {new Win32Exception(exception.NativeErrorCode).Message}");
        }

        if (!OperatingSystem.IsWindows() && process.StandardOutput.BaseStream is PipeStream pipe)
        {
            output = new Socket(new SafeSocketHandle(pipe.SafePipeHandle.DangerousGetHandle(), ownsHandle: false));
        }
    }

    /// <summary>Starts the clock of the time-out, or of a shorter limit.</summary>
    public void BeginExchange(double atMostSeconds = double.PositiveInfinity) =>
        (exchangeStart, limitSeconds) = (Stopwatch.GetTimestamp(), Math.Min(timeoutSeconds, atMostSeconds));

    public int Read(Memory<byte> bytes)
    {
        if (output is null)
        {
            return Await(process.StandardOutput.BaseStream.ReadAsync(bytes).AsTask()).Result;
        }

        WaitUntil(isReadable ??= () => output.Poll(Patience, SelectMode.SelectRead));
        return process.StandardOutput.BaseStream.Read(bytes.Span);
    }

    public void Write(ReadOnlyMemory<byte> bytes)
    {
        Await(process.StandardInput.BaseStream.WriteAsync(bytes).AsTask());
        process.StandardInput.BaseStream.Flush();
    }

    /// <summary>Why the program's streams have closed.</summary>
    public string DescribeEnd() =>
        process.WaitForExit(Grace)
            ? $"exited with code {process.ExitCode} before the run ended"
            : "closed its standard streams before the run ended";

    /// <summary>Ends the program's input and waits for it to finish by itself, as it may have something to save.</summary>
    public void Finish()
    {
        process.StandardInput.Close();
        while (!process.WaitForExit(Patience) && !IsOverdue && !cancellation.IsCancellationRequested) { }
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit(Grace);
        output?.Dispose();
        process.Dispose();
    }

    private bool IsOverdue => Stopwatch.GetElapsedTime(exchangeStart).TotalSeconds > limitSeconds;

    private static bool IsPython(string program) =>
        program.EndsWith(".py", StringComparison.Ordinal)
        || Path.GetFileName(program).ToLowerInvariant().Replace(".exe", "").TrimEnd("0123456789.".ToCharArray()) is "python" or "py";

    private static string FindProgram(ExternalCommand command)
    {
        var program = command.Words[0];
        return program is "python" or "python3" && Environment.GetEnvironmentVariable("WPMEC_PYTHON") is { Length: > 0 } python ? python
            : program.Contains('/') || program.Contains('\\') ? Path.GetFullPath(program, command.Folder)
            : program;
    }

    private TTask Await<TTask>(TTask transfer)
        where TTask : Task
    {
        WaitUntil(() => Task.WaitAny([transfer], Patience) == 0);
        transfer.GetAwaiter().GetResult();
        return transfer;
    }

    private void WaitUntil(Func<bool> isReadyWithinPatience)
    {
        // A program's own children can hold its pipes open after it has gone, so the end of the stream is not enough to wait for.
        for (var hasExited = false; !isReadyWithinPatience(); hasExited = process.HasExited)
        {
            cancellation.ThrowIfCancellationRequested();
            if (hasExited)
            {
                throw new EndOfStreamException();
            }

            ThrowIfOverdue();
        }

        ThrowIfOverdue();
    }

    private void ThrowIfOverdue()
    {
        if (IsOverdue)
        {
            throw new ProtocolException(
                FormattableString.Invariant(
                    $"did not answer within the timeout of {timeoutSeconds} s; check that it flushes its output, or raise scheduler.timeout"
                )
            );
        }
    }
}
