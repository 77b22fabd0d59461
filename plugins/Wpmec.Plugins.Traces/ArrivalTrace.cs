namespace Wpmec.Plugins.Traces;

[Model("trace", "Arrivals from a table: slot, device, bits. A missing row means none.")]
public sealed class ArrivalTrace(SparseTraceOptions options, RunContext context) : ReplayedArrivals(Read(options.File), options, context)
{
    private static Rows<double> Read(DataFile file) =>
        file.ReadOnce(nameof(ArrivalTrace), () => Table.Read(file, ["slot", "device", "bits"], table =>
            {
                var (slot, device, bits) = (table.Column("slot"), table.Column("device"), table.Column("bits"));
                var rows = new Rows<double>(file);
                while (table.MoveNext())
                {
                    rows.Add(new RowKey(table.Index(slot), -1, table.Index(device)), table.Line, table.Amount(bits));
                }

                return rows.Sorted();
            }));
}

/// <summary>Plays rows of bits back. Their device indexes are the network's, also where a group has the trace as its own.</summary>
public abstract class ReplayedArrivals : IArrivals
{
    private readonly Rows<double> rows;
    private readonly int first;
    private readonly long length;
    private readonly int[] placeOf;

    private protected ReplayedArrivals(Rows<double> rows, SparseTraceOptions options, RunContext context)
    {
        this.rows = rows;
        first = rows.FirstIndex(options.FirstIndex, context.Network);
        length = rows.Length(options, first, context.Slots);
        placeOf = [.. context.Network.Devices.Select(_ => -1)];
        foreach (var (place, device) in context.DeviceIndexes.Index())
        {
            placeOf[device] = place;
        }

        for (var k = 0; context.DeviceIndexes.Count < placeOf.Length && k < rows.Count; k++)
        {
            if (placeOf[rows[k].Key.Device - first] < 0)
            {
                throw options.File.ErrorAt(
                    rows[k].Line,
                    1,
                    $"device {rows[k].Key.Device} takes its arrivals from another model; devices are numbered through all groups"
                );
            }
        }
    }

    public void Draw(long slot, Span<double> bits)
    {
        for (var (k, end) = rows.OfSlot(slot % length + first); k < end; k++)
        {
            bits[placeOf[rows[k].Key.Device - first]] = rows[k].Value;
        }
    }
}
