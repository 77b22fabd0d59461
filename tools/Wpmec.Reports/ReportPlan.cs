namespace Wpmec.Reports;

/// <summary>Chooses a report's figures and tables. Those that answer the study's question come first.</summary>
internal sealed class ReportPlan
{
    private const int MostTimelines = 8;

    private readonly StudyResults results;
    private readonly string? folder;
    private readonly IReadOnlyList<FigureSettings> chosen;
    private readonly int mainAxis;
    private readonly Subject subject;
    private readonly Showcase showcase;

    /// <param name="results">The study.</param>
    /// <param name="folder">Where its recordings are; null for none.</param>
    /// <param name="chosen">If given, they replace the study's own figures.</param>
    public ReportPlan(StudyResults results, string? folder, IReadOnlyList<FigureSettings>? chosen = null)
    {
        (this.results, this.folder, this.chosen) = (results, folder, chosen ?? results.Figures);
        (mainAxis, subject, showcase) = (Labels.MainAxis(results), new Subject(results), Showcase.Of(results));
        var hasRuns = results.Runs.Count > 0;
        List<Figure> leading = [.. results.Search is { } search ? SearchFigures.Of(results, search) : [], .. hasRuns ? Chosen() : []];
        LeadingFigures = leading.Count;
        Figures = Figure.WithDistinctNames(leading.Concat(hasRuns ? Details().OfType<Figure>() : []));
        TextTable?[] tables =
        [
            results.Search is null ? null : SearchTable.Of(results, results.Search),
            hasRuns ? SummaryTable.Of(results) : null,
            PairedTable.Of(results, MainMetrics),
            results.Runs.Count > 1 ? DeviceTables.Unstable(results) : null,
            DeviceTables.Totals(results),
        ];
        Tables = [.. tables.OfType<TextTable>()];
    }

    public List<Figure> Figures { get; }

    /// <summary>How many of the figures stand above the tables.</summary>
    public int LeadingFigures { get; }

    public List<TextTable> Tables { get; }

    /// <summary>One for each figure that was asked for and cannot be drawn.</summary>
    public List<string> Warnings { get; } = [];

    public IEnumerable<string> PageWarnings =>
        results
            .Failures.Take(1)
            .Select(first => $"Failed runs, which are left out here: {results.Failures.Count}. See failures.csv. The first: {first.Reason}")
            .Concat(Caveats.Warnings(results))
            .Concat(Warnings);

    /// <summary>The metrics that the page offers along the sweep: all that are not empty or zero throughout, the study's own first.</summary>
    public IEnumerable<Metric> ExplorableMetrics =>
        MainMetrics
            .Union(results.Metrics.Where(metric => results.Runs.Any(run => run.Metrics[metric.Name] is not (null or 0))))
            .Where(_ => mainAxis >= 0);

    /// <summary>The metrics of the scenario's figures, or else those that its subject suggests.</summary>
    private IEnumerable<Metric> MainMetrics => (
            chosen
                .SelectMany(figure =>
                    figure.Kind switch
                    {
                        FigureKind.Sweep => figure.Y,
                        FigureKind.Tradeoff => [figure.Y[0], figure.X ?? Metric.Latency],
                        _ => [],
                    }
                )
                .ToList()
                is [_, ..] named
                ? named
                : subject.Metrics
        ).Select(name => Metric.Named(name)).Distinct();

    /// <summary>A metric along the sweep, and its difference from the baseline.</summary>
    public IEnumerable<Figure> FiguresOf(Metric metric) => AlongSweep(new FigureSettings { Y = [metric.Name] }, mainAxis);

    /// <summary>The label and the limits of a metric do not suit its difference.</summary>
    private IEnumerable<Figure> AlongSweep(FigureSettings settings, int axis) =>
        Styled(settings, SweepFigures.Sweep(results, settings, axis))
            .Concat(Styled(settings with { YLabel = null, YLimits = null }, SweepFigures.Paired(results, settings, axis)));

