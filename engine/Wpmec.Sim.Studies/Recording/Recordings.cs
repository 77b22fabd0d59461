namespace Wpmec.Sim.Studies;

/// <summary>
/// The recorded series of runs, a folder each. Those of the current study stand under runs/ by their run's number,
/// and all others wait in the store under their stamp. They are moved, not copied, as they can be large.
/// </summary>
internal sealed class Recordings(string store, string published)
{
    private readonly string waiting = Path.Combine(store, "recordings");
    private readonly string unfinished = Path.Combine(store, "unfinished");

    public bool IsStored(string stamp) => Directory.Exists(Path.Combine(waiting, stamp));

    /// <summary>The caller holds the folder's lock.</summary>
    public HashSet<string> Stamps() =>
        [.. FoldersIn(waiting).Select(folder => Path.GetFileName(folder)), .. Published().Select(recording => recording.Stamp)];

    /// <summary>Lets a run write into a new folder, which takes its stamp only once it is whole.</summary>
    public void Add(string stamp, Action<string> write)
    {
        var partial = Directory.CreateDirectory(Path.Combine(unfinished, $"{Guid.NewGuid():N}")).FullName;
        try
        {
            write(partial);
            Directory.CreateDirectory(waiting);
            Directory.Move(partial, Path.Combine(waiting, stamp));
        }
        catch (IOException) when (IsStored(stamp))
        {
            // Another process has stored the same recording.
        }
        finally
        {
            if (Directory.Exists(partial))
            {
                Directory.Delete(partial, recursive: true);
            }
        }
    }

    /// <summary>The caller holds the folder's lock. Where nothing is asked for, a run keeps the recording that it has.</summary>
    public void Publish(IEnumerable<PlannedRun> runs, RecordingRequest request)
    {
        var before = Published().ToList();
        var stampOfKey = before.Select(recording => recording.Stamp).DistinctBy(KeyOf).ToDictionary(KeyOf);
        var wanted = runs.Where(run => !request.IsEmpty || stampOfKey.ContainsKey(run.Key))
            .ToDictionary(
                run => Path.Combine(published, $"{run.Index}"),
                run => request.IsEmpty ? stampOfKey[run.Key] : request.Stamp(run.Key)
            );
        var placed = new Dictionary<string, string>();
        foreach (var (folder, stamp) in before)
        {
            if (wanted.GetValueOrDefault(folder) == stamp)
            {
                placed[stamp] = folder;
                wanted.Remove(folder);
                continue;
            }

            Directory.CreateDirectory(waiting);
            Directory.Move(folder, Path.Combine(waiting, IsStored(stamp) ? $"{stamp}.{Guid.NewGuid():N}" : stamp));
        }

        foreach (var (folder, stamp) in wanted)
        {
            // Two sweep points can be the very same run.
            if (placed.TryGetValue(stamp, out var twin))
            {
                Add(stamp, copy =>
                    Array.ForEach(Directory.GetFiles(twin), file => File.Copy(file, Path.Combine(copy, Path.GetFileName(file))))
                );
            }

            if (IsStored(stamp))
            {
                Directory.CreateDirectory(published);
                Directory.Move(Path.Combine(waiting, stamp), placed[stamp] = folder);
            }
        }

        RemoveAbandoned();
    }

    private static string KeyOf(string stamp) => stamp.Split('-')[0];

    private static string[] FoldersIn(string folder) => Directory.Exists(folder) ? Directory.GetDirectories(folder) : [];

    private IEnumerable<(string Folder, string Stamp)> Published() =>
        from folder in FoldersIn(published)
        let run = RecordedRun.Read(folder)
        where run is not null
        select (folder, run.Stamp);

    /// <summary>What a killed process left half written. A day without a write tells it from the work of a live one.</summary>
    private void RemoveAbandoned()
    {
        foreach (var folder in FoldersIn(unfinished))
        {
            if (
                Directory.GetLastWriteTimeUtc(folder) is { Year: > 1601 } made
                && IsOld(made)
                && Directory.GetFiles(folder).Select(File.GetLastWriteTimeUtc).All(IsOld)
            )
            {
                Directory.Delete(folder, recursive: true);
            }
        }

        static bool IsOld(DateTime written) => DateTime.UtcNow - written > TimeSpan.FromDays(1);
    }
}
