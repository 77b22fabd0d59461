namespace Wpmec.Plugins.Traces;

/// <summary>Guesses from the spacing of a log's readings how long the last one lasts. Times are sorted, and count steps of the run.</summary>
internal static class LogEnd
{
    /// <summary>Where the last reading ends if it lasts as long as the two before it, and else 0.</summary>
    public static decimal OfEvenSteps(List<(decimal At, double Value)> readings) =>
        Enumerable.Range(1, readings.Count).Select(k => readings[^k].At).Distinct().Take(3).ToArray() is [var last, var before, var earlier]
        && Math.Round(last - before, 9) == Math.Round(before - earlier, 9)
            ? last + (last - before)
            : 0;

    /// <summary>When the next row was due, if most of some series' readings are as far apart as its last two.</summary>
    /// <param name="series">The times of each.</param>
    /// <param name="last">The time of the log's last row.</param>
    public static decimal? OfBeat(IEnumerable<IEnumerable<decimal>> series, decimal last) =>
        series.Select(NextBeat).Where(next => next > last).Min();

    private static decimal? NextBeat(IEnumerable<decimal> times)
    {
        var (gaps, last) = (new List<decimal>(), (decimal?)null);
        foreach (var time in times)
        {
            if (time > last)
            {
                gaps.Add(time - last.Value);
            }

            last = time;
        }

        return gaps.Count > 1 && gaps.Count(gap => Math.Abs(gap - gaps[^1]) < 1e-9m) > gaps.Count / 2 ? last + gaps[^1] : null;
    }
}
