namespace Wpmec.Sim.Input;

/// <summary>Tells lines that describe a table from its first row, where both hold numbers, by the shape of the rows below.</summary>
internal sealed class Preamble
{
    private readonly Wanted[] wanted;
    private readonly bool isFiltered;
    private readonly char separator;

    // For each cell of the commonest shape, whether most rows have a value there.
    private readonly bool[] isValue = [];

    /// <param name="rows">Some lines that could be rows, in the order of the file.</param>
    /// <param name="wanted">Columns by their numbers.</param>
    /// <param name="isFiltered">Whether <c>where</c> picks rows, so that the others may hold anything.</param>
    public Preamble(IEnumerable<(char Separator, string[] Cells)> rows, Wanted[] wanted, bool isFiltered)
    {
        (this.wanted, this.isFiltered) = (wanted, isFiltered);
        var widest = wanted.Max(column => column.Number);
        var shapes = rows.Where(row => row.Cells.Length >= widest).GroupBy(row => (row.Separator, row.Cells.Length), row => row.Cells);
        if (shapes.Reverse().MaxBy(shape => shape.Count()) is { } common)
        {
            separator = common.Key.Separator;
            IsOnlyFirstWider =
                common.Count() > 1 && shapes.ToList() is [var first, _] && first.Count() == 1 && first.Key.Length > common.Key.Length;
            isValue =
            [
                .. Enumerable.Range(0, common.Key.Length).Select(k => 2 * common.Count(cells => Cells.IsValue(cells[k])) > common.Count()),
            ];
        }
    }

    /// <summary>Such a line may as well be a preamble of numbers.</summary>
    public bool IsOnlyFirstWider { get; }

    /// <summary>One wrong cell is a fault in a row, which has to be reported, so a line must differ in two ways.</summary>
    /// <param name="own">The line's cells, by the separator that suits it best.</param>
    /// <param name="split">Gives its cells for another.</param>
    /// <param name="isDoubtful">Whether it could as well be a row that is cut short, or that has other cells than the rest.</param>
    public bool Includes(string[] own, Func<char, string[]> split, out bool isDoubtful)
    {
        var fits = own.Length == isValue.Length && wanted.All(column => Cells.IsValue(own.ElementAtOrDefault(column.Number - 1)));
        var cells = fits || isValue.Length == 0 ? own : split(separator);
        bool Lacks(int k) => isValue.ElementAtOrDefault(k) && !Cells.IsValue(cells.ElementAtOrDefault(k));
        bool HasWords(int k) => Lacks(k) && cells.ElementAtOrDefault(k) is [_, ..];
        var lacking = Array.FindAll(wanted, column => !column.HoldsNames && Lacks(column.Number - 1));
        var (words, hasOtherWidth) = (Enumerable.Range(0, cells.Length).Count(HasWords), cells.Length != isValue.Length);
        isDoubtful = lacking.Length == 0 || (words == 0 && !cells.Any(cell => cell.Any(char.IsLetter)));
        return lacking.Length > 0
            ? words + (hasOtherWidth && !isFiltered ? 1 : 0) > 1 || lacking.Any(column => column.Number > cells.Length)
            : hasOtherWidth && words > 2 && HasWords(0);
    }
}
