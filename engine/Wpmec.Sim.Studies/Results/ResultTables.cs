namespace Wpmec.Sim.Studies;

/// <summary>The CSV files at the top of a result folder. None holds a wall-clock value, so equal studies give equal bytes.</summary>
internal static class ResultTables
{
    public const string Runs = "runs.csv";
    public const string Summary = "summary.csv";
    public const string Paired = "paired.csv";
    public const string Delays = "delays.csv";
    public const string Bounds = "bounds.csv";
    public const string Failures = "failures.csv";
    public const string Network = "network.csv";
    public const string Devices = "device_totals.csv";
    public const string Search = "search.csv";
    public const string SearchSteps = "search_steps.csv";

    public static readonly string[] All = [Runs, Summary, Paired, Delays, Bounds, Failures, Network, Devices, Search, SearchSteps];

    public static readonly string[] DelayColumns = Array.ConvertAll(RunMetrics.QuantileShares, share =>
        $"p{Quantity.Format(Units.Tidy(100 * share))}_s"
    );

    private static readonly string[] Statistics = ["mean", "median", "ci95_low", "ci95_high"];

    public static void Write(StudyResults results, string folder)
    {
        Table(Runs, true, WriteRuns);
        Table(Summary, true, WriteSummary);
        Table(Paired, results.Baseline is not null, WritePaired);
        Table(Delays, true, WriteDelays);
        Table(Bounds, results.Bounds.Count > 0, WriteBounds);
        Table(Failures, results.Failures.Count > 0, WriteFailures);
        Table(Network, true, (_, csv) => WriteNetwork(results.Layout, csv));
        Table(Devices, true, DeviceResults.Write);
        Table(Search, results.Search is not null, (_, csv) => results.Search!.WriteAnswers(results, csv));
        Table(SearchSteps, results.Search is not null, (_, csv) => results.Search!.WriteSteps(results, csv));

        void Table(string name, bool isWanted, Action<StudyResults, CsvWriter> write)
        {
            if (isWanted)
            {
                CsvWriter.ToFile(Path.Combine(folder, name), csv => write(results, csv));
            }
            else
            {
                File.Delete(Path.Combine(folder, name));
            }
        }
    }

    public static IEnumerable<string> AxisNames(StudyResults results) =>
        results.ColumnAxes.Select(column => StudyResults.ColumnName(column.Axis));

    public static IEnumerable<string> AxisCells(StudyResults results, int[] choices) =>
        results.ColumnAxes.Select(column => column.Axis.Labels[choices[column.Index]]);

    /// <summary>The column that counts the runs in which a metric has a value.</summary>
    public static string CountName(Metric metric) => metric.Name + "_runs";

    private static IEnumerable<string> EstimateNames(StudyResults results, string middle) =>
        results.Metrics.SelectMany(metric => Statistics.Select(statistic => $"{metric.Name}{middle}_{statistic}"));

    /// <summary>Returns how many values each estimate rests on, which close the row.</summary>
    private static double?[] WriteEstimates(StudyResults results, CsvWriter csv, Func<string, Estimate> ofMetric)
    {
        var counts = new List<double?>();
        foreach (var metric in results.Metrics)
        {
            var estimate = ofMetric(metric.Name);
            csv.Numbers(estimate.Mean, estimate.Median, estimate.Low, estimate.High);
            counts.Add(estimate.Count);
        }

        return [.. counts];
    }

    private static void WriteRuns(StudyResults results, CsvWriter csv)
    {
        csv.Header([
            "run",
            .. AxisNames(results),
            "seed",
            "scheduler",
            .. Metric.All.Select(metric => metric.Name),
            "fingerprint",
            "stability",
            "settled",
            .. results.OwnMetrics.Select(metric => metric.Name),
        ]);
        foreach (var run in results.Runs)
        {
            csv.Whole(run.Run)
                .Text(AxisCells(results, run.Choices))
                .Whole(run.Seed)
                .Text(run.Scheduler)
                .Numbers(run.Metrics.Values)
                .Text(
                    run.Metrics.Fingerprint,
                    run.Metrics.Stability is { } verdict ? OptionInfo.Word(verdict) : "",
                    run.Metrics.HasSettled == true ? "true" : "false"
                )
                .Numbers([.. results.OwnMetrics.Select(metric => run.Metrics[metric.Name])])
                .EndRow();
        }
    }

