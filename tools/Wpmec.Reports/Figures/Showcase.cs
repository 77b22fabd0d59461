namespace Wpmec.Reports;

/// <summary>The points that stand for a study in figures that have a curve or a bar for each.</summary>
/// <param name="Points">Each with its label. Of points with the same results there is one.</param>
/// <param name="Note">Says which are left out, if any are.</param>
internal sealed record Showcase(IReadOnlyList<(string Label, PointResults Point)> Points, string Note)
{
    private const int MostOfWholeStudy = 8;
    private const int MostPoints = 16;

    /// <summary>All of a small study, else those in the middle of the main axis.</summary>
    public static Showcase Of(StudyResults results)
    {
        var (axes, main) = (Labels.Varying(results), Labels.MainAxis(results));
        var (points, where) = (results.Points, "");
        if (axes.Count > 1 && points.DistinctBy(Likeness).Skip(MostOfWholeStudy).Any())
        {
            var values = points.Select(point => point.Choices[main]).Distinct().ToList();
            points = [.. points.Where(point => point.Choices[main] == values[values.Count / 2])];
            where = Labels.Along(results, [points[0].Choices], [main]);
            axes.Remove(main);
        }

        var distinct = Labels.Distinct(results, points.Select(point => (point, point.Choices, Likeness(point))), axes);
        var step = 1 + (distinct.Count - 1) / MostPoints;
        var shown = distinct.Where((_, index) => index % step == 0).ToList();
        return new Showcase(
            shown.ConvertAll(one => (one.Label.Length > 0 ? one.Label : one.Item.Runs[0].Scheduler, one.Item)),
            Words.Sentences(
                where.Length > 0
                    ? $"Of the {results.Points.Count} sweep points, this shows the {points.Count} with {Words.Lower(where)}."
                    : null,
                step > 1 ? $"Only {shown.Count} of {distinct.Count} series have room, evenly spread; the tables have all." : null
            )
        );
    }

    private static string Likeness(PointResults point) =>
        string.Concat(point.Runs.Select(run => run.Metrics.Fingerprint + Labels.Likeness(run.Metrics.Values)));
}
