using OxyPlot;

namespace Wpmec.Reports;

/// <summary>The area of one panel, with the scales that place values in it.</summary>
internal sealed record Frame(OxyRect Area, Scale X, Scale Y)
{
    public ScreenPoint At(double x, double y) => new(Area.Left + X.Share(x) * Area.Width, Area.Bottom - Y.Share(y) * Area.Height);

    public OxyRect Between(double x1, double y1, double x2, double y2) => new(At(x1, y1), At(x2, y2));
}

/// <summary>Panels in rows of two that share their scales. Only the outer ones carry labels, and the titles stand once.</summary>
internal sealed class PanelGrid(Drawing drawing, Scale x, Scale y)
{
    private const double TickLength = 4;
    private const double Gap = 12;
    private const double Slant = 40;
    private const double LongestCategory = 150;

    /// <summary>A title for each panel; empty for one without.</summary>
    public IReadOnlyList<string> Titles { get; init; } = [""];

    /// <summary>A panel's height; by default, in proportion to its width.</summary>
    public double? Height { get; init; }

    /// <summary>Where a unit must be as long both ways, the panel's width over its height.</summary>
    public double? Aspect { get; init; }

    public double RightMargin { get; init; } = Gap;

    /// <summary>The least left margin, for lining up with another grid.</summary>
    public double LeftMargin { get; init; }

    public bool LabelsX { get; init; } = true;

    public bool HasGrid { get; init; } = true;

    /// <summary>Adds them below what the drawing has, and returns the area that they cover.</summary>
    public OxyRect Draw(Action<int, Frame> fill)
    {
        var columns = Math.Min(2, Titles.Count);
        var height = drawing.Stretch * (Height ?? (columns == 1 ? 0.58 : 0.34) * drawing.Width);
        var yTitle =
            y.Dimension.Categories is null || y.Title.Length > 0
                ? drawing.Wrap(y.Title, height * Math.Ceiling(Titles.Count / 2.0) + 20)
                : [];
        var yTicks = Fitted(y.Ticks(height / 42));
        var left = Math.Max(
            LeftMargin,
            yTitle.Count * Drawing.LineHeight + yTicks.Select(tick => drawing.Measure(tick.Label)).DefaultIfEmpty().Max() + 14
        );
        var width = WidthFrom(left);
        if (Aspect is { } aspect)
        {
            (width, height) = (Math.Min(width, height * aspect), Math.Min(height, width / aspect));
            (left, yTicks) = (left + (WidthFrom(left) - width) / 2, y.Ticks(height / 42));
        }

        var xTicks = Fitted(x.Ticks(width / (Aspect is null ? 62 : 42)));
        var widest = xTicks.Select(tick => drawing.Measure(tick.Label)).DefaultIfEmpty().Max();
        var isSlanted = x.Dimension.Categories is not null && widest + 6 > width / xTicks.Count;
        if (isSlanted)
        {
            left = Math.Max(
                left,
                xTicks.Max(tick => drawing.Measure(tick.Label) * Math.Cos(Slant * Math.PI / 180) - 0.7 * tick.Share * width) + 6
            );
            width = WidthFrom(left);
        }

        var labelled = Thinned(xTicks, width, isSlanted ? 1.2 * Drawing.LineHeight : widest + 5);
        var labelsHeight = !LabelsX ? 0 : TickLength + Drawing.LineHeight + (isSlanted ? widest * Math.Sin(Slant * Math.PI / 180) : 0);
        var (top, bottom) = (double.NaN, 0.0);
        foreach (var row in Titles.Index().Chunk(columns))
        {
            var titles = Array.ConvertAll(row, panel =>
                panel.Item.Length > 0 ? drawing.Wrap(drawing.Fit(panel.Item, 3 * width), width) : []
            );
            drawing.Height += 7 + titles.Max(lines => lines.Count) * Drawing.LineHeight;
            top = double.IsNaN(top) ? drawing.Height : top;
            foreach (var (column, (index, _)) in row.Index())
            {
                var area = new OxyRect(left + column * (width + Gap), drawing.Height, width, height);
                foreach (var (k, line) in titles[column].Index())
                {
                    drawing.Add(new Label(new(area.Center.X, area.Top - (titles[column].Count - k - 0.45) * Drawing.LineHeight), line));
                }

                DrawLeft(area, Thinned(yTicks, height, Drawing.FontSize), isLabelled: column == 0);
                DrawBottom(area, xTicks, LabelsX && index + columns >= Titles.Count ? labelled : [], isSlanted);
                drawing.Add(new Group([]) { Clip = area }, () => fill(index, new Frame(area, x, y)));
                drawing.Add(new Line([area.TopLeft, area.TopRight, area.BottomRight, area.BottomLeft, area.TopLeft], Style.Axis));
            }

            bottom = drawing.Height += height;
            drawing.PanelsHeight += height;
            drawing.Height += row[^1].Index + columns >= Titles.Count ? labelsHeight : TickLength;
        }

        var all = new OxyRect(left, top, columns * (width + Gap) - Gap, bottom - top);
        var titleLeft = Aspect is null
            ? 0
            : Math.Max(0, left - yTicks.Select(tick => drawing.Measure(tick.Label)).DefaultIfEmpty().Max() - 31);
        foreach (var (k, line) in yTitle.Index())
        {
            var centre = Math.Max(all.Center.Y, drawing.Measure(line) / 2 + 1);
            drawing.Add(new Label(new(titleLeft + (k + 0.6) * Drawing.LineHeight, centre), line) { Angle = -90 });
        }

        foreach (
            var line in LabelsX && x.Title.Length > 0 ? drawing.Wrap(x.Title, 2 * Math.Min(all.Center.X, drawing.Width - all.Center.X)) : []
        )
        {
            drawing.Add(new Label(new(all.Center.X, drawing.Height + 0.55 * Drawing.LineHeight), line));
            drawing.Height += Drawing.LineHeight + 1;
        }

        return all;

        double WidthFrom(double margin) => (drawing.Width - margin - RightMargin + Gap) / columns - Gap;
    }

