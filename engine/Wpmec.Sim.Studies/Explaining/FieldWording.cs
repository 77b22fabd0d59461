using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Studies;

/// <summary>Shows a slot or a decision by the run's table of fields, under the names that a scheduler knows them by.</summary>
/// <param name="network">The run's.</param>
/// <param name="device">The one device to show, or null for all.</param>
internal sealed class FieldWording(Network network, int? device)
{
    private const int MostLines = 1000;

    /// <summary>The sentence that opens a call says these.</summary>
    private static readonly string[] InHeading = ["slot", "now_s", "causes"];

    /// <summary>These are told in words.</summary>
    private static readonly Datum[] OfTasks = [TaskFields.Waiting, TaskFields.Offloaded, TaskFields.Ended, .. TaskFields.Orders];

    private readonly TaskWording tasks = new(device);
    private readonly ArrayWording arrays = new(network, device);
    private readonly int[] devices = device is { } only ? [only] : [.. Enumerable.Range(0, network.Devices.Count)];

    public List<string> Seen(Slot slot)
    {
        var perDevice = new List<(string, Func<int, string>)>();
        var perPair = new List<(string, double[])>();
        var rest = new List<string>();
        var present = network.Fields.Observed.Where(field => field.Presence.Holds(network) && !OfTasks.Contains(field));
        foreach (var field in present.Where(field => !InHeading.Contains(field.Name)))
        {
            if (field.Nested is { } nested)
            {
                rest.AddRange(nested(slot) is { } decision ? [$"{field.Name}:", .. Decided(decision).Select(line => "  " + line)] : []);
                continue;
            }

            var values = ValuesOf(field, slot);
            if (field.Form != FieldForm.Array)
            {
                rest.AddRange(Shortened([.. values.Chunk(field.Item.Length).SelectMany(item => Line(field.Name, field.Item, item))]));
            }
            else if (field.IsComplex || (field.Group is not null && !field.IsPerDevice))
            {
                rest.AddRange(arrays.Lines(field.Name, field, field.Shape, values));
            }
            else if (field.IsPerDevice)
            {
                perDevice.Add((field.Name, i => Value(field, values[i])));
            }
            else if (field.Shape is [var first, var second] && first == Dimension.Device && second == Dimension.Ap)
            {
                perPair.Add((field.Name, values));
            }
            else
            {
                var along = string.Concat(field.Shape.Select(dimension => $" by {dimension.Name}"));
                rest.Add($"{field.Name}{along}: {string.Join(", ", values.Select(value => Value(field, value)))}");
            }
        }

        rest.AddRange(Shortened(tasks.Seen(slot)));
        return device is null
            ? [.. DeviceTable([.. perDevice, .. perPair.Select(Highest)]), .. rest]
            : [.. DeviceTable(perDevice), .. Gains(perPair), .. rest];
    }

    /// <summary>Values for each pair: all of them for one device, and otherwise each device's highest.</summary>
    public List<string> Gains(List<(string Name, double[] Values)> perPair) =>
        device is not { } only
            ? DeviceTable(perPair.Select(Highest))
            : Wording.Table([
                ["ap", .. perPair.Select(field => field.Name)],
                .. Enumerable
                    .Range(0, network.AccessPoints.Count)
                    .Select(ap => (string[])[$"{ap}", .. perPair.Select(field => Gain(field.Values, only, ap))]),
            ]);

    /// <summary>A line for each window and order, and one that names the devices that got none.</summary>
    public List<string> Decided(Decision decision)
    {
        var (lines, served) = (new List<string>(), tasks.DevicesIn(decision).Select(i => (double)i).ToHashSet());
        foreach (var action in TraceAction.AllOf(network).Where(action => !OfTasks.Contains(action.Field)))
        {
            if (action.Field.Group is not null || action.Field == VectorFields.Beams)
            {
                lines.AddRange(Steered(action.Field, ValuesOf(action.Field, decision)));
                continue;
            }

            foreach (var row in RowsOf(action, decision))
            {
                lines.AddRange(Line(action.Field.Action, action.Cells, row));
                served.UnionWith(row.Where((_, cell) => action.Cells[cell].Kind == DatumKind.Device));
            }
        }

        var idle = devices.Where(i => !served.Contains(i)).ToList();
        return
        [
            .. Shortened(lines),
            .. tasks.Decided(decision),
            .. idle switch
            {
                [] => [],
                [var one] => [$"Nothing for device {one}."],
                _ when idle.Count == devices.Length => ["Nothing for any device."],
                _ => (string[])[$"Nothing for the devices {string.Join(", ", idle)}."],
            },
        ];
    }

