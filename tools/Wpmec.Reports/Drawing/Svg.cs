using System.Globalization;
using System.Net;
using System.Text;
using OxyPlot;

namespace Wpmec.Reports;

/// <summary>Writes a drawing as SVG: for a file, or for the page with what its script needs.</summary>
internal sealed class Svg
{
    private const double SpotRadius = 7;

    private readonly StringBuilder text = new();
    private readonly Dictionary<Fill, string> patterns = [];
    private readonly string? pageId;
    private int clips;

    private Svg(string? pageId) => this.pageId = pageId;

    /// <param name="drawing">The drawing.</param>
    /// <param name="pageId">For the page, a name that keeps its ids apart from those of other figures.</param>
    public static string Write(Drawing drawing, string? pageId = null)
    {
        var svg = new Svg(pageId);
        var (width, height) = (Numbers(drawing.Width), Numbers(Math.Ceiling(drawing.Height + Drawing.BottomMargin)));
        svg.Put($"<svg viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" xmlns=\"http://www.w3.org/2000/svg\" ");
        svg.Put(
            $"font-family=\"Arial, Helvetica, 'Liberation Sans', sans-serif\" font-size=\"{Numbers(Drawing.FontSize)}\" stroke-linejoin=\"round\">\n"
        );
        svg.Put($"<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n");
        drawing.Shapes.ForEach(svg.Put);
        return svg.text.Append("</svg>\n").ToString();
    }

    public static string Numbers(params ReadOnlySpan<double> values) =>
        string.Join(' ', Array.ConvertAll(values.ToArray(), value => (Math.Round(value, 2) + 0.0).ToString(CultureInfo.InvariantCulture)));

    private static string Colour(OxyColor colour) => $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";

    private static string Stroke(Pen pen) =>
        $" stroke=\"{Colour(pen.Colour)}\""
        + (pen.Width == 1 ? "" : $" stroke-width=\"{Numbers(pen.Width)}\"")
        + (pen.Dashes is null ? "" : $" stroke-dasharray=\"{Numbers(pen.Dashes)}\"");

    private static string Rectangle(OxyRect area) =>
        $"<rect x=\"{Numbers(area.Left)}\" y=\"{Numbers(area.Top)}\" width=\"{Numbers(area.Width)}\" height=\"{Numbers(area.Height)}\"";

    private static string Circle(ScreenPoint centre, double radius) =>
        $"<circle cx=\"{Numbers(centre.X)}\" cy=\"{Numbers(centre.Y)}\" r=\"{Numbers(radius)}\"";

    private void Put(string markup) => text.Append(markup);

    private string Data(string name, string? value) =>
        pageId is null || value is null ? "" : $" data-{name}=\"{WebUtility.HtmlEncode(value)}\"";

    private void Put(Shape shape)
    {
        var end = Data("tip", shape.Tip) + "/>\n";
        switch (shape)
        {
            case Line line:
                var points = string.Join(' ', line.Points.Select(point => Numbers(point.X, point.Y)));
                var (tag, fill) = line.Fill is { } colour ? ("polygon", Colour(colour)) : ("polyline", "none");
                Put($"<{tag} points=\"{points}\" fill=\"{fill}\"{Stroke(line.Pen)}{end}");
                break;
            case Box box:
                var paint = Paint(box.Fill);
                Put(
                    $"{Rectangle(box.Area)} fill=\"{paint}\"{(box.Fill is { IsOutlined: true, Ink: { } ink } ? Stroke(new Pen(ink, Fill.InkWidth)) : "")}{end}"
                );
                break;
            case Mosaic mosaic:
                PutMosaic(mosaic);
                break;
            case Dot dot:
                Put($"{Circle(dot.Centre, dot.Radius)} fill=\"{Colour(dot.Fill)}\"{Stroke(dot.Pen)}{end}");
                break;
            case Spot spot when pageId is not null:
                Put($"{Circle(spot.Centre, SpotRadius)} class=\"spot\"{end}");
                break;
            case Label label when pageId is not null || label.Crowding <= 1:
                PutLabel(label);
                break;
            case Group group:
                PutGroup(group);
                break;
        }
    }

    private void PutMosaic(Mosaic mosaic)
    {
        var tips = mosaic.Tiles.Select(tile => $"{Numbers(tile.Area.Left, tile.Area.Top, tile.Area.Right, tile.Area.Bottom)}\t{tile.Tip}");
        Put($"<g{(pageId is null ? "" : Data("tiles", string.Join('\n', tips)))}>\n");
        foreach (var same in mosaic.Tiles.GroupBy(tile => tile.Fill, tile => tile.Area))
        {
            var outlines = same.Select(area =>
                $"M{Numbers(area.Left, area.Top)}H{Numbers(area.Right)}V{Numbers(area.Bottom)}H{Numbers(area.Left)}z"
            );
            Put($"<path fill=\"{Paint(same.Key)}\" d=\"{string.Concat(outlines)}\"/>\n");
        }

        Put("</g>\n");
    }

    private void PutLabel(Label label)
    {
        Put($"<text x=\"{Numbers(label.At.X)}\" y=\"{Numbers(label.At.Y + Label.Drop)}\"");
        Put(
            label.Alignment == HorizontalAlignment.Left
                ? ""
                : $" text-anchor=\"{(label.Alignment == HorizontalAlignment.Right ? "end" : "middle")}\""
        );
        Put(label.Angle == 0 ? "" : $" transform=\"rotate({Numbers(label.Angle, label.At.X, label.At.Y)})\"");
        Put(label.Backing is { } backing ? $"{Stroke(new Pen(backing, 4))} paint-order=\"stroke\"" : "");
        Put(label.Crowding > 1 ? $" display=\"none\"{Data("crowding", Numbers(label.Crowding))}" : "");
        Put($">{WebUtility.HtmlEncode(label.Text)}</text>\n");
    }

    private void PutGroup(Group group)
    {
        var clip = "";
        if (group.Clip is { } area)
        {
            var id = $"{pageId}clip{clips++}";
            Put($"<clipPath id=\"{id}\">{Rectangle(area)}/></clipPath>\n");
            clip = $" clip-path=\"url(#{id})\"";
        }

        Put($"<g{clip}{(group.Role is var (name, value) ? Data(name, value) : "")}>\n");
        group.Shapes.ForEach(Put);
        Put("</g>\n");
    }

    /// <summary>A colour, or a pattern that is defined at its first use.</summary>
    private string Paint(Fill fill)
    {
        if (fill.Hatch == Hatch.None)
        {
            return Colour(fill.Colour);
        }

        if (!patterns.TryGetValue(fill, out var id))
        {
            var size = Numbers(Fill.HatchSpacing);
            var lines = fill.HatchLines.Select(line => "M" + Numbers(Array.ConvertAll(line, share => share * Fill.HatchSpacing)));
            patterns[fill] = id = $"{pageId}hatch{patterns.Count}";
            Put($"<pattern id=\"{id}\" width=\"{size}\" height=\"{size}\" patternUnits=\"userSpaceOnUse\">");
            Put($"<rect width=\"{size}\" height=\"{size}\" fill=\"{Colour(fill.Colour)}\"/>");
            Put($"<path d=\"{string.Concat(lines)}\"{Stroke(new Pen(fill.Ink!.Value, Fill.InkWidth))}/></pattern>\n");
        }

        return $"url(#{id})";
    }
}