    private static void WriteSummary(StudyResults results, CsvWriter csv)
    {
        var hasBounds = results.Bounds.Count > 0;
        csv.Header([
            .. AxisNames(results),
            "scheduler",
            "runs",
            "unstable_runs",
            .. EstimateNames(results, ""),
            .. hasBounds ? [BoundResult.EnergyName] : Array.Empty<string>(),
            "unclear_runs",
            "failed_runs",
            .. results.Metrics.Select(CountName),
        ]);
        var finished = results.Points.ToDictionary(point => results.IndexOf(point.Choices));
        var failed = results.Failures.Select(run => run.Point!.Value).ToLookup(run => results.IndexOf(run.Choices));
        foreach (var index in finished.Keys.Union(failed.Select(runs => runs.Key)).Order())
        {
            var point = finished.GetValueOrDefault(index) ?? new PointResults([]);
            var (choices, scheduler) = point.Runs is [var first, ..] ? (first.Choices, first.Scheduler) : failed[index].First();
            csv.Text(AxisCells(results, choices)).Text(scheduler).Whole(point.Runs.Count).Whole(point.UnstableRuns);
            var counts = WriteEstimates(results, csv, point.Of);
            csv.Numbers(hasBounds ? [results.BoundOf(point)] : [])
                .Whole(point.UnclearRuns)
                .Whole(failed[index].Count())
                .Numbers(counts)
                .EndRow();
        }
    }

    private static void WritePaired(StudyResults results, CsvWriter csv)
    {
        var (axis, choice) = results.Baseline!.Value;
        csv.Header([
            .. AxisNames(results),
            "scheduler",
            "baseline",
            "pairs",
            .. EstimateNames(results, "_difference"),
            "unstable_runs",
            "baseline_unstable_runs",
            .. results.Metrics.Select(metric => metric.Name + "_difference_pairs"),
        ]);
        foreach (var paired in results.Paired)
        {
            var first = paired.Point.Runs[0];
            csv.Text(AxisCells(results, first.Choices)).Text(first.Scheduler, results.Axes[axis].Labels[choice]).Whole(paired.Pairs.Count);
            var counts = WriteEstimates(results, csv, paired.Difference);
            csv.Whole(paired.UnstableRuns).Whole(paired.BaselineUnstableRuns).Numbers(counts).EndRow();
        }
    }

    private static void WriteDelays(StudyResults results, CsvWriter csv)
    {
        csv.Header(["run", .. DelayColumns]);
        foreach (var run in results.Runs.Where(run => run.Metrics.DelayQuantiles.Length > 0))
        {
            csv.Whole(run.Run).Numbers(Array.ConvertAll(run.Metrics.DelayQuantiles, delay => (double?)delay)).EndRow();
        }
    }

    private static void WriteBounds(StudyResults results, CsvWriter csv)
    {
        csv.Header("run", "status", BoundResult.EnergyName, BoundResult.ErrorName, "reason");
        foreach (var (run, bound) in results.Bounds.OrderBy(pair => pair.Key))
        {
            csv.Whole(run).Text(bound.Status).Numbers(bound.Joules, bound.StandardErrorJoules).Text(bound.Reason).EndRow();
        }
    }

    private static void WriteFailures(StudyResults results, CsvWriter csv)
    {
        csv.Header("run", "seed", "reason");
        foreach (var (run, seed, reason) in results.Failures)
        {
            csv.Whole(run).Whole(seed).Text(reason).EndRow();
        }
    }

    public static void WriteNetwork(Layout layout, CsvWriter csv)
    {
        csv.Header("kind", "index", "x_m", "y_m");
        foreach (var (kind, positions) in new[] { ("ap", layout.AccessPoints), ("device", layout.Devices) })
        {
            foreach (var (index, position) in positions.Index())
            {
                csv.Text(kind).Whole(index).Numbers(position.X, position.Y).EndRow();
            }
        }

        foreach (var (kind, paths) in new[] { ("path", layout.Paths), ("ap_path", layout.AccessPointPaths) })
        {
            foreach (var (index, position) in paths.SelectMany(path => path.Value, (path, position) => (path.Key, position)))
            {
                csv.Text(kind).Whole(index).Numbers(position.X, position.Y).EndRow();
            }
        }
    }
}
