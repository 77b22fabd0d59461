namespace Wpmec.Sim.Input;

/// <summary>Decides what it means when a table's time goes back: a clock that went round or was reset, or rows out of order.</summary>
internal sealed class ClockJumps(Timeline times, TimeReader clock, DataFile file)
{
    private const int Hour = 3600;

    private readonly List<decimal> seconds = times.Seconds;
    private readonly List<int> before = times.Before;

    // If the series stand one below the other, each has a clock of its own.
    private readonly bool isStacked = times.Rows.All(row => times.Before[row] < 0 || times.Before[row] == row - 1);

    /// <summary>Returns whether it moved any time.</summary>
    public bool Settle(TimeOrder? order)
    {
        if (order == TimeOrder.Any)
        {
            return false;
        }

        var isTold = order == TimeOrder.Written;
        int? unclear = null;
        var hasMoved = clock.PeriodSeconds is { } period && GoRound(period, isTold, out unclear);
        hasMoved |= isTold && RunOn();
        var jumps = times.Rows.Where(GoesBack).ToList();
        if (jumps.Count > 1 && unclear is null && times.Rows.All(row => before[row] < 0 || seconds[row] <= seconds[before[row]]))
        {
            file.Note("the newest rows come first");
        }
        else if (jumps.Count > 0 || unclear is not null)
        {
            Warn(jumps.Count > 0 ? jumps[0] : unclear!.Value, jumps.Count);
        }

        return hasMoved;
    }

    private void Warn(int row, int count)
    {
        var earlier = before[row] >= 0 ? before[row] : row - 1;
        var isOtherYear =
            times.Days[row] >= 0 && DateOnly.FromDayNumber(times.Days[row]).Year != DateOnly.FromDayNumber(times.Days[earlier]).Year;
        var what =
            count == 0 ? "the clock may have gone round here"
            : seconds[row] == seconds[earlier] ? "this hour comes twice, as when summer time ends"
            : $"the time goes back by {ValueRange.Show((double)(seconds[earlier] - seconds[row]))} s here";
        file.Warn(
            times.Lines[row],
            $"{what}{(count > 1 ? $", and in {Spelling.Count(count - 1, "more row")}" : "")}, and the rows are sorted by their times; "
                + "set time_order: written if the clock went round or was put back, or time_order: any if the sorting is right"
                + (isOtherYear ? "; typical_year: true ignores the years" : "")
        );
    }

    private bool GoesBack(int row) => before[row] >= 0 && (seconds[row] < seconds[before[row]] || RepeatsAnHour(row));

    /// <summary>In an hourly log, a clock that is put back at night shows only as a time that comes twice.</summary>
    private bool RepeatsAnHour(int row) =>
        seconds[row] == seconds[before[row]]
        && clock.IsLocal
        && (seconds[row] + Hour) % TimeReader.DaySeconds < 5 * Hour
        && before[before[row]] is >= 0 and var earlier
        && seconds[row] - seconds[earlier] == Hour
        && (before[earlier] < 0 || seconds[before[earlier]] != seconds[earlier]);

    /// <summary>
    /// A step back by three quarters of the period is a turn of the clock, unless other steps suggest that the rows are shuffled.
    /// </summary>
    private bool GoRound(decimal period, bool isTold, out int? unclear)
    {
        var turned = seconds.ToArray();
        var (turns, firstTurn, doubt, jump) = (0, (int?)null, false, (int?)null);
        for (var row = 1; row < times.Count; row++)
        {
            var isStart = isStacked && before[row] < 0;
            var step = (seconds[row] - seconds[isStart ? 0 : row - 1]) / period;
            turns = isStart ? 0 : turns;
            var own = before[row] < 0 ? 0 : (seconds[row] - turned[before[row]]) / period + turns;
            var isTurn = isTold ? step < -0.5m || own < 0 : step <= -0.75m && (!isStart || firstTurn is not null);
            (turns, firstTurn) = isTurn ? (turns + 1, firstTurn ?? row) : (turns, firstTurn);
            jump ??= !isTurn && step < -0.5m ? row : null;
            doubt |= !isTurn && (step >= 0.75m || own < -0.05m || (isStart && Math.Abs(step) > 0.25m));
            turned[row] += turns * period;
        }

        unclear = isTold ? null : jump ?? (doubt ? firstTurn : null);
        if (firstTurn is not { } first || unclear is not null)
        {
            return false;
        }

        seconds.Clear();
        seconds.AddRange(turned);
        file.Note($"the clock goes round, first in line {times.Lines[first]}");
        return true;
    }

    /// <summary>How long the clock stood is not known, so a row after a jump comes one usual step after the row before.</summary>
    private bool RunOn()
    {
        bool Follows(int row) => row > 0 && !(isStacked && before[row] < 0);
        var steps = times.Rows.Where(Follows).Select(row => seconds[row] - seconds[row - 1]).Where(step => step > 0).Order().ToList();
        var (usual, shift, count) = (steps.ElementAtOrDefault((steps.Count - 1) / 2), 0m, 0);
        foreach (var row in usual > 0 ? times.Rows : [])
        {
            shift = Follows(row) ? shift : 0;
            seconds[row] += shift;
            if (Follows(row) && (GoesBack(row) || seconds[row - 1] - seconds[row] > 10 * usual))
            {
                var lost = Math.Max(seconds[row - 1], before[row] < 0 ? seconds[row - 1] : seconds[before[row]]) + usual - seconds[row];
                lost = clock.IsLocal && lost - usual <= Hour && Math.Abs(lost - Hour) <= Hour / 6 ? Hour : lost;
                (seconds[row], shift, count) = (seconds[row] + lost, shift + lost, count + 1);
            }
        }

        if (count > 0)
        {
            file.Note($"the time runs on over {Spelling.Count(count, "jump")} back; the usual step is {ValueRange.Show((double)usual)} s");
        }

        return count > 0;
    }
}
