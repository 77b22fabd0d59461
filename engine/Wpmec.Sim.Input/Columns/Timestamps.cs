namespace Wpmec.Sim.Input;

/// <summary>Collects the times of one table. They are known only after the last row, as the clock may have gone round.</summary>
internal sealed class Timestamps(Table table, TimeOptions options)
{
    private readonly TimeColumns columns = new(table, options);
    private readonly Timeline timeline = new();
    private string? compactFormat;
    private (Stamp Stamp, string Text) earliest;
    private (Stamp Stamp, string Text) latest;
    private (string First, string Last) written = ("", "");
    private decimal lastDuration;

    public int[] Columns => columns.Places;

    /// <summary>By row, once <see cref="Finish"/> has been called.</summary>
    public IReadOnlyList<decimal> Seconds => timeline.Seconds;

    /// <summary>The latest time.</summary>
    public decimal Last { get; private set; }

    /// <summary>Where the last row ends, if the times are intervals.</summary>
    public decimal? End => lastDuration > 0 ? Last + lastDuration : null;

    /// <summary>Reads the current row's time, and returns its place in <see cref="Seconds"/>.</summary>
    /// <param name="device">With the access point, tells the series apart, each of which may start from the beginning.</param>
    /// <param name="accessPoint">Any number, like the device's.</param>
    public int Add(int device, int accessPoint = 0)
    {
        var stamp = columns.Read(out var text);
        var isFirst = timeline.Count == 0;
        if (isFirst)
        {
            compactFormat = columns is { Reader.HasNumbers: true, UnitSeconds: null } ? CompactFormatOf(text) : null;
        }
        else if (compactFormat is not null && CompactFormatOf(text) != compactFormat)
        {
            compactFormat = null;
        }

        earliest = isFirst || stamp.Seconds < earliest.Stamp.Seconds ? (stamp, text) : earliest;
        latest = isFirst || stamp.Seconds > latest.Stamp.Seconds ? (stamp, text) : latest;
        (written, lastDuration) = ((isFirst ? text : written.First, text), stamp.Duration);
        return timeline.Add(stamp, (device, accessPoint), table.Line);
    }

    /// <summary>After the last row: settles the times, speaks up about doubts, and gives the time at which slot 0 begins.</summary>
    public decimal Finish()
    {
        if (timeline.Count == 0)
        {
            throw table.HeaderError("the table has no rows");
        }

        if (columns is { Reader.HasNumbers: true, UnitSeconds: null })
        {
            DoubtSeconds();
        }

        var year = TypicalYear.Settle(timeline, options.IsTypicalYear, table.File);
        var hasRunOn = new ClockJumps(timeline, columns.Reader, table.File).Settle(options.Order);
        var first = Seconds.Min();
        Last = Seconds.Max();
        lastDuration = Seconds[^1] == Last ? lastDuration : latest.Stamp.Duration;
        var (from, to) = year is null && !hasRunOn ? (earliest.Text, latest.Text) : written;
        table.File.Note(
            $"{columns.Title}: {from} to {to}, which is {ValueRange.Show((double)(Last - first))} s"
                + (year is null ? "" : " of a typical year")
        );
        if (options.Start is null)
        {
            return first;
        }

        var problem = columns.Reader.Read(options.Start, out var stamp);
        var start = problem is null && year is not null ? year.SecondsOf(stamp) : stamp.Seconds;

        // On a clock that went round, a time before the first row's comes again later.
        start += hasRunOn && start < first && columns.Reader.PeriodSeconds is { } period && start + period <= Last ? period : 0;
        problem ??= start > Last ? "is after the last row; give an earlier time" : null;
        return problem is null ? start : throw new InputException($"start: '{options.Start}' {problem}") { Option = "start" };
    }

    /// <summary>The format of a date such as 20240301085958, or null.</summary>
    private static string? CompactFormatOf(string text)
    {
        var digits = text.Split('.', ',')[0];
        var codes = digits.Length switch
        {
            8 => "%Y%m%d",
            10 => "%Y%m%d%H",
            12 => "%Y%m%d%H%M",
            14 => "%Y%m%d%H%M%S",
            17 => "%Y%m%d%H%M%S%f",
            _ => null,
        };
        return codes is not null && digits is ['1', '9', ..] or ['2', '0', ..] && new TimeFormat(codes).Read(digits) is not null
            ? codes
            : null;
    }

    private void DoubtSeconds()
    {
        if (compactFormat is not null)
        {
            throw table.File.ErrorAt(
                timeline.Lines[0],
                1,
                $"all the times look like dates, such as {earliest.Text}; if they are, set time_format: \"{compactFormat}\", and if not, time_unit"
            );
        }

        var word = ColumnNames.LastWord(columns.Title).ToLowerInvariant();
        var doubt =
            TimeReader.IsDayNumber(earliest.Stamp.Seconds) && TimeReader.IsDayNumber(latest.Stamp.Seconds)
                ? "look like a spreadsheet's or MATLAB's day numbers; set time_unit: 1 d if they are"
            : earliest.Stamp.Seconds > 1e11m ? "are too large for seconds since 1970; set time_unit, such as 1 ms"
            : word is "min" or "minute" or "minutes" or "h" or "hour" or "hours" or "day" or "days"
                ? $"have '{word}' in their name; set time_unit, such as 1 h"
            : null;
        if (doubt is not null)
        {
            table.File.Warn(timeline.Lines[0], $"the times are read as seconds, but {doubt}, or time_unit: 1 s to keep them");
        }
    }
}
