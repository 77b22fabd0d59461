namespace Wpmec.Sim;

/// <summary>The current row of <see cref="DataFile.ReadRows(string[])"/>. It moves on with the enumeration, so copy what you keep.</summary>
public abstract class TableRow
{
    internal TableRow() { }

    /// <summary>Whether the table has the column, and this row a value in it.</summary>
    public abstract bool Has(string column);

    /// <summary>A cell without its blanks and quotes.</summary>
    public abstract string Text(string column);

    /// <summary>A cell's number. Given a unit, the cell may name any multiple of it, as in a scenario.</summary>
    /// <exception cref="InputException">With the cell's place, if it holds no such number.</exception>
    public abstract double Number(string column, Unit unit = Unit.None);

    /// <summary>An error at a cell, to be thrown. The problem follows the cell's text, as in "is negative".</summary>
    public abstract InputException ErrorAt(string column, string problem);
}
