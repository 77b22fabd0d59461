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
                pairs
                    .DistinctBy(pair =>
                        Labels.Likeness(
                            pair.Pairs.SelectMany(two => results.ShownValues(two.Own).Concat(results.ShownValues(two.Baseline)))
                        )
                    )
                    .Count() == 1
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
            var counted = rows.ConvertAll(row => Delays.Include(metric.Name) ? WithoutUnstable(row.Item) : row.Item);
            var own = TextColumn.OfNumbers(
                "",
                metric.Unit,
                rows.Select(row => row.Item.Point.Runs.Average(run => Delays.Counted(run.Metrics, metric.Name)))
            );
            var differences = TextColumn.Of(
                "Δ " + Words.Lower(metric.Title),
                metric.Unit,
                counted.Zip(rows, (pair, row) => pair.Difference(metric.Name) with { Total = row.Item.Pairs.Count }),
                like: own,
                "pairs"
            );
            columns.Add(Delays.Explained(differences, metric.Name, counted.Select(pair => pair.Pairs.Count == 0)));
            columns.Add(TextColumn.OfPercentages("relative", counted.Select(pair => pair.Share(metric.Name)), "+0.0;-0.0;0"));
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
            "Each value is a point minus its baseline, on the same random draws, and ± gives its 95% confidence interval.",
            "'Relative' is the mean difference as a share of the baseline's mean.",
            Delays.Note(results, "the pairs with an unstable run"),
            Words.Sentences(Coverage.OfDevices(results, metrics.Select(metric => metric.Name))),
            TextTable.Cut(all.Count, "points", ResultTables.Paired)
        );
        return new TextTable("paired", $"Differences from {SweepFigures.BaselineName(results)}", columns, note)
        {
            Sources = [ResultTables.Paired],
        };
    }

    private static PairedPoint WithoutUnstable(PairedPoint point) =>
        point with
        {
            Pairs =
            [
                .. point.Pairs.Where(pair => pair.Own.Stability != Stability.Unstable && pair.Baseline.Stability != Stability.Unstable),
            ],
        };
}
