namespace Wpmec.Plugins.Traces;

[Model(
    "trace",
    "Replays decisions from a table: slot, action (wpt, compute, upload or drop), device, ap, frequency, power, duration, share."
)]
public sealed class SchedulerTrace : IScheduler
{
    private static readonly string[] Details = ["device", "ap", "frequency", "power", "duration"];

    private static readonly Dictionary<string, string[]> DetailsOf = new(StringComparer.OrdinalIgnoreCase)
    {
        ["wpt"] = ["ap", "power", "duration"],
        ["compute"] = ["device", "frequency"],
        ["upload"] = ["device", "ap", "power", "duration"],
        ["drop"] = ["device"],
    };

    // A drop has no access point. Keys below −1 tell a device's drops from its computing and from each other.
    private const int FirstDrop = -2;

    private readonly Rows<Step> rows;
    private readonly List<Row<Step>> ofSlot = [];
    private readonly int first;
    private readonly long length;

    public SchedulerTrace(SparseTraceOptions options, RunContext context)
    {
        var file = options.File;
        rows = Table.ReadOnce(file, options, ["slot", "action"], nameof(SchedulerTrace), table => Read(file, table));
        first = rows.FirstIndex(options.FirstIndex, context.Network);
        length = rows.Length(options, first, context.Slots);
    }

    public void Decide(Slot slot, Decision decision)
    {
        ofSlot.Clear();
        for (var (k, end) = rows.OfSlot(slot.Index % length + first); k < end; k++)
        {
            ofSlot.Add(rows[k]);
        }

        // Uploads take their turns in the order of the file.
        ofSlot.Sort((a, b) => a.Line.CompareTo(b.Line));
        foreach (var ((_, accessPoint, device), _, step) in ofSlot)
        {
            if (device < 0)
            {
                decision.TransferPower(accessPoint - first, step.Watts, step.Seconds);
            }
            else if (accessPoint <= FirstDrop)
            {
                decision.Drop(device - first);
            }
            else if (accessPoint < 0)
            {
                decision.CpuHertz[device - first] = step.Hertz;
            }
            else if (step.Share is { } share)
            {
                decision.Upload(device - first, accessPoint - first, step.Watts, step.Seconds, share);
            }
            else
            {
                decision.Upload(device - first, accessPoint - first, step.Watts, step.Seconds);
            }
        }
    }

    private static Rows<Step> Read(DataFile file, Table table)
    {
        var (slot, action, share) = (table.Column("slot"), table.Column("action"), table.Column("share"));
        var drops = 0;
        var columns = Array.ConvertAll(Details, table.Column);
        var values = new double[Details.Length];
        var rows = new Rows<Step>(file);
        while (table.MoveNext())
        {
            var name = table.Text(action).ToString();
            var used = DetailsOf.GetValueOrDefault(name)
                ?? throw table.CellError(action, "is not an action; it must be wpt, compute, upload or drop");
            foreach (var (k, column) in columns.Index())
            {
                values[k] =
                    !used.Contains(Details[k]) ? Unused(table, column, name)
                    : column < 0 ? throw table.Error(action, $"{name} needs the column '{Details[k]}'")
                    : k < 2 ? table.Index(column)
                    : table.Amount(column);
            }

            var accessPoint = name.Is("drop") ? FirstDrop - drops++ : (int)values[1];
            var step = new Step(values[2], values[3], values[4], name.Is("upload") && !table.IsEmpty(share) ? table.Amount(share) : null);
            rows.Add(new RowKey(table.Index(slot), accessPoint, (int)values[0]), table.Line, step);
        }

        return rows.Sorted();
    }

    private static double Unused(Table table, int column, string action) =>
        table.IsEmpty(column) || table.Number(column) == 0
            ? -1
            : throw table.CellError(column, $"has no meaning for {action}; leave the cell empty");

    private readonly record struct Step(double Hertz, double Watts, double Seconds, double? Share);
}
