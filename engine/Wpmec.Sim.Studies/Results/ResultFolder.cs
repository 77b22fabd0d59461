namespace Wpmec.Sim.Studies;

/// <summary>A folder that is ours to write results in.</summary>
internal sealed class ResultFolder
{
    public const int FormatVersion = 1;

    public const string StoreName = "wpmec-store";

    private static readonly string[] LeftBySystems = [".DS_Store", "Thumbs.db", "desktop.ini", "lost+found", ".gitkeep"];

    private ResultFolder(string path)
    {
        FullPath = path;
        Store = new RunStore(PathOf(StoreName));
        Recordings = new Recordings(PathOf(StoreName), PathOf("runs"));
        Failed = new FailedRuns(PathOf(StoreName), PathOf("failed"));
    }

    public string FullPath { get; }

    public string StorePath => PathOf(StoreName);

    public RunStore Store { get; }

    public Recordings Recordings { get; }

    public FailedRuns Failed { get; }

    /// <summary>Makes the folder, or accepts one that is empty or holds results, and proves that it can be written.</summary>
    /// <exception cref="InputException">It cannot be used; nothing in it has been touched.</exception>
    public static ResultFolder Claim(string path)
    {
        try
        {
            var folder = new ResultFolder(Path.GetFullPath(path));
            var entries = Directory.Exists(path)
                ? Directory.GetFileSystemEntries(path).Select(Path.GetFileName).Except(LeftBySystems).ToList()
                : [];
            var hasManifest = Manifest.ReadIfOurs(folder.FullPath) is not null;
            if (entries.Count > 0 && !hasManifest && !Directory.Exists(folder.PathOf(StoreName)))
            {
                throw HoldsOthers(path, entries);
            }

            Directory.CreateDirectory(folder.PathOf(StoreName));
            foreach (var place in new[] { folder.PathOf(StoreName), folder.FullPath })
            {
                using var probe = File.Create(Path.Combine(place, $"{Guid.NewGuid():N}.partial"), bufferSize: 1, FileOptions.DeleteOnClose);
            }

            return folder;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"cannot write to the output folder {path}: {(File.Exists(path) ? "it is a file" : exception.Message.TrimEnd('.'))}; "
                    + "choose another with --out"
            );
        }
    }

    /// <summary>Checks a folder that is to hold a result folder per scenario.</summary>
    /// <exception cref="InputException">It holds files of its own.</exception>
    public static void RefuseFilesIn(string path)
    {
        if (Directory.Exists(path) && Directory.GetFiles(path).Select(Path.GetFileName).Except(LeftBySystems).ToList() is [_, ..] files)
        {
            throw HoldsOthers(path, files);
        }
    }

    public string PathOf(params string[] parts) => Path.Combine([FullPath, .. parts]);

    /// <summary>Keeps other processes, on any machine, from publishing until it is disposed or this process dies.</summary>
    public IDisposable Lock() => new FolderLock(PathOf(StoreName, "lock"), silence: TimeSpan.FromMinutes(1));

    private static InputException HoldsOthers(string path, List<string?> names) =>
        new(
            $"the output folder {path} holds other files, such as {names.Min(StringComparer.Ordinal)}; choose a new or empty folder with --out"
        );
}
