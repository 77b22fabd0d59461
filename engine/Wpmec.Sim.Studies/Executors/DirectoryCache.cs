namespace Wpmec.Sim.Studies;

/// <summary>
/// An NFS client remembers "no such file" until it next fetches the attributes of the parent directory, for up to 60 s by default.
/// Opening the directory fetches them. See nfs(5), "Directory entry caching" and "Close-to-open cache consistency".
/// </summary>
internal static class DirectoryCache
{
    /// <summary>Makes the runs, recordings and batches that other machines have written visible on this one.</summary>
    public static void Refresh(ResultFolder folder)
    {
        Open(folder.FullPath, levelsBelow: 0);
        Open(folder.StorePath, levelsBelow: 1);
        Open(SlurmBatch.RootIn(folder), levelsBelow: 1);
    }

    private static void Open(string directory, int levelsBelow)
    {
        try
        {
            // This opens it at once, and reads it only when enumerated.
            using var inner = Directory.EnumerateDirectories(directory).GetEnumerator();
            while (levelsBelow > 0 && inner.MoveNext())
            {
                Open(inner.Current, levelsBelow - 1);
            }
        }
        catch (DirectoryNotFoundException)
        {
            // Nothing has been written there yet.
        }
    }
}
