namespace Wpmec.Reports;

/// <summary>The headline figures of each sweep point.</summary>
internal static class SummaryTable
{
    public static TextTable Of(StudyResults results)
    {
        var all = PointColumns.Merge(results, results.Points.Select(point => (point.Choices, point)), line =>
            Caveats.AreAlike(results, line) && line.Select(results.BoundOf).Distinct().Count() == 1
        );
        var rows = all.Take(TextTable.MostRows).ToList();
        var points = rows.ConvertAll(row => row.Item);
        List<TextColumn> columns =
        [
            .. PointColumns.Of(results, rows.ConvertAll(row => (row.Choices, row.Item.Runs[0].Scheduler))),
            TextColumn.OfExact("runs", "", points.Select(point => (double?)point.Runs.Count)),
            .. Columns(results, points),
        ];
        var note = Words.Sentences([
            points.Exists(point => point.Runs.Count > 1)
                ? "Each value is a mean over the replications, and ± gives its 95% confidence interval."
                : null,
            Delays.Note(results, "the unstable runs"),
            new Subject(results).UsesCloud
                ? "'offloaded' and 'cloud' are shares of all finished bits, and the first includes the second."
                : null,
            .. Caveats.Notes(results),
            results.ShownMetrics.Count() > Subject.MostOwnMetrics
                ? $"The first {Subject.MostOwnMetrics} of your own metrics are shown, and {ResultTables.Summary} has all."
                : null,
            TextTable.Cut(all.Count, "rows", ResultTables.Summary),
        ]);
        return new TextTable("summary", "Summary", columns, note) { Sources = [ResultTables.Summary, ResultTables.Runs] };
    }

    private static IEnumerable<TextColumn> Columns(StudyResults results, List<PointResults> points)
    {
        var subject = new Subject(results);
        var energy = subject.SpendsAtAccessPoints
            ? Column("energy per slot", Metric.Energy)
            : Column("devices' energy per slot", Metric.DeviceEnergy);
        yield return energy;
        if (results.Bounds.Count > 0)
        {
            var bounds = TextColumn.OfNumbers("bound", "J", points.Select(results.BoundOf), like: energy);
            yield return bounds with
            {
                Cells =
                [
                    .. bounds.Cells.Zip(points, (cell, point) => cell.Order is null ? new TextCell(WhyNoBound(results, point)) : cell),
                ],
            };
        }

        if (subject.SpendsOnControls)
        {
            yield return Column("of which WPT", Metric.WptEnergy);
            yield return Column("of which controls", Metric.ChannelEnergy);
        }

        if (subject.HasSaturatedDevices)
        {
            yield return Column("throughput", Metric.Throughput);
            yield return Column("worst device", "worst_device_throughput_bps", hasInterval: false);
        }

        foreach (var column in (subject.HasTasks ? OfTasks() : []).Concat(subject.HasBitQueues ? OfBits() : []))
        {
            yield return column;
        }

        if (subject.HasPackets)
        {
            yield return Percentages("outage", Metric.OutageRatio);
        }

        if (subject.CanGoOff)
        {
            yield return Percentages("time off", Metric.OffRatio);
            yield return Column("lifetime", Metric.FirstOff);
        }

        if (subject.HasUnpaidIdling)
        {
            yield return Column("unpaid idle energy", Metric.UnpaidIdle, hasInterval: false);
        }

        foreach (var metric in subject.OwnMetrics)
        {
            yield return Column(metric.Name, metric.Name);
        }

        yield return TextColumn.OfPercentages("offloaded", points.Select(point => ShareOfFinished(point, Delivered(point))));
        if (subject.UsesCloud)
        {
            yield return TextColumn.OfPercentages("cloud", points.Select(point => ShareOfFinished(point, point.Of("cloud_bits").Mean)));
        }

        if (subject.HasVerdicts)
        {
            yield return TextColumn.OfTexts("stability", points.Select(Verdict));
        }

        TextColumn[] OfTasks()
        {
            var delay = Column("task delay", Metric.TaskDelay);
            return
            [
                .. Coverage.DeviceColumn(points, "devices with tasks", Metric.TaskDelay),
                Percentages("dropped", Metric.DropRatio),
                delay,
                Column("95% task delay", "task_delay_p95_s", hasInterval: false, like: delay),
            ];
        }

        TextColumn Percentages(string title, string metric) =>
            TextColumn.Of(
                title,
                "%",
                points.Select(point => point.Of(metric)).Select(share => share with { Mean = 100 * share.Mean, High = 100 * share.High })
            );

        TextColumn[] OfBits()
        {
            var title = subject.Waiting == Metric.Latency ? "latency" : "mean delay";
            var latency = Column(title, subject.Waiting);
            return
            [
                .. Coverage.DeviceColumn(points, $"devices with a {title}", subject.Waiting),
                latency,
                Column("95% delay", "delay_p95_s", hasInterval: false, like: latency),
            ];
        }

        TextColumn Column(string title, string metric, bool hasInterval = true, TextColumn? like = null) =>
            Delays.Explained(
                TextColumn.Of(
                    title,
                    Metric.Named(metric).Unit,
                    points
                        .Select(point => Estimate.From(point.Runs.Select(run => Delays.Counted(run.Metrics, metric))))
                        .Select(mean => hasInterval ? mean : mean with { High = null }),
                    like
                ),
                metric,
                points.Select(point => point.UnstableRuns == point.Runs.Count)
            );
    }

    private static string WhyNoBound(StudyResults results, PointResults point) =>
        point.Runs.Select(run => results.Bounds.GetValueOrDefault(run.Run)).First(one => one?.Joules is null)?.Status ?? "-";

    /// <summary>The offloaded bits with a result. Older results do not count those, so their uploads without a result are taken off.</summary>
    private static double? Delivered(PointResults point)
    {
        var bits = point.Of(Metric.DeliveredBits).Mean ?? point.Of("offloaded_bits").Mean - (point.Of("in_flight_bits").Mean ?? 0);
        return bits < 0 ? 0 : bits;
    }

    private static double? ShareOfFinished(PointResults point, double? bits) =>
        point.Of("local_bits").Mean + Delivered(point) is > 0 and var finished ? bits / finished : null;

    private static string Verdict(PointResults point) =>
        point.Runs switch
        {
            _ when point.Runs.All(run => run.Metrics.Stability is null) => "-",
            _ when point.UnstableRuns + point.UnclearRuns == 0 => "stable",
            _ when point.UnclearRuns == 1 && point.Runs.Count == 1 => "unclear",
            [var only] =>
                $"{(int)only.Metrics[Metric.UnstableDevices]!} UNSTABLE {(only.Metrics[Metric.UnstableDevices] == 1 ? "device" : "devices")}",
            _ when point.UnstableRuns == 0 => $"{point.UnclearRuns} unclear",
            _ => $"{point.UnstableRuns} UNSTABLE{(point.UnclearRuns > 0 ? $", {point.UnclearRuns} unclear" : "")}",
        };
}
