using System.Runtime.InteropServices;
using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Studies;

/// <summary>Writes a run's decisions as the table that the scheduler <c>trace</c> replays.</summary>
internal sealed class DecisionTable
{
    public const string FileName = "decisions.csv";

    private readonly CsvWriter csv;
    private readonly Network network;
    private readonly long slots;

    // With each action, the cell of its rows that goes into each column, or −1.
    private readonly (TraceAction Action, int[] Cells)[] actions;
    private readonly List<double> numbers = [];
    private readonly double[] arrayRow;
    private int wake;

    public DecisionTable(CsvWriter csv, Network network, long slots)
    {
        (this.csv, this.network, this.slots) = (csv, network, slots);
        var all = TraceAction.AllOf(network);
        var columns = TraceAction.Columns(all);
        csv.Header(["slot", "action", .. columns, TraceAction.WakeColumn]);
        actions = Array.ConvertAll(all, action =>
            (action, Array.ConvertAll(columns, name => Array.FindIndex(action.Cells, cell => cell.RecordedAs == name)))
        );
        arrayRow = new double[columns.Length];
    }

    public void Add(Slot call, Decision decision)
    {
        var slot = call.Index;
        wake = call.Causes == WakeCauses.None ? 0 : wake + 1;
        foreach (var (action, cells) in actions)
        {
            var field = action.Field;
            numbers.Clear();
            field.AppendTo(numbers, decision, network);
            for (var at = 0; at < numbers.Count; at += field.Item.Length)
            {
                if (field.Form != FieldForm.Array)
                {
                    WriteRow(slot, action, cells, CollectionsMarshal.AsSpan(numbers)[at..]);
                }
                else if (!numbers[at].Equals(field.Blank) || (at == 0 && IsMarked(field, slot)))
                {
                    action.RowOf(at, numbers[at], network, arrayRow);
                    WriteRow(slot, action, cells, arrayRow);
                }
            }
        }
    }

    /// <summary>A row in the first and the last slot tells a reader where the indexes start and how long the trace is. One at each wake shows that it was answered.</summary>
    private bool IsMarked(Field<Decision> field, long slot) =>
        field == DecidedFields.CpuHertz && (slot == 0 || slot == slots - 1 || wake > 0);

    private void WriteRow(long slot, TraceAction action, int[] cells, ReadOnlySpan<double> row)
    {
        csv.Whole(slot).Text(action.Field.Action);
        foreach (var cell in cells)
        {
            double? value = cell < 0 || double.IsNaN(row[cell]) ? null : row[cell];
            _ = value is { } number && action.Cells[cell].WordOf(number) is { } word ? csv.Text(word) : csv.Numbers(value);
        }

        csv.Numbers(wake > 0 ? wake : null).EndRow();
    }
}
