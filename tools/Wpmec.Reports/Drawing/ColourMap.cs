using OxyPlot;

namespace Wpmec.Reports;

/// <summary>A rectangle of a <see cref="ColourMap"/>, by its edges.</summary>
internal readonly record struct Cell(
    double Left,
    double Right,
    double Bottom,
    double Top,
    double Value,
    string Tip,
    bool IsUnstable = false
);

/// <summary>A value over two dimensions as shades, which run from dark to light in grey too. Unstable cells are hatched.</summary>
internal static class ColourMap
{
    private const int Shades = 64;
    private const double BarWidth = 12;

    private static readonly OxyPalette Palette = OxyPalettes.Viridis(Shades);

    public static void Draw(
        Drawing drawing,
        Dimension x,
        Dimension y,
        Dimension shade,
        IReadOnlyList<(string Title, List<Cell> Cells)> panels
    )
    {
        var cells = panels.SelectMany(panel => panel.Cells).ToList();
        (x, shade) = (drawing.AsX(x), drawing.AsY(shade));
        if (cells.Exists(cell => shade.Excludes(cell.Value)))
        {
            drawing.Note("Values beyond the limits have the colour of the nearest end.");
        }

        var scale = new Scale(shade, cells.ConvertAll(cell => cell.Value), margin: 0);
        var ticks = scale.Ticks(5);
        var title = drawing.Wrap(scale.Title, (panels.Count == 2 ? 0.34 : 0.58) * drawing.Width);
        var barRoom =
            16 + BarWidth + ticks.Select(tick => drawing.Measure(tick.Label)).DefaultIfEmpty().Max() + title.Count * Drawing.LineHeight + 6;
        Legend.Draw(
            drawing,
            cells.Exists(cell => cell.IsUnstable) ? [LegendEntry.Of("hatched: unstable", FillOf(0.8, isUnstable: true))] : []
        );
        var grid = new PanelGrid(
            drawing,
            new Scale(x, [.. cells.SelectMany(cell => new[] { cell.Left, cell.Right })], margin: 0),
            new Scale(y, [.. cells.SelectMany(cell => new[] { cell.Bottom, cell.Top })], margin: 0)
        )
        {
            Titles = [.. panels.Select(panel => panel.Title)],
            RightMargin = barRoom,
            HasGrid = false,
        };
        var area = grid.Draw(
            (panel, frame) =>
            {
                // Each reaches a little under its neighbours, so that no seam shows between them.
                var tiles =
                    from cell in panels[panel].Cells
                    let box = frame.Between(cell.Left, cell.Bottom, cell.Right, cell.Top).Inflate(0.4, 0.4)
                    select new Box(box, FillOf(scale.Share(cell.Value), cell.IsUnstable)) { Tip = cell.Tip };
                drawing.Add(new Mosaic([.. tiles]));
            }
        );

        var left = area.Right + 10;
        for (var k = 0; k < Shades; k++)
        {
            var box = new OxyRect(left, area.Bottom - (k + 1) * area.Height / Shades, BarWidth, area.Height / Shades);
            drawing.Add(new Box(box.Inflate(0, 0.3), new Fill(Palette.Colors[k])));
        }

        foreach (var (share, label) in ticks)
        {
            var at = area.Bottom - share * area.Height;
            drawing.Add(new Line(left + BarWidth, at, left + BarWidth + 3, at, Style.Axis));
            drawing.Add(new Label(new(left + BarWidth + 5, at), label, HorizontalAlignment.Left));
        }

        foreach (var (k, line) in title.Index())
        {
            drawing.Add(new Label(new(drawing.Width - (title.Count - k - 0.4) * Drawing.LineHeight, area.Center.Y), line) { Angle = -90 });
        }
    }

    private static Fill FillOf(double share, bool isUnstable)
    {
        var colour = Palette.Colors[Math.Clamp((int)(share * Shades), 0, Shades - 1)];
        return isUnstable
            ? new Fill(colour, share < 0.55 ? OxyColors.White : OxyColors.Black, Hatch.Rising) { IsOutlined = false }
            : new Fill(colour);
    }
}
