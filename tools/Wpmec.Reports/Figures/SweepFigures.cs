namespace Wpmec.Reports;

/// <summary>Metrics against a swept key, against their baseline, and against each other.</summary>
internal static class SweepFigures
{
    private const string BoundLabel = "lower bound";

    /// <summary>Returns null if the metric has no value anywhere.</summary>
    public static Figure? Sweep(StudyResults results, FigureSettings settings, int axisIndex)
    {
        var (axis, metric) = (results.Axes[axisIndex].ShownBy(settings.X), Metric.Named(settings.Y[0]));
        var samples = Samples(results.Points.Select(point => (point.Choices, point.Of(metric.Name), point.UnstableRuns > 0)));
        var bounds =
            from point in metric.Name == Metric.Energy ? results.Points : []
            let bound = results.BoundOf(point)
            where bound is not null
            select new Sample(point.Choices, bound.Value);
        return samples.Count == 0
            ? null
            : new SweepChart(results, axisIndex, samples)
            {
                LogX = settings.LogX,
                Shown = axis,
                Reference = (BoundLabel, [.. bounds]),
            }.ToFigure(
                Dimension.Of(metric, settings.LogY),
                settings.Name ?? $"{metric.Name}-vs-{axis.Key}",
                Words.Sentences(
                    settings.Title ?? $"{metric.Title} against {Words.Lower(Labels.Title(axis))}.",
                    Lacking(results.Points.Count, samples.Count),
                    Coverage.OfSamples(results.Points.Select(point => point.Of(metric.Name))),
                    Words.Sentences(Coverage.OfDevices(results, metric.Name))
                )
            );
    }

    /// <summary>Returns null without a baseline, or if no pair has the metric.</summary>
    public static Figure? Paired(StudyResults results, FigureSettings settings, int axisIndex)
    {
        var (axis, metric) = (results.Axes[axisIndex].ShownBy(settings.X), Metric.Named(settings.Y[0]));
        var samples = Samples(
            results.Paired.Select(pair =>
                (pair.Point.Choices, pair.Difference(metric.Name), pair.UnstableRuns + pair.BaselineUnstableRuns > 0)
            )
        );
        if (samples.Count == 0)
        {
            return null;
        }

        var (baseline, compared) = (BaselineName(results), results.Baseline!.Value.Axis);
        var only =
            compared != axisIndex && results.Axes[compared].Labels.Count == 2
                ? Labels.Along(results, [samples[0].Choices], [compared])
                : null;
        var chart = new SweepChart(results, axisIndex, samples)
        {
            LogX = settings.LogX,
            Shown = axis,
            Intervals = (["ci95_low", "ci95_high"], "Means of the differences, with 95% intervals."),
        };

        // Only the huge differences of unstable runs are reason enough for an axis that is harder to read.
        var from = compared == axisIndex ? Labels.Value(axis, results.Baseline.Value.Choice) : baseline;
        var title = only is null ? $"{metric.Title}: difference from {from}" : $"{metric.Title}: {only} minus {baseline}";
        return chart.ToFigure(
            new Dimension(title, metric.Unit, samples.Exists(sample => sample.IsUnstable) ? null : false) { IsDifference = true },
            settings.Name is { } name ? $"{name}-paired" : $"{metric.Name}-paired-vs-{axis.Key}",
            Words.Sentences(
                $"{metric.Title} minus that of {baseline}, on the same random draws. Above zero is more.",
                Lacking(results.Paired.Count, samples.Count),
                Coverage.OfSamples(results.Paired.Select(pair => pair.Difference(metric.Name)), "pairs"),
                Words.Sentences(Coverage.OfDevices(results, metric.Name))
            )
        );
    }

    public static string BaselineName(StudyResults results)
    {
        var (axis, choice) = results.Baseline!.Value;
        return Labels.Along(
            results,
            [
                [.. results.Axes.Select(_ => choice)],
            ],
            [axis]
        );
    }

    /// <summary>A curve per scheduler, through the points of all the other axes.</summary>
    public static Figure? Tradeoff(StudyResults results, FigureSettings settings)
    {
        var (x, y) = (Metric.Named(settings.X ?? Metric.Latency), Metric.Named(settings.Y[0]));
        var byScheduler = Labels.Varying(results).FindAll(axis => results.Axes[axis].ChoosesScheduler());
        var placed = (
            from point in results.Points
            let estimate = point.Of(y.Name)
            let along = point.Of(x.Name).Mean
            where estimate.Mean is not null && along is not null
            select (
                point.Choices,
                At: new CurvePoint(along.Value, estimate.Mean.GetValueOrDefault(), estimate.Low, estimate.High, point.UnstableRuns > 0)
            )
        ).ToList();
        if (placed.Count == 0)
        {
            return null;
        }

        var lines =
            from line in placed.GroupBy(one => byScheduler.Sum(axis => one.Choices[axis]))
            let points = line.Select(one => one.At).Distinct().OrderBy(point => point.X).ToList()
            select (points, line.First().Choices, Labels.Likeness(points.SelectMany(point => new[] { point.X, point.Y, point.High })));
        var curves = Labels.Distinct(results, lines, byScheduler).ConvertAll(line => new Curve(line.Label, line.Item));
        if (y.Name == Metric.Energy && results.Points.Select(results.BoundOf).Distinct().ToList() is [{ } bound])
        {
            curves.Add(
                new Curve(BoundLabel, [new(placed.Min(one => one.At.X), bound), new(placed.Max(one => one.At.X), bound)], IsReference: true)
            );
        }

        return new LineChart(Dimension.Of(x, settings.LogX), Dimension.Of(y, settings.LogY), curves).ToFigure(
            settings.Name ?? $"{y.Name}-vs-{x.Name}",
            Words.Sentences(
                settings.Title ?? $"{y.Title} against {Words.Lower(x.Title)}.",
                placed.Exists(one => one.At.Low < one.At.High) ? "Means of the replications, with 95% intervals." : null,
                placed.Exists(one => one.At.IsUnstable) ? "A hollow marker has at least one unstable run." : null,
                Lacking(results.Points.Count, placed.Count),
                Coverage.OfSamples(results.Points.SelectMany(point => new[] { point.Of(x.Name), point.Of(y.Name) })),
                Words.Sentences(Coverage.OfDevices(results, x.Name, y.Name))
            )
        );
    }

    private static List<Sample> Samples(IEnumerable<(int[] Choices, Estimate Estimate, bool IsUnstable)> points) =>
        [
            .. from point in points
            where point.Estimate.Mean is not null
            select new Sample(point.Choices, point.Estimate.Mean!.Value, point.Estimate.Low, point.Estimate.High, point.IsUnstable),
        ];

    private static string? Lacking(int points, int drawn) =>
        drawn < points ? $"There is no value at {points - drawn} of the {points} points." : null;
}
