namespace Wpmec.Reports;

/// <summary>Writes a result folder's figures and its page.</summary>
internal static class Report
{
    /// <summary>Writes a throwaway page. Called on an idle core, it has the report's code compiled by the time that it is needed.</summary>
    public static void WarmUp()
    {
        var metrics = new RunMetrics([.. Metric.All.Select(_ => (double?)1)], RunMetrics.QuantileShares, "")
        {
            Stability = Stability.Stable,
            HasSettled = true,
        };
        var results = new StudyResults
        {
            Name = "",
            Axes = [],
            Baseline = null,
            Figures = [],
            Runs = [new RunRow(0, [], 0, "", metrics)],
            Bounds = new Dictionary<int, BoundResult>(),
            Failures = [],
            Warnings = [],
            Layout = new Layout(new Position(1, 1), [default], [default]),
            EffectiveYaml = "",
            Devices = new() { [0] = new DeviceTotals(new float[DeviceTotals.Columns.Length], [(Stability.Stable, null)]) },
        };
        var plan = new ReportPlan(results, folder: null);
        new HtmlPage(TextWriter.Null, results).Write(plan, plan.Figures.ConvertAll(figure => figure.ForScreen()));
    }

    /// <summary>Returns a warning for each figure that could not be drawn as it was asked for.</summary>
    /// <param name="results">The study.</param>
    /// <param name="folder">Its folder.</param>
    /// <param name="paper">If given, the figures and tables are written for a paper too.</param>
    /// <param name="chosen">If given, they replace the study's own figures.</param>
    public static List<string> Write(
        StudyResults results,
        string folder,
        PaperExport? paper = null,
        IReadOnlyList<FigureSettings>? chosen = null
    )
    {
        var plan = new ReportPlan(results, folder, chosen);
        var figures = plan.Figures.ConvertAll(figure => figure.ForScreen());
        Publisher.RemoveReport(folder);
        var figuresFolder = Directory.CreateDirectory(Path.Combine(folder, Publisher.FiguresFolder)).FullName;
        foreach (var (figure, drawing, _) in figures)
        {
            Paths.WriteTextAtomically(Claim(figure.Name + ".svg"), file => file.Write(Svg.Write(drawing)));
            CsvWriter.ToFile(Claim(figure.Name + ".csv"), figure.WriteData);
        }

        Paths.WriteTextAtomically(Path.Combine(folder, Publisher.ReportFile), file => new HtmlPage(file, results).Write(plan, figures));
        return
        [
            .. plan.Warnings,
            .. figures.SelectMany(drawn => drawn.Warnings),
            .. paper?.Write(results, plan.Figures, plan.Tables, Claim) ?? [],
        ];

        // A file is listed before it is written, so that the next report removes it whatever happens in between.
        string Claim(string name)
        {
            File.AppendAllLines(Path.Combine(figuresFolder, Publisher.DrawnList), [name]);
            return Path.Combine(figuresFolder, name);
        }
    }
}
