namespace Wpmec.Plugins.Traces;

/// <summary>A task, and when it arrives in seconds from the start of its slot. What it needs is 0 where the file does not say.</summary>
internal readonly record struct TimedTask(double Bits, double Seconds, double CyclesPerBit = 0, double DeadlineSeconds = 0);

/// <summary>Single tasks, with their sum for each slot and device.</summary>
internal sealed class TaskRows
{
    // Only devices with tasks ask for the single ones.
    private readonly Lazy<ILookup<RowKey, TimedTask>> byKey;

    /// <param name="file">For errors.</param>
    /// <param name="tasks">Those of one slot and device are in order of time. They are gone through again when first asked for.</param>
    public TaskRows(DataFile file, IEnumerable<Row<TimedTask>> tasks)
    {
        var sums = new Dictionary<RowKey, (int Line, double Bits)>();
        foreach (var (key, line, task) in tasks)
        {
            sums[key] = (line, sums.GetValueOrDefault(key).Bits + task.Bits);
            (Count, Bits) = (Count + 1, Bits + task.Bits);
        }

        Totals = new Rows<double>(file);
        foreach (var (key, (line, bits)) in sums)
        {
            Totals.Add(key, line, bits);
        }

        Totals.Sorted();
        byKey = new(() => tasks.ToLookup(row => row.Key, row => row.Value));
    }

    public Rows<double> Totals { get; }

    public int Count { get; }

    public double Bits { get; }

    public IEnumerable<TimedTask> this[RowKey key] => byKey.Value[key];
}
