using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using System.Net.Sockets;

namespace Wpmec.Plugins.External;

/// <summary>A program that we talk to, with a time limit on each exchange. Its standard error is ours.</summary>
internal sealed class ChildProcess : IDisposable
{
    /// <summary>The exit code with which our sitecustomize module reports a failed import of NumPy.</summary>
    private const int LacksNumPy = 178;

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(100);

    private readonly string program;
    private readonly ProcessFamily family;
    private readonly Process process;
    private readonly double timeoutSeconds;
    private readonly CancellationToken cancellation;
    private readonly SecretListener? listener;
    private readonly DirectoryInfo? helperFolder;
    private readonly Task? forwarding;
    private Stream toProgram = Stream.Null;
    private Stream fromProgram = Stream.Null;

    // On Unix a pipe too can be polled like a socket, which is far quicker than an asynchronous read's hop between threads.
    private Socket? output;
    private Func<bool>? isReadable;
    private long exchangeStart;
    private double limitSeconds;

    public ChildProcess(ExternalOptions options, RunContext context)
    {
        var command = options.Command;
        (program, timeoutSeconds, cancellation) = (Programs.Of(command), options.TimeoutSeconds, context.Cancellation);
        var start = new ProcessStartInfo(program, command.Words.Skip(1))
        {
            WorkingDirectory = command.Folder,
            RedirectStandardInput = options.Transport == Transport.Streams,
            RedirectStandardOutput = true,
        };

        // Only Python itself is observed: what a shell or a launcher reads before it would be missing from the list.
        ChildEnvironment.OfferPython(start.Environment, Programs.IsPython(command.Words[0]) ? context.InputListPath : null);
        if (options.Transport == Transport.Socket)
        {
            (listener, helperFolder) = (new SecretListener(), ChildEnvironment.OfferMatlab(start.Environment));
            (start.Environment["WPMEC_PORT"], start.Environment["WPMEC_SECRET"]) = ($"{listener.Port}", listener.Secret);
        }
        else
        {
            start.Environment["WPMEC_PROTOCOL"] = $"{Wire.Version}";
        }

        try
        {
            family = new ProcessFamily(start);
        }
        catch (Win32Exception exception)
        {
            listener?.Dispose();
            helperFolder?.Delete(recursive: true);
            throw new ProtocolException($"cannot be started: {new Win32Exception(exception.NativeErrorCode).Message}");
        }

        process = family.Head;
        if (listener is not null)
        {
            // What it prints must not end up inside our JSON.
            forwarding = process.StandardOutput.BaseStream.CopyToAsync(Console.OpenStandardError());
            return;
        }

        (toProgram, fromProgram) = (process.StandardInput.BaseStream, process.StandardOutput.BaseStream);
        if (!OperatingSystem.IsWindows() && fromProgram is PipeStream pipe)
        {
            output = new Socket(new SafeSocketHandle(pipe.SafePipeHandle.DangerousGetHandle(), ownsHandle: false));
        }
    }

    /// <summary>With the socket transport, waits for the program to call. The port then closes, so the secret serves once.</summary>
    public void AwaitConnection()
    {
        if (listener is not null)
        {
            WaitUntil(() => (output = listener.TryAccept(Patience)) is not null);
            listener.Dispose();
            toProgram = fromProgram = new NetworkStream(output!);
        }
    }

    /// <summary>Starts the clock of the time-out, or of a shorter limit.</summary>
    public void BeginExchange(double atMostSeconds = double.PositiveInfinity) =>
        (exchangeStart, limitSeconds) = (Stopwatch.GetTimestamp(), Math.Min(timeoutSeconds, atMostSeconds));

    public int Read(Memory<byte> bytes)
    {
        if (output is null)
        {
            return Await(fromProgram.ReadAsync(bytes).AsTask()).Result;
        }

        WaitUntil(isReadable ??= () => output.Poll(Patience, SelectMode.SelectRead));
        return fromProgram.Read(bytes.Span);
    }

    public void Write(ReadOnlyMemory<byte> bytes)
    {
        Await(toProgram.WriteAsync(bytes).AsTask());
        toProgram.Flush();
    }

    /// <summary>Why the program's streams have closed.</summary>
    public string DescribeEnd() =>
        !process.WaitForExit(Grace) ? $"closed its {(listener is null ? "standard streams" : "socket")} before the run ended"
        : process.ExitCode == LacksNumPy ? $"needs NumPy; install it with: {program} -m pip install numpy"
        : $"exited with code {process.ExitCode} before the run ended";

    /// <summary>Ends the program's input and waits for it to finish by itself, as it may have something to save.</summary>
    public void Finish()
    {
        if (listener is null)
        {
            process.StandardInput.Close();
        }
        else
        {
            output!.Shutdown(SocketShutdown.Send);
        }

        while (!process.WaitForExit(Patience) && !IsOverdue && !cancellation.IsCancellationRequested) { }
    }

    public void Dispose()
    {
        family.Dispose();
        Task.WaitAny([forwarding ?? Task.CompletedTask], Grace);
        output?.Dispose();
        listener?.Dispose();
        helperFolder?.Delete(recursive: true);
    }

    private bool IsOverdue => Stopwatch.GetElapsedTime(exchangeStart).TotalSeconds > limitSeconds;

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
            var duty = listener is not null && output is null ? "connects to WPMEC_PORT and sends WPMEC_SECRET" : "flushes its output";
            throw new ProtocolException(
                FormattableString.Invariant(
                    $"did not answer within the timeout of {timeoutSeconds} s; check that it {duty}, or raise its timeout"
                )
            );
        }
    }
}
