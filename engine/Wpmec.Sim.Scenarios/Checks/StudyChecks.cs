namespace Wpmec.Sim.Scenarios;

/// <summary>Holds the figures and the baseline to what the sweep will produce, before anything runs.</summary>
internal static class StudyChecks
{
    public static (int Axis, int Choice)? FindBaseline(StudySettings study, IReadOnlyList<Axis> axes, Mapping root, Errors errors)
    {
        var compared = axes.Index()
            .Where(axis => axis.Item.Labels.Count > 1)
            .OrderByDescending(axis => axis.Item.ChoosesScheduler())
            .ToList();
        if (study.Baseline is null)
        {
            return compared is [var first, ..] && first.Item.ChoosesScheduler() ? (first.Index, 0) : null;
        }

        foreach (var (index, axis) in compared)
        {
            if (axis.ChoiceOf(study.Baseline) is >= 0 and var choice)
            {
                return (index, choice);
            }
        }

        if (compared.Count > 0)
        {
            var labels = compared.SelectMany(axis => axis.Item.Labels.Take(20));
            errors.Add(
                root["baseline"]!.Place,
                $"the baseline {Errors.Quote(study.Baseline)} is not a swept value; {Spelling.Suggest(study.Baseline, labels)}"
            );
        }

        return null;
    }

    /// <summary>The names of a study's metrics; null if the user's own code may add some as it runs.</summary>
    public static List<string>? MetricNames(IEnumerable<SweepPoint> points, IEnumerable<string> published) =>
        points.Any(point => point.Settings.Metrics.Count > 0 || Handling.IsUsers(point.Settings.Scheduler.Model))
            ? null
            : [.. Metric.All.Select(metric => metric.Name), .. published];

    /// <summary>Why a name is none of these metrics, or null.</summary>
    public static string? UnknownMetric(string name, List<string>? known) =>
        known is null || Metric.IndexOf(name) >= 0 || known.Contains(name)
            ? null
            : $"unknown metric {Errors.Quote(name)}; {Spelling.Suggest(name, known)}";

    public static void CheckFigureMetrics(StudySettings study, List<string>? known, Mapping root, Errors errors)
    {
        foreach (var (index, figure) in study.Figures.Index().Where(one => one.Item.Kind is FigureKind.Sweep or FigureKind.Tradeoff))
        {
            foreach (var (option, name) in new[] { ("y", figure.Y[0]), ("x", figure.Kind == FigureKind.Tradeoff ? figure.X : null) })
            {
                if (name is not null && UnknownMetric(name, known) is { } problem)
                {
                    errors.Add(KeyPath.Find(root, ["figures", $"{index}", option]).Node.Place, problem);
                }
            }
        }
    }

    public static void CheckFigures(StudySettings study, IReadOnlyList<string> sweptKeys, Mapping root, Errors errors)
    {
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (index, figure) in study.Figures.Index())
        {
            if (figure.Name is not null && !names.Add(Paths.SafeName(figure.Name)))
            {
                Report("name", $"two figures are named {Errors.Quote(figure.Name)}; rename one");
            }

            FigureChecks.Check(figure, study.Record, Report);
            if (figure.Kind == FigureKind.Timeline)
            {
                continue;
            }

            if (figure.Y.Count == 0 || (figure.Y.Count > 1 && figure.Kind != FigureKind.Series))
            {
                Report("y", "a figure has one y; only a series may have several");
            }
            else if (figure.Kind is FigureKind.Series or FigureKind.Heatmap)
            {
                if (!study.Record.Contains(Series.Devices))
                {
                    Report("kind", "this figure is drawn from devices.csv; add 'record: [devices]'");
                }
            }

            // A key that --set has taken out of the sweep is no mistake: its figure is left out.
            if (
                figure is { Kind: FigureKind.Sweep, X: { } key }
                && !sweptKeys.Any(swept => swept.Is(key))
                && KeyPath.Find(root, key.Split('.')) is not ({ Place.File: "--set" }, true)
                && root["sweep"] is not Mapping { Place.File: "--set" }
            )
            {
                Report("x", $"{Errors.Quote(key)} is not a swept key; {Spelling.Suggest(key, sweptKeys)}");
            }

            void Report(string option, string message) =>
                errors.Add(KeyPath.Find(root, ["figures", $"{index}", option]).Node.Place, message);
        }
    }
}
