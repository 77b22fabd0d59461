namespace Wpmec.Sim.Boundary;

/// <summary>A decided field as rows of <c>decisions.csv</c>. A list has a row per item, and an array one per value that is set.</summary>
internal sealed class TraceAction(Field<Decision> source)
{
    /// <summary>Counts the wakes of a slot from 1, and is empty in the regular call.</summary>
    public const string WakeColumn = "wake";

    private static readonly string[] FirstColumns = ["device", "ap", "frequency", "power", "duration", "share", "start"];

    public Field<Decision> Field => source;

    /// <summary>What a row holds. For an array, these are its indexes and then the value.</summary>
    public Datum[] Cells { get; } = source.Form == FieldForm.Array ? [.. source.Shape.Select(IndexAlong), source] : source.Item;

    /// <summary>How many of the first cells are indexes that place the value. A beam's weight has its window, beam and antenna.</summary>
    public int Axes { get; } = source == VectorFields.Beams ? 3 : source.Shape.Length;

    public static TraceAction[] AllOf(Network network) =>
        [.. network.Fields.Decided.Where(decided => decided.Presence.Holds(network)).Select(decided => new TraceAction(decided))];

    /// <summary>The columns between <c>action</c> and <see cref="WakeColumn"/>.</summary>
    public static string[] Columns(IEnumerable<TraceAction> actions) =>
        [.. FirstColumns.Union(actions.SelectMany(action => action.Cells).Select(cell => cell.RecordedAs))];

    /// <summary>Fills in the row of an array's value.</summary>
    public void RowOf(int place, double value, Network network, Span<double> row)
    {
        for (var axis = 0; axis < source.Shape.Length; axis++)
        {
            (place, row[axis]) = Math.DivRem(place, source.Shape[axis].Length(network));
        }

        row[source.Shape.Length] = value;
    }

    /// <summary>Adds what a row says to a decision.</summary>
    public void Apply(ReadOnlySpan<double> row, Decision decision, Network network)
    {
        var place = 0;
        for (var axis = source.Shape.Length - 1; axis >= 0; axis--)
        {
            var length = source.Shape[axis].Length(network);
            place =
                row[axis] < length
                    ? place * length + (int)row[axis]
                    : throw new InputException(
                        $"{source.Action} has no {Cells[axis].Name} {(int)row[axis]}; there are {length}, counted from 0"
                    );
        }

        source.Put(decision, network, row[source.Shape.Length..], place);
    }

    private static Datum IndexAlong(Dimension dimension) =>
        new(dimension.Name, "", "")
        {
            Kind =
                dimension == Dimension.Device ? DatumKind.Device
                : dimension == Dimension.Ap ? DatumKind.Ap
                : DatumKind.Whole,
        };
}
