namespace Wpmec.Sim.Input;

/// <summary>Puts the months of a typical weather year, which are each taken from another year, into one.</summary>
internal sealed class TypicalYear
{
    private const int Day = TimeReader.DaySeconds;

    private bool hasLeapDay;

    /// <summary>Moves the times if the user says that it is one, and refuses a table that looks like one until they say.</summary>
    public static TypicalYear? Settle(Timeline times, bool? isTypical, DataFile file)
    {
        var hasDates = times.Days[0] >= 0;
        if (isTypical is null && hasDates && new TypicalYear().FindSeam(times) is { } row)
        {
            throw file.ErrorAt(
                times.Lines[row],
                1,
                "this month is from another year than the one before, as in a typical weather year; "
                    + "set typical_year: true to ignore the years, or false to keep them"
            );
        }

        return isTypical != true ? null
            : hasDates ? new TypicalYear().Move(times)
            : throw new InputException("typical_year needs dates, but the times have none; give their time_format, or leave it out")
            {
                Option = "typical_year",
            };
    }

    /// <summary>Since the start of the year. Without a leap day, 29 February is 1 March.</summary>
    public decimal SecondsOf(Stamp stamp)
    {
        var date = DateOnly.FromDayNumber(stamp.Day);
        var day = new DateOnly(hasLeapDay ? 2000 : 2001, date.Month, 1).DayOfYear + date.Day - 2;
        return stamp.Seconds + (decimal)(day - stamp.Day) * Day;
    }

    private static DateOnly DateOf(Timeline times, int row) => DateOnly.FromDayNumber(times.Days[row]);

    private decimal SecondsOf(Timeline times, int row) => SecondsOf(new Stamp(times.Seconds[row], times.Days[row]));

    /// <summary>Where rows are stamped with the end of their hour, a month's last one may bear the date of the day after.</summary>
    private TypicalYear Move(Timeline times)
    {
        HashSet<decimal> TimesOn(int month, int day) =>
            [
                .. times
                    .Rows.Where(row => DateOf(times, row) is var date && (date.Month, date.Day) == (month, day))
                    .Select(row => SecondsOf(times, row)),
            ];
        var leap = TimesOn(2, 29);
        hasLeapDay = leap.Count > 1 || leap.Overlaps(TimesOn(3, 1));
        foreach (var row in times.Rows)
        {
            times.Seconds[row] = SecondsOf(times, row);
        }

        foreach (var row in times.LastRows.Where(row => times.Before[row] >= 0 && times.Days[row] == times.Days[times.Before[row]] + 1))
        {
            times.Seconds[row] += DateOf(times, row).DayOfYear == 1 ? (hasLeapDay ? 366 : 365) * Day : 0;
        }

        return this;
    }

    /// <summary>The first row of a month that carries on from the one before in another year, in a table that has each month once.</summary>
    private int? FindSeam(Timeline times)
    {
        var months = new Dictionary<(int Year, int Month), (int First, int Last)>();
        foreach (var row in times.Days.Max() - times.Days.Min() > 365 ? times.Rows : [])
        {
            var (year, month, _) = DateOf(times, row);
            var (first, last) = months.GetValueOrDefault((year, month), (row, row));
            months[(year, month)] = (
                times.Seconds[row] < times.Seconds[first] ? row : first,
                times.Seconds[row] > times.Seconds[last] ? row : last
            );
        }

        var byMonth = months.ToLookup(month => month.Key.Month);
        bool IsSpill(int month, (int First, int Last) rows) =>
            byMonth[month].Count() > 1 && times.Seconds[rows.First] == times.Seconds[rows.Last] && DateOf(times, rows.First).Day == 1;
        var own = months.Where(month => !IsSpill(month.Key.Month, month.Value)).OrderBy(month => month.Key.Month).ToList();
        var counted = own.ConvertAll(month => month.Key.Year * 12 + month.Key.Month);
        if (own.Count == 0 || own.DistinctBy(month => month.Key.Month).Count() < own.Count || counted.Max() - counted.Min() < 12)
        {
            return null;
        }

        return own.Zip(own.Skip(1))
            .Where(pair => pair.First.Key.Year != pair.Second.Key.Year)
            .Where(pair => own.Count == 12 || SecondsOf(times, pair.Second.Value.First) - SecondsOf(times, pair.First.Value.Last) <= Day)
            .Select(pair => (int?)pair.Second.Value.First)
            .FirstOrDefault();
    }
}
