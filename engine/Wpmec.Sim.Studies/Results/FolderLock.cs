using System.Diagnostics;
using System.Text;

namespace Wpmec.Sim.Studies;

/// <summary>
/// A lock between processes on any machines that share a folder. The system's file lock is not enough: .NET goes on without it
/// where flock fails (Lustre's noflock), and it may bind one machine only (localflock, NFS's nolock). So the holder also makes
/// an owner file, which only one can create, and keeps appending to it as a sign of life.
/// </summary>
internal sealed class FolderLock : IDisposable
{
    private const int AlreadyExists = 17; // EEXIST, on Linux and macOS
    private const int BeatsPerSilence = 12;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);
    private static readonly string ThisMachine = Environment.MachineName + "\n";

    private readonly string identity = $"{ThisMachine}{Guid.NewGuid():N}\n";
    private readonly Stopwatch waiting = Stopwatch.StartNew();
    private readonly string ownerFile;
    private readonly FileStream systemLock;
    private readonly FileStream? owner;
    private readonly Timer? heartbeat;

    /// <summary>Waits for the lock.</summary>
    /// <param name="path">The lock file.</param>
    /// <param name="silence">How long an owner file must stay unchanged for its holder to count as dead.</param>
    public FolderLock(string path, TimeSpan silence)
    {
        ownerFile = path + "-owner";
        systemLock = WaitFor(path, () => TryLock(path));
        if (OperatingSystem.IsWindows())
        {
            // There the file server enforces the system's lock.
            return;
        }

        try
        {
            using var second = TryLock(path);
            owner = Own(silence, excludesThisMachine: second is null);
            owner.Write(Encoding.UTF8.GetBytes(identity));
            heartbeat = new Timer(_ => Beat(), null, silence / BeatsPerSilence, silence / BeatsPerSilence);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        using (systemLock)
        {
            heartbeat?.Dispose();
            owner?.Dispose();

            // A holder that was suspended for long may have been replaced.
            if (owner is not null && ReadOwner()?.StartsWith(identity, StringComparison.Ordinal) == true)
            {
                File.Delete(ownerFile);
            }
        }
    }

    private static FileStream? TryLock(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }

    private static FileStream? TryCreate(string path)
    {
        try
        {
            return new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0, FileOptions.WriteThrough);
        }
        catch (IOException exception) when (exception.HResult == AlreadyExists)
        {
            return null;
        }
    }

    private FileStream WaitFor(string path, Func<FileStream?> attempt)
    {
        for (; waiting.Elapsed < Patience; Thread.Sleep(20))
        {
            if (attempt() is { } taken)
            {
                return taken;
            }
        }

        throw new IOException(
            $"another wpmec has held {Paths.ForDisplay(path)} for {Patience.TotalMinutes} minutes; if none is running, delete that file"
        );
    }

    private FileStream Own(TimeSpan silence, bool excludesThisMachine)
    {
        // Silence is timed here, as the machines' clocks may differ.
        var (seen, unchanged) = ((string?)null, Stopwatch.StartNew());
        return WaitFor(ownerFile, () =>
        {
            if (TryCreate(ownerFile) is { } created)
            {
                return created;
            }

            if (ReadOwner() is var now && now != seen)
            {
                seen = now;
                unchanged.Restart();
            }

            if (
                seen is not null
                && (unchanged.Elapsed > silence || (excludesThisMachine && seen.StartsWith(ThisMachine, StringComparison.Ordinal)))
            )
            {
                RemoveDead(seen);
            }

            return null;
        });
    }

    /// <summary>One waiter at a time, so that a slow one cannot remove the file of the next holder.</summary>
    private void RemoveDead(string seen)
    {
        using var turn = TryCreate(ownerFile + "-removal");
        if (turn is null)
        {
            return;
        }

        try
        {
            if (ReadOwner() == seen)
            {
                File.Delete(ownerFile);
            }
        }
        finally
        {
            File.Delete(turn.Name);
        }
    }

    private string? ReadOwner()
    {
        try
        {
            return File.ReadAllText(ownerFile);
        }
        catch (IOException)
        {
            // Just released, which NFS may report as a stale handle.
            return null;
        }
    }

    private void Beat()
    {
        try
        {
            owner!.Write("."u8);
        }
        catch (Exception exception) when (exception is IOException or ObjectDisposedException)
        {
            // Released meanwhile, or a disk fault that the holder's own writes will report.
        }
    }
}
