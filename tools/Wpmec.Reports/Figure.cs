namespace Wpmec.Reports;

/// <summary>A figure that can be drawn for the screen or for paper, with its data.</summary>
internal sealed record Figure(string Name, string Caption, Action<Drawing> Draw, Action<CsvWriter> WriteData)
{
    private const double LeastStretch = 0.25;

    public bool IsWide { get; init; }

    /// <summary>Gives its labels, limits and size.</summary>
    public FigureSettings Look { get; init; } = new();

    /// <summary>In the units of a drawing.</summary>
    public double PaperWidth => Look.Width * Drawing.UnitsPerMetre ?? Drawing.PaperWidth;

    public static List<Figure> WithDistinctNames(IEnumerable<Figure> figures, params string[] reserved)
    {
        var taken = reserved.Select(Paths.Likeness).ToHashSet();
        string Free(string name) =>
            Enumerable
                .Range(1, int.MaxValue)
                .Select(k => Paths.SafeName(name) + (k == 1 ? "" : $"-{k}"))
                .First(free => taken.Add(Paths.Likeness(free)));
        return [.. figures.Select(figure => figure with { Name = Free(figure.Name) })];
    }

    /// <summary>Draws it, and returns its whole caption there.</summary>
    public string DrawOn(Drawing drawing)
    {
        drawing.Looks = (new("x_limits", Look.XLabel, Look.XLimits), new("y_limits", Look.YLabel, Look.YLimits));
        var height = Look.Height * Drawing.UnitsPerMetre - Drawing.BottomMargin;
        if (height is { } wanted)
        {
            // Text keeps its size, so the panels alone make up the difference.
            var trial = drawing.Blank();
            Draw(trial);
            drawing.Stretch = Math.Max(LeastStretch, 1 + (wanted - trial.Height) / trial.PanelsHeight);
        }

        Draw(drawing);
        if (drawing.Height > height + 1)
        {
            drawing.Warnings.Add(
                $"it needs a height of {Amounts.Digits(100 * (drawing.Height + Drawing.BottomMargin) / Drawing.UnitsPerMetre, 3)} cm."
            );
        }

        drawing.Height = Math.Max(drawing.Height, height ?? 0);
        return Words.Sentences([Caption, .. drawing.Notes]);
    }

    public DrawnFigure ForScreen()
    {
        // With a size of its own, it has the same proportions on the screen as on paper.
        var drawing = Drawing.ForScreen(
            (Look.Width ?? Look.Height) is not null ? PaperWidth
            : IsWide ? 1100
            : Drawing.ScreenWidth
        );
        return new DrawnFigure(this, drawing, DrawOn(drawing));
    }
}

internal sealed record DrawnFigure(Figure Figure, Drawing Drawing, string Caption)
{
    public IEnumerable<string> Warnings => Drawing.Warnings.Distinct().Select(warning => $"In the figure {Figure.Name}, {warning}");
}
