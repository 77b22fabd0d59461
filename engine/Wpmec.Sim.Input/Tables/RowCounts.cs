namespace Wpmec.Sim.Input;

/// <summary>What became of a table's rows.</summary>
internal sealed class RowCounts
{
    private int skippedValues;
    private int firstSkippedLine;

    /// <summary>All that hold anything.</summary>
    public int Read { get; set; }

    public int Empty { get; set; }

    /// <summary>Those that <c>where</c> left out.</summary>
    public int Unwanted { get; set; }

    /// <summary>Those that <c>missing: skip</c> left out.</summary>
    public int Skipped { get; private set; }

    /// <summary>The line of the first that was used, or 0.</summary>
    public int FirstLine { get; set; }

    public void Skip(int line, bool isWholeRow)
    {
        (Skipped, skippedValues) = isWholeRow ? (Skipped + 1, skippedValues) : (Skipped, skippedValues + 1);
        firstSkippedLine = firstSkippedLine == 0 ? line : firstSkippedLine;
    }

    /// <summary>Notes the counts along with the table's form, and warns of what was skipped.</summary>
    public void Tell(DataFile file, string form)
    {
        string?[] parts =
        [
            Skipped > 0 ? $"{Spelling.Count(Skipped, "row")} with a missing value" : null,
            skippedValues > 0 ? Spelling.Count(skippedValues, "missing value") : null,
        ];
        var lacking = string.Join(" and ", parts.OfType<string>());
        file.Note(
            $"{Spelling.Count(Read - Unwanted - Skipped, "row")}{(FirstLine > 0 ? $" from line {FirstLine}" : "")}, {form}"
                + (Unwanted > 0 ? $"; where left out {Spelling.Count(Unwanted, "row")}" : "")
                + (lacking.Length > 0 ? $"; skipped {lacking}" : "")
        );
        if (lacking.Length > 0)
        {
            file.Warn(firstSkippedLine, $"skipped {lacking}, of {Spelling.Count(Read - Unwanted, "row")}; the first is here");
        }
    }
}
