using System.Runtime.InteropServices;

namespace Wpmec.Sim.Protocol;

/// <summary>
/// The binary form of the slots or decisions of one or more runs. Each run has a row with its arrays and then the length of each list.
/// The lists follow the rows: the first list of all runs, then the second, and so on.
/// </summary>
internal sealed class Frames<T>
    where T : IFieldOwner
{
    private readonly FieldLayout layout;
    private readonly Field<T>[] arrays;
    private readonly Field<T>[] lists;
    private readonly int arraysLength;
    private readonly List<double> numbers = [];
    private readonly List<int> starts = [];
    private int runs;

    public Frames(IEnumerable<Field<T>> fields, FieldLayout layout)
    {
        this.layout = layout;
        var isArray = fields.ToLookup(one => one.Form == FieldForm.Array);
        (arrays, lists) = ([.. isArray[true]], [.. isArray[false]]);
        arraysLength = arrays.Sum(array => array.Length(layout.Network));
    }

    private int RowLength => arraysLength + lists.Length;

    public bool Holds(Field<T> field) => arrays.Contains(field) || lists.Contains(field);

    /// <summary>The frame's numbers, which are valid until the next call.</summary>
    public ReadOnlySpan<double> Write(params ReadOnlySpan<T> owners)
    {
        numbers.Clear();
        foreach (var owner in owners)
        {
            foreach (var array in arrays)
            {
                array.AppendTo(numbers, owner, layout.Network);
            }

            CollectionsMarshal.SetCount(numbers, numbers.Count + lists.Length);
        }

        for (var k = 0; k < lists.Length; k++)
        {
            for (var run = 0; run < owners.Length; run++)
            {
                var start = numbers.Count;
                if (lists[k].Nested is not { } nested)
                {
                    lists[k].AppendTo(numbers, owners[run], layout.Network);
                }
                else if (nested(owners[run]) is { } decision)
                {
                    numbers.AddRange(layout.Decisions.Write(decision));
                }

                numbers[run * RowLength + arraysLength + k] = (numbers.Count - start) / lists[k].Item.Length;
            }
        }

        return CollectionsMarshal.AsSpan(numbers);
    }

    /// <summary>Takes a frame in for <see cref="Read"/>, and returns the numbers that follow its lists.</summary>
    public ReadOnlySpan<double> Load(ReadOnlySpan<byte> payload, int runCount, int trailing = 0)
    {
        runs = runCount;
        numbers.Clear();
        starts.Clear();
        numbers.AddRange(MemoryMarshal.Cast<byte, double>(payload));
        double end = runs * RowLength;
        for (var k = 0; k < lists.Length && end <= numbers.Count; k++)
        {
            for (var run = 0; run < runs && end <= numbers.Count; run++)
            {
                var count = numbers[run * RowLength + arraysLength + k];
                starts.Add((int)end);
                end +=
                    double.IsInteger(count) && count >= 0
                        ? count * lists[k].Item.Length
                        : throw new ProtocolException(FormattableString.Invariant($"sent {count} as the length of {lists[k].Name}"));
            }
        }

        starts.Add((int)end);
        return (end + trailing) * sizeof(double) == payload.Length
            ? CollectionsMarshal.AsSpan(numbers)[(int)end..]
            : throw new ProtocolException(
                FormattableString.Invariant(
                    $"sent a decision of {payload.Length} bytes, where the layout and the lengths of its lists call for {(end + trailing) * sizeof(double)}"
                )
            );
    }

    public void Read(int run, T owner)
    {
        var all = CollectionsMarshal.AsSpan(numbers);
        var row = all[(run * RowLength)..];
        foreach (var array in arrays)
        {
            var values = row[..array.Length(layout.Network)];
            for (var k = 0; array.Kind != DatumKind.Number && k < values.Length; k++)
            {
                Incoming.Checked(array, values[k]);
            }

            array.Put(owner, layout.Network, values);
            row = row[values.Length..];
        }

        for (var k = 0; k < lists.Length; k++)
        {
            var item = lists[k].Item;
            for (var at = starts[k * runs + run]; at < starts[k * runs + run + 1]; at += item.Length)
            {
                for (var column = 0; column < item.Length; column++)
                {
                    Incoming.Checked(item[column], all[at + column]);
                }

                lists[k].Put(owner, layout.Network, all.Slice(at, item.Length));
            }
        }
    }
}
