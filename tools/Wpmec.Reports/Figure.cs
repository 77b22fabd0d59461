namespace Wpmec.Reports;

/// <summary>A figure that can be drawn for the screen or for paper, with its data.</summary>
internal sealed record Figure(string Name, string Caption, Action<Drawing> Draw, Action<CsvWriter> WriteData)
{
    public bool IsWide { get; init; }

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
        Draw(drawing);
        return Words.Sentences([Caption, .. drawing.Notes]);
    }

    public DrawnFigure ForScreen()
    {
        var drawing = Drawing.ForScreen(IsWide);
        return new DrawnFigure(this, drawing, DrawOn(drawing));
    }
}

internal sealed record DrawnFigure(Figure Figure, Drawing Drawing, string Caption);
