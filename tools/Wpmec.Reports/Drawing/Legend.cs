using OxyPlot;

namespace Wpmec.Reports;

/// <summary>A legend's entry.</summary>
/// <param name="Text">What it stands for.</param>
/// <param name="Symbol">Its shapes around a centre.</param>
/// <param name="Curve">The curve that a click on it hides, if any.</param>
internal sealed record LegendEntry(string Text, Func<ScreenPoint, Shape[]> Symbol, string? Curve = null)
{
    public static LegendEntry Of(string text, Fill fill, string? curve = null) =>
        new(text, at => [new Box(new OxyRect(at.X - 12, at.Y - 6, 24, 12), fill)], curve);

    public static Line Stroke(ScreenPoint at, Pen pen) => new(at.X - 16, at.Y, at.X + 16, at.Y, pen);
}

internal static class Legend
{
    private const double SymbolWidth = 37;
    private const double Gap = 12;

    /// <summary>Adds centred rows of entries. One that is too long for a row is wrapped.</summary>
    public static void Draw(Drawing drawing, IEnumerable<LegendEntry> entries)
    {
        var room = drawing.Width - 8;
        var rows = new List<List<(LegendEntry Entry, List<string> Lines, double Width)>>();
        foreach (var entry in entries.Where(entry => entry.Text.Length > 0))
        {
            var lines = drawing.Wrap(drawing.Fit(entry.Text, 3 * room), room - SymbolWidth);
            var width = SymbolWidth + lines.Max(drawing.Measure);
            if (rows.Count == 0 || rows[^1].Sum(item => item.Width + Gap) + width > room)
            {
                rows.Add([]);
            }

            rows[^1].Add((entry, lines, width));
        }

        var left = (drawing.Width - rows.Select(row => row.Sum(item => item.Width + Gap) - Gap).DefaultIfEmpty().Max()) / 2;
        drawing.Height += 3;
        foreach (var row in rows)
        {
            var (x, y) = (left, drawing.Height + Drawing.LineHeight / 2);
            foreach (var (entry, lines, width) in row)
            {
                var labels = lines.Select(
                    (line, k) => new Label(new(x + SymbolWidth, y + k * Drawing.LineHeight), line, HorizontalAlignment.Left)
                );
                drawing.Add(
                    new Group([.. entry.Symbol(new(x + 16, y)), .. labels]) { Role = entry.Curve is null ? null : ("hides", entry.Curve) }
                );
                x += width + Gap;
            }

            drawing.Height += row.Max(item => item.Lines.Count) * Drawing.LineHeight;
        }
    }
}
