using System.Runtime.InteropServices;
using Wpmec.Sim.Boundary;

namespace Wpmec.Plugins.Traces;

[Model(
    "trace",
    "Replays decisions from a table: slot, action (such as wpt, compute or upload), device, ap, frequency, power, duration, start."
)]
public sealed class SchedulerTrace : IScheduler
{
    private readonly TraceAction[] actions;
    private readonly Steps steps;
    private readonly List<Row<Step>> ofSlot = [];
    private readonly double[] cells;
    private readonly int first;
    private readonly long length;
    private readonly DataFile file;

    // The slot whose rows are at hand, the wakes that it has had, and the first row that is not yet used.
    private long current = -1;
    private int wake;
    private int next;

    public SchedulerTrace(SparseTraceOptions options, RunContext context)
    {
        file = options.File;
        actions = TraceAction.AllOf(context.Network);
        cells = new double[actions.Max(action => action.Cells.Length)];
        var reading = $"{nameof(SchedulerTrace)} {string.Join(' ', actions.Select(action => action.Field.Name))}";
        steps = Table.ReadOnce(file, options, ["slot", "action"], reading, table => Read(table));
        if (steps.HasStartAsInPython)
        {
            context.Warn("the column start_s is passed over; if it gives the starts of windows, name it start");
        }

        first = steps.Rows.FirstIndex(options.FirstIndex, context.Network);
        length = steps.Rows.Length(options, first, context.Slots);
    }

    public void Decide(Slot slot, Decision decision)
    {
        if (slot.Causes == WakeCauses.None || slot.Index != current)
        {
            Begin(slot.Index);
        }

        wake += slot.Causes == WakeCauses.None ? 0 : 1;
        if (wake > 0 && (next == ofSlot.Count || ofSlot[next].Value.Wake > wake))
        {
            decision.CopyFrom(slot.Plan);
        }

        for (; next < ofSlot.Count && ofSlot[next].Value.Wake <= wake; next++)
        {
            var step = ofSlot[next].Value;
            var action = actions[step.Action];
            for (var k = 0; k < action.Cells.Length; k++)
            {
                var cell = steps.Cells[step.Start + k];
                var countsFromFirst = (action.Cells[k].IsIndex && cell >= 0) || k < action.Axes;
                cells[k] = cell - (countsFromFirst ? first : 0);
                if (k < action.Axes && cells[k] < 0)
                {
                    throw file.ErrorAt(ofSlot[next].Line, 1, $"{action.Cells[k].RecordedAs} is 0, but this trace counts from 1");
                }
            }

            action.Apply(cells.AsSpan(0, action.Cells.Length), decision, slot.Network);
        }
    }

    private void Begin(long slot)
    {
        if (next < ofSlot.Count && slot == current + 1)
        {
            var (key, line, step) = ofSlot[next];
            throw file.ErrorAt(
                line,
                1,
                $"this row is for wake {step.Wake} of slot {key.Slot}, which had only {wake}; the trace is of another run, or asks for no such wake"
            );
        }

        (current, wake, next) = (slot, 0, 0);
        ofSlot.Clear();
        for (var (k, end) = steps.Rows.OfSlot(slot % length + first); k < end; k++)
        {
            ofSlot.Add(steps.Rows[k]);
        }

        // Uploads take their turns in the order of the file.
        ofSlot.Sort((a, b) => (a.Value.Wake, a.Line).CompareTo((b.Value.Wake, b.Line)));
    }

    private static bool IsBlank(Table table, int column) => table.IsEmpty(column) || table.Number(column) == 0;

    /// <summary>A field that is left out has no row.</summary>
    private static bool MayBeLeftOut(Datum datum) => datum.IsOptional && datum is not Field<Decision>;

    private static double Cell(Table table, int column, Datum datum) =>
        datum.Kind switch
        {
            _ when MayBeLeftOut(datum) && table.IsEmpty(column) => double.NaN,
            DatumKind.Number => datum.IsSigned ? table.Number(column) : table.Amount(column),
            _ when datum.Words.Length > 0 && datum.ValueOf(table.Text(column).ToString()) is { } word => word,
            DatumKind.Word => throw table.CellError(column, $"must be one of {string.Join(", ", datum.Words)}"),
            DatumKind.Ap when datum.Words.Length > 0 && table.Text(column) is [var letter, ..] && char.IsLetter(letter) =>
                throw table.CellError(column, $"must be an access point's index, or {string.Join(", ", datum.Words)}"),
            _ => table.Index(column),
        };

    private Steps Read(Table table)
    {
        var (slot, name, wakes) = (table.Column("slot"), table.Column("action"), table.Column(TraceAction.WakeColumn));
        var used = Array.ConvertAll(actions, action => Array.ConvertAll(action.Cells, cell => table.Column(cell.RecordedAs)));

        // Words, tasks, and optional columns such as the share, are passed over in the rows of other actions. A start never is.
        var needed = actions
            .SelectMany(action => action.Cells)
            .Where(cell =>
                cell == DecidedFields.Start
                || !(cell.IsOptional || cell.Kind == DatumKind.Word || cell.RecordedAs == TaskFields.Task.RecordedAs)
            )
            .Select(cell => table.Column(cell.RecordedAs));
        var unused = Array.ConvertAll(used, own => needed.Where(column => column >= 0).Except(own).ToArray());
        var named = Enumerable.Range(0, actions.Length).ToLookup(k => actions[k].Field.Action, StringComparer.OrdinalIgnoreCase);
        var read = new Steps(new Rows<Step>(file, (a, b) => (a.Wake, a.Turn).CompareTo((b.Wake, b.Turn))), []);
        read.HasStartAsInPython = table.Column(DecidedFields.Start.RecordedAs) < 0 && table.Column(DecidedFields.Start.Name) >= 0;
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
                    used[chosen][k] >= 0 || MayBeLeftOut(action.Cells[k])
                        ? Cell(table, used[chosen][k], action.Cells[k])
                        : throw table.Error(name, $"{word} needs the column '{action.Cells[k].RecordedAs}'")
                );
            }

            var row = CollectionsMarshal.AsSpan(read.Cells)[start..];
            var key = new RowKey(table.Index(slot), IndexIn(row, action, DatumKind.Ap), IndexIn(row, action, DatumKind.Device));
            var hasStart = Array.IndexOf(action.Cells, DecidedFields.Start) is >= 0 and var place && !double.IsNaN(row[place]);
            var mayRepeat =
                hasStart || action.Field.MayRepeat || Array.Exists(action.Cells, cell => cell.Kind is DatumKind.Whole or DatumKind.Word);
            read.Rows.Add(
                key,
                table.Line,
                new Step(chosen, start, mayRepeat ? actions.Length + start : chosen, table.IsEmpty(wakes) ? 0 : table.Index(wakes))
            );
        }

        read.Rows.Sorted();
        return read;
    }

    /// <summary>Of an access point and a server, the one that says most about where the indexes start: a 0, or else the highest.</summary>
    private static int IndexIn(ReadOnlySpan<double> row, TraceAction action, DatumKind kind)
    {
        var index = -1;
        for (var k = 0; k < row.Length && index != 0; k++)
        {
            if (action.Cells[k].Kind == kind && (row[k] == 0 || row[k] > index))
            {
                index = (int)row[k];
            }
        }

        return index;
    }

    private sealed record Steps(Rows<Step> Rows, List<double> Cells)
    {
        public bool HasStartAsInPython { get; set; }
    }

    /// <summary>A row's action and where its cells start. Two rows with the same key, wake and turn are duplicates.</summary>
    private readonly record struct Step(int Action, int Start, int Turn, int Wake);
}