    /// <summary>Drops the labels that would run into the one before.</summary>
    private static List<(double Share, string Label)> Thinned(List<(double Share, string Label)> ticks, double length, double room)
    {
        var kept = new List<(double Share, string Label)>();
        foreach (var tick in ticks.Where(tick => kept.Count == 0 || (tick.Share - kept[^1].Share) * length >= room))
        {
            kept.Add(tick);
        }

        return kept;
    }

    private List<(double Share, string Label)> Fitted(List<(double Share, string Label)> ticks) =>
        ticks.ConvertAll(tick => (tick.Share, drawing.Fit(tick.Label, LongestCategory)));

    private void DrawLeft(OxyRect area, List<(double Share, string Label)> ticks, bool isLabelled)
    {
        foreach (var (share, label) in ticks.Where(tick => tick.Label.Length > 0))
        {
            var at = area.Bottom - share * area.Height;
            if (HasGrid)
            {
                drawing.Add(new Line(area.Left, at, area.Right, at, Style.Grid));
            }

            drawing.Add(new Line(area.Left - TickLength, at, area.Left, at, Style.Axis));
            if (isLabelled)
            {
                drawing.Add(new Label(new(area.Left - TickLength - 3, at), label, HorizontalAlignment.Right));
            }
        }

        foreach (var at in y.MinorTicks().Select(share => area.Bottom - share * area.Height))
        {
            drawing.Add(new Line(area.Left - TickLength / 2, at, area.Left, at, Style.Axis));
        }
    }

    private void DrawBottom(
        OxyRect area,
        List<(double Share, string Label)> ticks,
        List<(double Share, string Label)> labelled,
        bool isSlanted
    )
    {
        var group = new Group([]) { Role = ("ticks", Svg.Numbers(labelled.Count > 0 ? area.Bottom : 0)) };
        foreach (
            var at in (x.Dimension.Categories is null ? ticks : Thinned(ticks, area.Width, 4)).Select(tick =>
                area.Left + tick.Share * area.Width
            )
        )
        {
            if (HasGrid && x.Dimension.Categories is null)
            {
                group.Shapes.Add(new Line(at, area.Top, at, area.Bottom, Style.Grid));
            }

            group.Shapes.Add(new Line(at, area.Bottom, at, area.Bottom + TickLength, Style.Axis));
        }

        group.Shapes.AddRange(
            x.MinorTicks()
                .Select(share => area.Left + share * area.Width)
                .Select(at => new Line(at, area.Bottom, at, area.Bottom + TickLength / 2, Style.Axis))
        );
        foreach (var (share, label) in labelled)
        {
            var at = new ScreenPoint(area.Left + share * area.Width, area.Bottom + TickLength + Drawing.LineHeight / 2);
            group.Shapes.Add(
                isSlanted
                    ? new Label(new(at.X + 3, at.Y - 2), label, HorizontalAlignment.Right) { Angle = -Slant }
                    : new Label(new(Math.Min(at.X, drawing.Width - drawing.Measure(label) / 2 - 1), at.Y), label)
            );
        }

        drawing.Add(group);
    }
}
