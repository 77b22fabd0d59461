namespace Wpmec.Sim.Input;

/// <summary>A table's current row as a plugin sees it.</summary>
internal sealed class NamedCells(Table table) : TableRow
{
    private readonly Dictionary<string, int> columns = [];

    public override bool Has(string column) => !table.IsEmpty(Find(column));

    public override string Text(string column) => table.Text(Require(column)).ToString();

    public override double Number(string column, Unit unit = Unit.None)
    {
        if (unit == Unit.None || table.Text(Require(column)) is not [.., not ('.' or ',' or (>= '0' and <= '9'))])
        {
            return table.Number(Require(column));
        }

        try
        {
            return Quantity.Read(Text(column)).In(unit);
        }
        catch (FormatException problem)
        {
            throw table.Error(Require(column), $"{column}: {problem.Message}");
        }
    }

    public override InputException ErrorAt(string column, string problem) => table.CellError(Require(column), problem);

    private int Find(string column) => columns.TryGetValue(column, out var place) ? place : columns[column] = table.Column(column);

    private int Require(string column) =>
        Find(column) is >= 0 and var place ? place : throw table.ColumnError($"the header has no column '{column}'", "add it");
}
