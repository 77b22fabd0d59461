namespace Wpmec.Plugins.Traces;

/// <summary>Finds a number such as 9999 that a weather file has in place of a reading: all nines, and far above the rest of its column.</summary>
internal sealed class MissingMark(Table table, int column)
{
    private (double Number, double Watts, int Line) mark;
    private double highestOther;

    public void See(double number, double watts)
    {
        var isNines = number >= 9999 && IsNines(number);
        if (isNines && number > mark.Number)
        {
            mark = (number, watts, table.Line);
        }

        highestOther = isNines ? highestOther : Math.Max(highestOther, number);
    }

    /// <summary>After the last row: takes the marks out if the user skips missing values, and else speaks up.</summary>
    /// <param name="readings">Of all columns.</param>
    /// <param name="place">The column's place among them; null if it is the only one.</param>
    /// <param name="skips">Whether the user gave <c>missing: skip</c>.</param>
    public void Settle(List<Reading> readings, int? place, bool skips)
    {
        if (mark.Number <= 2 * highestOther)
        {
            return;
        }

        var what = $"{table.Title(column)} has {Quantity.Format(mark.Number)}, the usual mark for a missing value";
        const string Advice = "set missing: skip to hold the reading before it";
        if (skips)
        {
            var count = readings.RemoveAll(reading => reading.Value == mark.Watts && (place is null || reading.Device == place));
            table.File.Warn(mark.Line, $"{what}; skipped {count} of them, the first here");
        }
        else if (Path.GetFileName(table.File.Path).Split('.').Skip(1).Any(ending => ending.Is("epw")))
        {
            throw table.File.ErrorAt(mark.Line, 1, $"{what}; {Advice}");
        }
        else
        {
            table.File.Warn(mark.Line, $"{what}, which is read as a power; {Advice}");
        }
    }

    private static bool IsNines(double number) =>
        Math.Floor(number) is 9999 or 99_999 or 999_999 or 9_999_999 && Quantity.Format(number).AsSpan().Trim("9.").IsEmpty;
}