    public static (string Name, Func<int, string> Cell) Column(string name, string unit, double[] values) =>
        (name, i => Wording.Amount(values[i], unit));

    public List<string> DeviceTable(IEnumerable<(string Name, Func<int, string> Cell)> columns)
    {
        var all = columns.Prepend((Name: "device", Cell: i => $"{i}")).ToList();
        return Shortened(
            Wording.Table([
                [.. all.Select(column => column.Name)],
                .. devices.Select(i => all.Select(column => column.Cell(i)).ToArray()),
            ])
        );
    }

    /// <summary>No line is left out for a single device.</summary>
    public List<string> Shortened(List<string> lines) =>
        device is not null || lines.Count <= MostLines + 1
            ? lines
            : [.. lines.Take(MostLines), $"There are {lines.Count - MostLines} more lines. Choose a device to see all of its own."];

    private static string Value(Datum datum, double value) =>
        datum.Kind switch
        {
            DatumKind.Flag => value != 0 ? "yes" : "no",
            DatumKind.Word => datum.Words[(int)value],
            _ => Wording.Amount(value, datum.Unit),
        };

    private IEnumerable<string> Steered(Field<Decision> field, double[] values) =>
        field == VectorFields.Beams ? ArrayWording.Beams(values.Chunk(field.Item.Length))
        : Array.TrueForAll(values, double.IsNaN) ? []
        : arrays.Lines(field.Name, field, field.Shape, values);

    private IEnumerable<double[]> RowsOf(TraceAction action, Decision decision)
    {
        var (field, values) = (action.Field, ValuesOf(action.Field, decision));
        return field.Form != FieldForm.Array
            ? values.Chunk(field.Item.Length)
            : values
                .Index()
                .Where(value => !value.Item.Equals(field.Blank))
                .Select(value =>
                {
                    var row = new double[action.Cells.Length];
                    action.RowOf(value.Index, value.Item, network, row);
                    return row;
                });
    }

    /// <summary>One item of a list as a line, or none if it is another device's.</summary>
    private IEnumerable<string> Line(string name, Datum[] cells, double[] item)
    {
        var given = cells.Zip(item, (datum, value) => (Datum: datum, Value: value)).ToList();
        if (device is null || given.TrueForAll(cell => cell.Datum.Kind != DatumKind.Device || cell.Value == device))
        {
            var shown = given.Where(cell => !(cell.Datum.IsOptional && double.IsNaN(cell.Value)));
            yield return $"{name}: {string.Join(", ", shown.Select(cell => $"{cell.Datum.RecordedAs} {Value(cell.Datum, cell.Value)}"))}";
        }
    }

    private (string, Func<int, string>) Highest((string Name, double[] Values) field)
    {
        return network.AccessPoints.Count == 1 ? (field.Name, i => Gain(field.Values, i, 0)) : ($"highest {field.Name}", Best);

        string Best(int i)
        {
            var best = Enumerable.Range(0, network.AccessPoints.Count).MaxBy(ap => field.Values[ap * network.Devices.Count + i]);
            return $"{Gain(field.Values, i, best)} (ap {best})";
        }
    }

    private string Gain(double[] values, int i, int ap) => Wording.Amount(values[ap * network.Devices.Count + i], "");

    private double[] ValuesOf<T>(Field<T> field, T owner)
        where T : IFieldOwner
    {
        var numbers = new List<double>();
        field.AppendTo(numbers, owner, network);
        return [.. numbers];
    }
}
