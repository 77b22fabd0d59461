namespace Wpmec.Plugins.Traces;

/// <summary>The columns in which a log gives its tasks their own cycles and deadlines.</summary>
internal sealed class NeedColumns
{
    private readonly Table table;
    private readonly int cycles;
    private readonly int deadline;
    private readonly double unitSeconds;

    public NeedColumns(Table table, RequestLogOptions options)
    {
        this.table = table;
        cycles = options.CyclesPerBitColumn is { } cyclesName ? table.Column(cyclesName) : -1;
        deadline = options.DeadlineColumn is { } deadlineName ? table.Column(deadlineName) : -1;
        unitSeconds = deadline < 0 ? 0 : options.DeadlineUnitSeconds ?? UnitOf(table.Title(deadline));
    }

    public int[] Columns => [cycles, deadline];

    public static IEnumerable<Wanted> WantedBy(RequestLogOptions options)
    {
        if (options.CyclesPerBitColumn is { } cycles)
        {
            yield return new Wanted(cycles, "cycles_per_bit_column") { MayBeMissing = true };
        }

        if (options.DeadlineColumn is { } deadline)
        {
            yield return new Wanted(deadline, "deadline_column") { MayBeMissing = true };
        }
        else if (options.DeadlineUnitSeconds is not null)
        {
            throw new InputException("deadline_unit needs a deadline_column") { Option = "deadline_unit" };
        }
    }

    /// <summary>Those of the present row, with 0 for an empty cell.</summary>
    public (double CyclesPerBit, double DeadlineSeconds) Read() => (Cell(cycles), Cell(deadline) * unitSeconds);

    private static double UnitOf(string title) =>
        ColumnNames.SecondsPerUnit(title)
        ?? throw new InputException($"the column '{title}' names no unit; say what 1 means there with deadline_unit, such as 1 s or 1 ms")
        {
            Option = "deadline_column",
        };

    private double Cell(int column) =>
        column < 0 || table.IsEmpty(column) ? 0
        : table.Number(column) is > 0 and var value ? value
        : throw table.CellError(column, "must be above 0; leave the cell empty to take the scenario's value");
}
