namespace Wpmec.Reports;

/// <summary>Draws a result folder's figures and its page.</summary>
internal static class Report
{
    /// <summary>Draws a throwaway chart. Called on an idle core, it has the drawing code compiled by the time that it is needed.</summary>
    public static void WarmUp() =>
        new LineChart(new("x", "s", IsLog: true), new("y", "J"), [new Curve("curve", [new(1, 1), new(2, 2)])]).ToFigure("", "");

    /// <summary>Returns a warning for each figure that could not be drawn.</summary>
    public static List<string> Write(StudyResults results, string folder)
    {
        var warnings = new List<string>();
        var figures = results.Runs.Count == 0 ? [] : WithDistinctNames(Draw(results, folder, warnings));
        Publisher.RemoveReport(folder);
        var figuresFolder = Directory.CreateDirectory(Path.Combine(folder, Publisher.FiguresFolder)).FullName;
        File.WriteAllLines(
            Path.Combine(figuresFolder, Publisher.DrawnList),
            figures.SelectMany(figure => new[] { figure.Name + ".svg", figure.Name + ".csv" })
        );
        foreach (var figure in figures)
        {
            Paths.WriteTextAtomically(Path.Combine(figuresFolder, figure.Name + ".svg"), file => file.Write(figure.Svg));
            CsvWriter.ToFile(Path.Combine(figuresFolder, figure.Name + ".csv"), figure.WriteData);
        }

        Paths.WriteTextAtomically(Path.Combine(folder, Publisher.ReportFile), file => HtmlPage.Write(file, results, figures, warnings));
        return warnings;
    }

    private static IEnumerable<Figure?> Draw(StudyResults results, string folder, List<string> warnings)
    {
        var mainAxis = Labels.MainAxis(results);
        var byDevice = Recorded.With(Recorder.DevicesFile, results, folder);
        var chosen =
            results.Figures.Count > 0 ? results.Figures : Automatic(results, hasSweep: mainAxis >= 0, hasDevices: byDevice.Count > 0);
        foreach (var settings in chosen)
        {
            var axis = settings.X is null ? mainAxis : results.Axes.ToList().FindIndex(swept => swept.Key.Is(settings.X));
            var figure = settings.Kind switch
            {
                FigureKind.Sweep => axis < 0 ? null : SweepFigures.Sweep(results, settings, axis),
                FigureKind.Tradeoff => SweepFigures.Tradeoff(results, settings),
                FigureKind.Series => TimeFigures.Series(byDevice, Recorder.DevicesFile, settings),
                _ => byDevice.Select(run => TimeFigures.Heatmap(run, settings)).FirstOrDefault(drawn => drawn is not null),
            };
            if (figure is null)
            {
                var reason =
                    settings.Kind == FigureKind.Sweep
                        ? $"{settings.X ?? "nothing"} is {(settings.X is null ? "" : "not ")}swept"
                        : "no recorded devices.csv has all of its columns";
                warnings.Add($"The figure of {string.Join(", ", settings.Y)} is left out: {reason}.");
            }

            yield return figure;
        }

        if (results.Figures.Count == 0)
        {
            var bySlot = Recorded.With(Recorder.SlotsFile, results, folder);
            yield return TimeFigures.Series(bySlot, Recorder.SlotsFile, new FigureSettings { Y = ["backlog_bits"] });
            yield return TimeFigures.Series(bySlot, Recorder.SlotsFile, new FigureSettings { Y = ["battery_j"] });
        }

        yield return OverviewFigures.Map(results.Layout);
        var subject = new Subject(results);
        yield return subject.HasTasks ? OverviewFigures.Tasks(results) : null;
        yield return subject.HasSaturatedDevices ? OverviewFigures.Throughput(results) : null;
        yield return subject.HasQueues ? OverviewFigures.Delays(results) : null;
        yield return subject.SpendsAtAccessPoints ? OverviewFigures.AccessPointEnergy(results) : null;
        yield return OverviewFigures.DeviceEnergy(results);
        foreach (var (index, run) in Recorded.With(Recorder.EventsFile, results, folder).Index())
        {
            yield return new Timeline(run).Draw(index == 0 ? "timeline" : $"timeline-{run.Run}");
        }
    }

    private static List<FigureSettings> Automatic(StudyResults results, bool hasSweep, bool hasDevices)
    {
        List<FigureSettings> figures = hasSweep
            ? [.. new Subject(results).Metrics.Select(metric => new FigureSettings { Y = [metric] })]
            : [];
        return hasDevices ? [.. figures, new() { Kind = FigureKind.Heatmap, Y = ["battery_j"] }] : figures;
    }

    private static List<Figure> WithDistinctNames(IEnumerable<Figure?> figures)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return
        [
            .. figures
                .OfType<Figure>()
                .Select(figure =>
                    figure with
                    {
                        Name = Enumerable
                            .Range(1, 1000)
                            .Select(k => Paths.SafeName(figure.Name) + (k == 1 ? "" : $"-{k}"))
                            .First(taken.Add),
                    }
                ),
        ];
    }
}
