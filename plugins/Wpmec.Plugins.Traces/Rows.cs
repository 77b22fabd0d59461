namespace Wpmec.Plugins.Traces;

/// <summary>What a row is about, with its indexes as written; -1 where one does not apply.</summary>
internal readonly record struct RowKey(int Slot, int AccessPoint, int Device) : IComparable<RowKey>
{
    public int CompareTo(RowKey other) =>
        Slot != other.Slot ? Slot.CompareTo(other.Slot)
        : AccessPoint != other.AccessPoint ? AccessPoint.CompareTo(other.AccessPoint)
        : Device.CompareTo(other.Device);

    public override string ToString() =>
        $"slot {Slot}{(Device < 0 ? "" : $", device {Device}")}{(AccessPoint < 0 ? "" : $", AP {AccessPoint}")}";
}

internal readonly record struct Row<T>(RowKey Key, int Line, T Value);

/// <summary>A trace's rows, with the rules that all traces share: no duplicates, indexes from 0 or 1, and enough slots.</summary>
/// <param name="file">The trace, for errors.</param>
/// <param name="order">Tells rows with the same key apart, where they need not be duplicates.</param>
internal sealed class Rows<T>(DataFile file, Comparison<T>? order = null)
{
    private readonly List<Row<T>> rows = [];
    private bool isSorted = true;
    private bool hasZero;
    private (int Index, int Line) lastDevice = (-1, 1);
    private (int Index, int Line) lastAccessPoint = (-1, 1);

    public int Count => rows.Count;

    public Row<T> this[int index] => rows[index];

    public void Add(RowKey key, int line, T value)
    {
        var row = new Row<T>(key, line, value);
        if (rows.Count > 0)
        {
            RefuseDuplicate(rows[^1], row);
            isSorted &= Compare(rows[^1], row) < 0;
        }

        hasZero |= key.Slot == 0 || key.Device == 0 || key.AccessPoint == 0;
        lastDevice = key.Device > lastDevice.Index ? (key.Device, line) : lastDevice;
        lastAccessPoint = key.AccessPoint > lastAccessPoint.Index ? (key.AccessPoint, line) : lastAccessPoint;
        rows.Add(row);

        // Two early looks cost little, and find a file that repeats itself before it fills the memory.
        if (rows.Count is 1 << 16 or 1 << 19)
        {
            Sorted();
        }
    }

    /// <summary>Puts the rows in the order of their keys.</summary>
    public Rows<T> Sorted()
    {
        if (!isSorted)
        {
            rows.Sort((a, b) => Compare(a, b) is not 0 and var sign ? sign : a.Line.CompareTo(b.Line));
            for (var k = 1; k < rows.Count; k++)
            {
                RefuseDuplicate(rows[k - 1], rows[k]);
            }
        }

        return this;
    }

    /// <summary>Decides whether the indexes count from 0 or 1, and holds them to the network.</summary>
    /// <param name="given">The user's first_index.</param>
    /// <param name="network">Gives the counts.</param>
    /// <param name="isComplete">Whether every index must occur, so that a missing 0 settles it.</param>
    public int FirstIndex(int? given, Network network, bool isComplete = false)
    {
        var (devices, accessPoints) = (network.Devices.Count, network.AccessPoints.Count);
        var first = given
            ?? (
                hasZero || rows.Count == 0 ? 0
                : isComplete || lastDevice.Index >= devices || lastAccessPoint.Index >= accessPoints ? 1
                : throw file.ErrorAt(rows[0].Line, 1, "the indexes could count from 0 or from 1; say which with first_index")
            );
        if (first == 1 && hasZero)
        {
            throw file.ErrorAt(
                rows.Where(row => row.Key is { Slot: 0 } or { Device: 0 } or { AccessPoint: 0 }).Min(row => row.Line),
                1,
                "an index is 0, but first_index is 1"
            );
        }

        foreach (var (name, (index, line), count) in new[] { ("device", lastDevice, devices), ("AP", lastAccessPoint, accessPoints) })
        {
            if (index - first >= count)
            {
                throw file.ErrorAt(
                    line,
                    1,
                    $"there is no {name} {index}: the scenario has {count}, numbered from {first} to {count - 1 + first}"
                        + (first == 0 && index == count ? "; slots, devices and APs must all count from 0, or all from 1" : "")
                );
            }

            if (isComplete && index - first < count - 1)
            {
                throw file.ErrorAt(
                    line,
                    1,
                    $"the last {name} in the trace is {index}, counting from {first}, but the scenario has {count}; make the counts agree"
                );
            }
        }

        return first;
    }

    /// <summary>The trace's length in slots, held to the run's. The rows must be sorted.</summary>
    public long Length(TraceOptions options, int first, long runSlots)
    {
        var (spanned, line) = rows.Count == 0 ? (0, 1) : (rows[^1].Key.Slot - first + 1, rows[^1].Line);
        var length = (options as SparseTraceOptions)?.Length ?? spanned;
        if (length < spanned)
        {
            throw file.ErrorAt(line, 1, $"the rows span {spanned} slots, more than the length of {length}");
        }

        options.RefuseShort(length, runSlots, line);
        return length;
    }

    /// <summary>The range of the sorted rows of a slot, as written.</summary>
    public (int From, int To) OfSlot(long slot) => (CountBefore(slot), CountBefore(slot + 1));

    private int CountBefore(long slot)
    {
        var (low, high) = (0, rows.Count);
        while (low < high)
        {
            var middle = low + (high - low) / 2;
            (low, high) = rows[middle].Key.Slot < slot ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private int Compare(Row<T> a, Row<T> b) => a.Key.CompareTo(b.Key) is not 0 and var sign ? sign : order?.Invoke(a.Value, b.Value) ?? 0;

    private void RefuseDuplicate(Row<T> earlier, Row<T> later)
    {
        if (Compare(earlier, later) == 0)
        {
            throw file.ErrorAt(later.Line, 1, $"duplicate row for {later.Key}, first given at line {earlier.Line}; keep one");
        }
    }
}
