using System.Runtime.InteropServices;
using Wpmec.Sim.Boundary;

namespace Wpmec.Plugins.Traces;

[Model(
    "trace",
    "Replays decisions from a table: slot, action (wpt, compute, upload or drop), device, ap, frequency, power, duration, share."
)]
public sealed class SchedulerTrace : IScheduler
{
    private readonly TraceAction[] actions;
    private readonly Steps steps;
    private readonly List<Row<Step>> ofSlot = [];
    private readonly double[] cells;
    private readonly int first;
    private readonly long length;

    public SchedulerTrace(SparseTraceOptions options, RunContext context)
    {
        var file = options.File;
        actions = TraceAction.AllOf(context.Network);
        cells = new double[actions.Max(action => action.Cells.Length)];
        var reading = $"{nameof(SchedulerTrace)} {string.Join(' ', actions.Select(action => action.Field.Name))}";
        steps = Table.ReadOnce(file, options, ["slot", "action"], reading, table => Read(file, table));
        first = steps.Rows.FirstIndex(options.FirstIndex, context.Network);
        length = steps.Rows.Length(options, first, context.Slots);
    }

    public void Decide(Slot slot, Decision decision)
    {
        ofSlot.Clear();
        for (var (k, end) = steps.Rows.OfSlot(slot.Index % length + first); k < end; k++)
        {
            ofSlot.Add(steps.Rows[k]);
        }

        // Uploads take their turns in the order of the file.
        ofSlot.Sort((a, b) => a.Line.CompareTo(b.Line));
        foreach (var (_, _, step) in ofSlot)
        {
            var action = actions[step.Action];
            for (var k = 0; k < action.Cells.Length; k++)
            {
                var countsFromFirst = action.Cells[k].IsIndex || k < action.Field.Shape.Length;
                cells[k] = steps.Cells[step.Start + k] - (countsFromFirst ? first : 0);
            }

            action.Apply(cells.AsSpan(0, action.Cells.Length), decision, slot.Network);
        }
    }

    private static bool IsBlank(Table table, int column) => table.IsEmpty(column) || table.Number(column) == 0;

    private static double Cell(Table table, int column, Datum datum) =>
        datum.Kind switch
        {
            _ when datum.IsOptional && table.IsEmpty(column) => double.NaN,
            DatumKind.Number => table.Amount(column),
            DatumKind.Word => Array.IndexOf(datum.Words, table.Text(column).ToString()) is >= 0 and var word
                ? word
                : throw table.CellError(column, $"must be one of {string.Join(", ", datum.Words)}"),
            _ => table.Index(column),
        };

    private Steps Read(DataFile file, Table table)
    {
        var (slot, name) = (table.Column("slot"), table.Column("action"));
        var used = Array.ConvertAll(actions, action => Array.ConvertAll(action.Cells, cell => table.Column(cell.RecordedAs)));

        // A column that is optional wherever it applies, such as the share, is passed over in the rows of other actions.
        var needed = actions
            .SelectMany(action => action.Cells)
            .Where(cell => !cell.IsOptional)
            .Select(cell => table.Column(cell.RecordedAs));
        var unused = Array.ConvertAll(used, own => needed.Where(column => column >= 0).Except(own).ToArray());
        var named = Enumerable.Range(0, actions.Length).ToLookup(k => actions[k].Field.Action, StringComparer.OrdinalIgnoreCase);
        var read = new Steps(new Rows<Step>(file, (a, b) => a.Turn.CompareTo(b.Turn)), []);
        while (table.MoveNext())
        {
            // Where fields share an action, the row belongs to the first that has a use for all its cells.
            var word = table.Text(name).ToString();
            var chosen = named[word].FirstOrDefault(k => Array.TrueForAll(unused[k], column => IsBlank(table, column)), -1);
            if (chosen < 0)
            {
                var known = named.Select(group => group.Key).ToArray();
                throw named.Contains(word)
                    ? table.CellError(
                        unused[named[word].First()].First(column => !IsBlank(table, column)),
                        $"has no meaning for {word}; leave the cell empty"
                    )
                    : table.CellError(name, $"is not an action; it must be {string.Join(", ", known[..^1])} or {known[^1]}");
            }

            var (action, start) = (actions[chosen], read.Cells.Count);
            for (var k = 0; k < action.Cells.Length; k++)
            {
                read.Cells.Add(
                    used[chosen][k] >= 0 || action.Cells[k].IsOptional
                        ? Cell(table, used[chosen][k], action.Cells[k])
                        : throw table.Error(name, $"{word} needs the column '{action.Cells[k].RecordedAs}'")
                );
            }

            var row = CollectionsMarshal.AsSpan(read.Cells)[start..];
            var key = new RowKey(table.Index(slot), IndexIn(row, action, DatumKind.Ap), IndexIn(row, action, DatumKind.Device));
            var mayRepeat = action.Field.MayRepeat || Array.Exists(action.Cells, cell => cell.Kind is DatumKind.Whole or DatumKind.Word);
            read.Rows.Add(key, table.Line, new Step(chosen, start, mayRepeat ? actions.Length + start : chosen));
        }

        read.Rows.Sorted();
        return read;
    }

    private static int IndexIn(ReadOnlySpan<double> row, TraceAction action, DatumKind kind)
    {
        for (var k = 0; k < row.Length; k++)
        {
            if (action.Cells[k].Kind == kind && !double.IsNaN(row[k]))
            {
                return (int)row[k];
            }
        }

        return -1;
    }

    private sealed record Steps(Rows<Step> Rows, List<double> Cells);

    /// <summary>A row's action and where its cells start. Two rows with the same key and turn are duplicates.</summary>
    private readonly record struct Step(int Action, int Start, int Turn);
}
