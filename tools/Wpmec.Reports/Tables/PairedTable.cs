namespace Wpmec.Reports;

/// <summary>Each point's difference from its baseline in the study's main metrics.</summary>
internal static class PairedTable
{
    public static TextTable? Of(StudyResults results, IEnumerable<Metric> metrics)
    {
        var all = PointColumns.Merge(
            results,
            results.Paired.Where(pair => pair.Pairs.Count > 0).Select(pair => (pair.Point.Choices, pair)),
            pairs =>
                pairs.DistinctBy(pair => Labels.Likeness(pair.Pairs.SelectMany(two => two.Own.Values.Concat(two.Baseline.Values)))).Count()
                == 1
        );
        if (all.Count == 0)
        {
            return null;
        }

        var rows = all.Take(TextTable.MostRows).ToList();
        List<TextColumn> columns =
        [
            .. PointColumns.Of(results, rows.ConvertAll(row => (row.Choices, row.Item.Point.Runs[0].Scheduler))),
            TextColumn.OfExact("pairs", "", rows.Select(row => (double?)row.Item.Pairs.Count)),
        ];
        foreach (var metric in metrics)
        {
            var index = Metric.IndexOf(metric.Name);
            var own = TextColumn.OfNumbers("", metric.Unit, rows.Select(row => row.Item.Point.Of(index).Mean));
            columns.Add(
                TextColumn.Of(
                    "Δ " + Words.Lower(metric.Title),
                    metric.Unit,
                    rows.Select(row => row.Item.Difference(index)),
                    like: own,
                    "pairs"
                )
            );
            columns.Add(TextColumn.OfPercentages("relative", rows.Select(row => row.Item.Share(index)), "+0.0;-0.0;0"));
        }

        if (rows.Exists(row => row.Item.UnstableRuns + row.Item.BaselineUnstableRuns > 0))
        {
            columns.Add(
                TextColumn.OfTexts(
                    "unstable: own, baseline",
                    rows.Select(row => $"{row.Item.UnstableRuns}, {row.Item.BaselineUnstableRuns}")
                )
            );
        }

        var note = Words.Sentences(
            "Each point minus its baseline, on the same random draws; ± is half the 95% interval, and 'relative' is the mean difference over the baseline's mean.",
            Words.Sentences(Coverage.OfDevices(results, metrics.Select(metric => metric.Name))),
            TextTable.Cut(all.Count, "points", ResultTables.Paired)
        );
        return new TextTable("paired", $"Differences from {SweepFigures.BaselineName(results)}", columns, note)
        {
            Sources = [ResultTables.Paired],
        };
    }
}
