namespace Wpmec.Reports;

/// <summary>Metrics against a swept key, and against each other.</summary>
internal static class SweepFigures
{
    private const string BoundLabel = "lower bound";

    public static Figure Sweep(StudyResults results, FigureSettings settings, int axisIndex)
    {
        var (axis, metric) = (results.Axes[axisIndex], Metric.All[Metric.IndexOf(settings.Y[0])]);
        var isNumeric = Labels.IsNumeric(axis);
        var x = new Dimension(Labels.Title(axis), isNumeric ? axis.Unit : "", settings.LogX)
        {
            Categories = isNumeric ? null : [.. axis.Labels.Select((_, choice) => Labels.Value(axis, choice))],
        };
        var groups = results.Points.GroupBy(point => Labels.Of(results, point.Choices, axisIndex)).ToList();
        var curves = groups
            .Take(Labels.MostCurves)
            .Select(group => new Curve(group.Key, [.. Points(group.OrderBy(Along), point => Along(point), metric)]))
            .ToList();
        if (metric.Name == Metric.Energy)
        {
            // Schedulers share their bound, so equal curves are drawn once.
            var bounds = groups
                .Take(Labels.MostCurves)
                .Select(group =>
                    (
                        group.Key,
                        Points: group
                            .Where(point => results.BoundOf(point) is not null)
                            .OrderBy(Along)
                            .Select(point => new CurvePoint(Along(point), results.BoundOf(point)!.Value))
                            .ToList()
                    )
                )
                .Where(bound => bound.Points.Count > 0)
                .DistinctBy(bound => string.Join(' ', bound.Points))
                .ToList();
            curves.AddRange(
                bounds.Select(bound => new Curve(
                    bounds.Count > 1 ? $"{BoundLabel} ({bound.Key})" : BoundLabel,
                    bound.Points,
                    IsReference: true
                ))
            );
        }

        var caption = settings.Title ?? $"{metric.Title} against {axis.Key}.";
        return new LineChart(x, Dimension.Of(metric, settings.LogY), curves).ToFigure(
            settings.Name ?? $"{metric.Name}-vs-{axis.Key}",
            caption + Notes(results, groups.Count)
        );

        double Along(PointResults point) =>
            isNumeric ? Labels.Number(axis.Labels[point.Choices[axisIndex]])!.Value : point.Choices[axisIndex];
    }

    /// <summary>A curve per scheduler, through the points of all the other axes.</summary>
    public static Figure Tradeoff(StudyResults results, FigureSettings settings)
    {
        var (x, y) = (Metric.All[Metric.IndexOf(settings.X ?? Metric.Latency)], Metric.All[Metric.IndexOf(settings.Y[0])]);
        var groups = results
            .Points.GroupBy(point =>
                results
                    .Axes.Zip(point.Choices)
                    .Where(axis => axis.First.ChoosesScheduler())
                    .Select(axis => axis.First.Labels[axis.Second])
                    .FirstOrDefault("")
            )
            .ToList();
        var curves = groups
            .Take(Labels.MostCurves)
            .Select(group => new Curve(
                group.Key,
                [.. Points(group, point => point.Of(x.Name).Mean, y).Distinct().OrderBy(point => point.X)]
            ))
            .ToList();
        var along = curves.SelectMany(curve => curve.Points).Select(point => point.X).ToList();
        if (y.Name == Metric.Energy && along.Count > 0 && results.Points.Select(results.BoundOf).Distinct().ToList() is [{ } bound])
        {
            curves.Add(new Curve(BoundLabel, [new(along.Min(), bound), new(along.Max(), bound)], IsReference: true));
        }

        var caption = settings.Title ?? $"{y.Title} against {x.Title.ToLowerInvariant()}.";
        return new LineChart(Dimension.Of(x, settings.LogX), Dimension.Of(y, settings.LogY), curves).ToFigure(
            settings.Name ?? $"{y.Name}-vs-{x.Name}",
            caption + Notes(results, groups.Count)
        );
    }

    private static IEnumerable<CurvePoint> Points(IEnumerable<PointResults> points, Func<PointResults, double?> along, Metric metric) =>
        from point in points
        let estimate = point.Of(metric.Name)
        where estimate.Mean is not null && along(point) is not null
        select new CurvePoint(along(point)!.Value, estimate.Mean!.Value, estimate.Low, estimate.High, point.UnstableRuns > 0);

    private static string Notes(StudyResults results, int curves) =>
        (results.Points.Any(point => point.Runs.Count > 1) ? " Means of the replications, with 95% intervals." : "")
        + (results.Points.Any(point => point.UnstableRuns > 0) ? " A hollow marker has at least one unstable run." : "")
        + (curves > Labels.MostCurves ? $" Only the first {Labels.MostCurves} of {curves} curves are drawn; summary.csv has all." : "");
}
