namespace Wpmec.Sim.Input;

/// <summary>A table's times in the order of the file, with a list for each thing that is known of them.</summary>
internal sealed class Timeline
{
    private readonly Dictionary<(int, int), int> lastRows = [];

    public List<decimal> Seconds { get; } = [];

    /// <summary>As in <see cref="Stamp.Day"/>.</summary>
    public List<int> Days { get; } = [];

    public List<int> Lines { get; } = [];

    /// <summary>The row before in the same series, or -1.</summary>
    public List<int> Before { get; } = [];

    public int Count => Seconds.Count;

    public IEnumerable<int> Rows => Enumerable.Range(0, Count);

    /// <summary>Of each series.</summary>
    public IEnumerable<int> LastRows => lastRows.Values;

    public int Add(Stamp stamp, (int, int) series, int line)
    {
        Before.Add(lastRows.GetValueOrDefault(series, -1));
        Seconds.Add(stamp.Seconds);
        Days.Add(stamp.Day);
        Lines.Add(line);
        return lastRows[series] = Count - 1;
    }
}
