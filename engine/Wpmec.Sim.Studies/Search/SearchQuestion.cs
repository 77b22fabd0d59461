namespace Wpmec.Sim.Studies;

internal enum Goal
{
    Highest,
    Lowest,
    Minimise,
    Maximise,
}

/// <summary>What a search is asked.</summary>
/// <param name="Goal">What is sought.</param>
/// <param name="Objective">The metric to minimise or maximise.</param>
/// <param name="Conditions">All must hold.</param>
internal sealed record SearchQuestion(Goal Goal, Metric? Objective, IReadOnlyList<Condition> Conditions)
{
    public const double DefaultTolerance = 0.01;

    /// <summary>The width of the bracket at which the search stops, as a share of the value.</summary>
    public double Tolerance { get; init; } = DefaultTolerance;

    /// <summary>The metrics that the question names.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public IEnumerable<Metric> Metrics => Conditions.Select(condition => condition.Metric).Prepend(Objective).OfType<Metric>().Distinct();

    /// <param name="known">The names that the study's metrics have; null if they are not known yet.</param>
    /// <exception cref="InputException">The question names another.</exception>
    public void CheckMetrics(List<string>? known)
    {
        foreach (var metric in Metrics)
        {
            if (StudyChecks.UnknownMetric(metric.Name, known) is { } problem)
            {
                throw new InputException($"--{(metric == Objective ? OptionInfo.Word(Goal) : "while")}: {problem}");
            }
        }
    }

    /// <summary>Lower is better. Null where a condition fails, or the objective has no value.</summary>
    public double? Cost(double value, PointResults runs) =>
        !Conditions.All(condition => condition.Holds(runs))
            ? null
            : Goal switch
            {
                Goal.Highest => -value,
                Goal.Lowest => value,
                Goal.Minimise => runs.Of(Objective!.Name).Mean,
                _ => -runs.Of(Objective!.Name).Mean,
            };
}

/// <summary>That every replication is stable or, with a metric, that its mean over them keeps a limit in SI units.</summary>
internal sealed record Condition(Metric? Metric, string Relation, double Limit)
{
    private const string Stable = "stable";

    // Nine slots of 1 ms are a little more than 9 ms in binary, so a mean within this share of the limit is on it.
    private const double Rounding = 1e-9;

    private static readonly string[] Relations = ["<=", ">=", "<", ">"];

    /// <exception cref="InputException">It cannot be read.</exception>
    public static Condition Read(string text)
    {
        if (text.Trim().Is(Stable))
        {
            return new Condition(null, "", 0);
        }

        var relation = Array.Find(Relations, text.Contains)
            ?? throw new InputException(
                $"--while: {Errors.Quote(text)} is neither '{Stable}' nor a limit such as 'latency_s<=50ms'; a shell needs quotes around < and >"
            );
        var sides = text.Split(relation, 2, StringSplitOptions.TrimEntries);
        var metric = Kernel.Metric.Named(sides[0]);
        try
        {
            var unit = Enum.GetValues<Unit>().Skip(1).FirstOrDefault(unit => Units.Symbol(unit) == metric.Unit);
            var limit = Quantity.Read(sides[1]);

            // A rate may be written as an amount of data alone.
            return new Condition(metric, relation, (unit == Unit.BitsPerSecond ? limit.TryIn(Unit.Bits) : null) ?? limit.In(unit));
        }
        catch (FormatException exception)
        {
            // A misspelt name has no unit either, and the names of the user's metrics are not known yet.
            var hint = metric is { Value: null, Unit: "" }
                ? ". A metric of your own has a unit only if its name ends in one, such as _s. Of the built-in metrics, "
                    + Spelling.Suggest(metric.Name, Kernel.Metric.All.Select(known => known.Name))
                : "";
            throw new InputException($"--while {metric.Name}: {exception.Message}{hint}");
        }
    }

    public bool Holds(PointResults point)
    {
        var mean = Metric is null ? null : point.Of(Metric.Name).Mean;
        mean = mean is { } exact && Math.Abs(exact - Limit) <= Rounding * Math.Abs(Limit) ? Limit : mean;
        return Relation switch
        {
            "<=" => mean <= Limit,
            ">=" => mean >= Limit,
            "<" => mean < Limit,
            ">" => mean > Limit,
            _ => point.Runs.All(run => run.Metrics.Stability == Stability.Stable),
        };
    }
}