    private static IEnumerable<Figure> Styled(FigureSettings look, params IEnumerable<Figure?> figures) =>
        figures.OfType<Figure>().Select(figure => figure with { Look = look });

    private List<Recorded> Recordings(string file) => folder is null ? [] : Recorded.With(file, showcase, folder);

    private IEnumerable<Figure> Chosen()
    {
        if (chosen.Count == 0)
        {
            return mainAxis < 0 ? [] : MainMetrics.SelectMany(FiguresOf);
        }

        var figures = new List<Figure>();
        foreach (var settings in chosen)
        {
            var axis = settings.X is null
                ? mainAxis
                : results.Axes.ToList().FindIndex(swept => swept.Parts.Prepend(swept).Any(part => part.Key.Is(settings.X)));
            var count = figures.Count;
            var drawn = settings.Kind switch
            {
                FigureKind.Sweep => axis < 0 ? [] : AlongSweep(settings, axis),
                FigureKind.Tradeoff => Styled(settings, SweepFigures.Tradeoff(results, settings)),
                FigureKind.Series => Styled(
                    settings,
                    TimeFigures.Series(Recordings(DeviceTable.FileName), DeviceTable.FileName, settings, showcase.Note)
                ),
                FigureKind.Timeline => Styled(settings, Timelines(settings)),
                _ => Styled(settings, Heatmap(settings)),
            };
            figures.AddRange(drawn);
            if (figures.Count == count)
            {
                var reason = settings.Kind switch
                {
                    FigureKind.Sweep when axis < 0 => $"{settings.X ?? "nothing"} is {(settings.X is null ? "" : "not ")}swept",
                    FigureKind.Sweep or FigureKind.Tradeoff => "no run has a value for it",
                    FigureKind.Timeline => "no run has recorded its events",
                    _ => "no recorded devices.csv has all of its columns",
                };
                Warnings.Add($"The figure of {string.Join(", ", settings.Y.DefaultIfEmpty("events"))} is left out: {reason}.");
            }
        }

        return figures;
    }

    private Figure? Heatmap(FigureSettings settings) =>
        Recordings(DeviceTable.FileName)
            .Select(run => TimeFigures.Heatmap(run, settings, results.Runs.Count > 1))
            .FirstOrDefault(drawn => drawn is not null);

    private IEnumerable<Figure?> Details()
    {
        if (chosen.Count == 0)
        {
            yield return Heatmap(new FigureSettings { Kind = FigureKind.Heatmap, Y = ["battery_j"] });
            foreach (var column in new[] { "backlog_bits", "battery_j" })
            {
                yield return TimeFigures.Series(
                    Recordings(SlotTable.FileName),
                    SlotTable.FileName,
                    new FigureSettings { Y = [column] },
                    showcase.Note
                );
            }
        }

        foreach (var map in NetworkMap.Of(results))
        {
            yield return map;
        }

        yield return subject.HasTasks ? OverviewFigures.Tasks(showcase) : null;
        yield return subject.HasSaturatedDevices ? OverviewFigures.Throughput(showcase) : null;
        yield return OverviewFigures.Delays(showcase);
        yield return subject.SpendsAtAccessPoints ? OverviewFigures.AccessPointEnergy(showcase) : null;
        yield return OverviewFigures.DeviceEnergy(showcase);
        foreach (var timeline in chosen.Any(figure => figure.Kind == FigureKind.Timeline) ? [] : Timelines(new FigureSettings()))
        {
            yield return timeline;
        }
    }

    private IEnumerable<Figure> Timelines(FigureSettings settings)
    {
        var logged = Recordings(EventTable.FileName).Take(MostTimelines).ToList();
        var name = settings.Name ?? "timeline";
        var note =
            logged.Count < results.Points.Count
                ? $"Timelines are drawn for {logged.Count} of the {results.Points.Count} sweep points; runs/ has every log."
                : "";
        return logged.Select(
            (run, index) => new Timeline(run, settings).ToFigure(index == 0 ? name : $"{name}-{run.Run}", index == 0 ? note : "")
        );
    }
}
