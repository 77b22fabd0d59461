namespace Wpmec.Sim.Studies;

/// <summary>
/// Chooses the values that one search tries: a coarse scan, and then bisection or, for an objective, golden sections around the best.
/// </summary>
internal sealed class Bracketing(SearchRange range, Goal goal, double tolerance)
{
    private const int ScanIntervals = 4;
    private const double GoldenShare = 0.381966;

    private readonly SortedList<double, double?> costs = [];

    /// <summary>The best value so far; null while the conditions have held for none.</summary>
    public double? Best =>
        costs.Where(tried => tried.Value is not null).OrderBy(tried => tried.Value).Select(tried => (double?)tried.Key).FirstOrDefault();

    /// <summary>The tried values between which the answer lies. One is null where it may lie beyond that end of the range.</summary>
    public (double? Low, double? High) Bracket =>
        Best is not { } best ? default : (goal == Goal.Highest ? best : Beside(best, -1), goal == Goal.Lowest ? best : Beside(best, 1));

    /// <summary>Whether the values contradict what the method assumes: one change of the conditions, or one valley of the objective.</summary>
    public bool IsIrregular
    {
        get
        {
            if (Best is not { } best)
            {
                return false;
            }

            if (goal is Goal.Highest or Goal.Lowest)
            {
                return costs.Any(tried => tried.Value is null && (goal == Goal.Highest ? tried.Key < best : tried.Key > best));
            }

            // Close to the best, an objective differs by its noise alone, so only the scan is judged.
            var scan = Scan(ScanIntervals).Select(value => costs[value] ?? double.PositiveInfinity).ToList();
            var slopes = scan.Zip(scan.Skip(1), (before, after) => after.CompareTo(before));
            return slopes.SkipWhile(slope => slope <= 0).Any(slope => slope < 0);
        }
    }

    /// <param name="value">A value that was tried.</param>
    /// <param name="cost">Lower is better; null where a condition failed.</param>
    public void Add(double value, double? cost) => costs[value] = cost;

    /// <summary>The values to try next; none once the search is over.</summary>
    public List<double> Next()
    {
        if (Best is not { } best)
        {
            // A second, finer scan, before saying that the conditions never hold.
            return [.. Scan(costs.Count == 0 ? ScanIntervals : 2 * ScanIntervals).Except(costs.Keys)];
        }

        var (low, high) = (Bracket.Low ?? best, Bracket.High ?? best);
        var share = goal is Goal.Highest or Goal.Lowest ? 0.5 : GoldenShare;
        double[] sides = range.Gap(low, best) > range.Gap(best, high) ? [low, high] : [high, low];
        return range.IsNarrow(low, high, tolerance)
            ? []
            : [.. sides.Select(side => range.Between(best, side, share)).OfType<double>().Take(1)];
    }

    private IEnumerable<double> Scan(int intervals) =>
        Enumerable
            .Range(1, intervals - 1)
            .Select(k => range.Between(range.From, range.To, (double)k / intervals))
            .OfType<double>()
            .Concat([range.From, range.To])
            .Distinct()
            .Order();

    private double? Beside(double value, int offset) =>
        costs.IndexOfKey(value) + offset is var index && index >= 0 && index < costs.Count ? costs.Keys[index] : null;
}
