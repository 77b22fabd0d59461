using OxyPlot;
using PdfSharp.Drawing;
using PdfSharp.Fonts;
using PdfSharp.Pdf;

namespace Wpmec.Reports;

/// <summary>Draws figures as PDF, with the font embedded. Nothing else touches the PDF library, so it loads only for this.</summary>
internal sealed class Pdf
{
    private const double WidthPoints = 3.5 * 72;
    private const double PointsPerUnit = WidthPoints / Drawing.PaperWidth;

    private readonly XFont font;
    private readonly XGraphics measurer = XGraphics.CreateMeasureContext(new XSize(1, 1), XGraphicsUnit.Point, XPageDirection.Downwards);
    private readonly SortedSet<string> missing = new(StringComparer.Ordinal);

    /// <exception cref="InputException">The file is no font that can be embedded.</exception>
    public Pdf(string fontPath)
    {
        try
        {
            GlobalFontSettings.FontResolver ??= new FileResolver();
            font = new XFont(
                fontPath,
                Drawing.FontSize * PointsPerUnit,
                XFontStyleEx.Regular,
                new XPdfFontOptions(PdfFontEncoding.Unicode)
            );
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            // The library meets a file of another kind with whatever exception its parser runs into.
            throw new InputException($"cannot use {fontPath} as a font; give a single TrueType font (.ttf) with --font");
        }
    }

    /// <summary>The characters drawn so far that the font lacks.</summary>
    public IReadOnlyCollection<string> MissingCharacters => missing;

    /// <summary>Returns its caption.</summary>
    public string Write(Figure figure, string path)
    {
        var drawing = new Drawing(figure.PaperWidth, text => measurer.MeasureString(text, font).Width / PointsPerUnit)
        {
            IsForPaper = true,
        };
        var caption = figure.DrawOn(drawing);
        using var document = new PdfDocument();
        (document.Info.Title, document.Info.Creator) = (figure.Name, "Wpmec.Sim");
        var page = document.AddPage();
        (page.Width, page.Height) = (
            XUnit.FromPoint(drawing.Width * PointsPerUnit),
            XUnit.FromPoint((drawing.Height + Drawing.BottomMargin) * PointsPerUnit)
        );
        using (var graphics = XGraphics.FromPdfPage(page))
        {
            drawing.Shapes.ForEach(shape => Draw(graphics, shape));
        }

        Paths.WriteAtomically(path, file => document.Save(file));
        return caption;
    }

    private static XPoint Point(ScreenPoint at) => new(at.X * PointsPerUnit, at.Y * PointsPerUnit);

    private static XRect Area(OxyRect area) => new(Point(area.TopLeft), Point(area.BottomRight));

    private static XSolidBrush Brush(OxyColor colour) => new(XColor.FromArgb(colour.R, colour.G, colour.B));

    private static XPen PenOf(Pen pen)
    {
        var drawn = new XPen(Brush(pen.Colour).Color, pen.Width * PointsPerUnit) { LineJoin = XLineJoin.Round };
        if (pen.Dashes is not null)
        {
            drawn.DashPattern = Array.ConvertAll(pen.Dashes, length => length / pen.Width);
        }

        return drawn;
    }

    private static void DrawBox(XGraphics graphics, Box box)
    {
        var (area, step) = (box.Area, Fill.HatchSpacing);
        graphics.DrawRectangle(Brush(box.Fill.Colour), Area(area));
        if (box.Fill.Ink is not { } ink)
        {
            return;
        }

        // Lines, not a pattern, since some publishers' tools drop those. Each runs through a whole row or column of tiles.
        var (pen, state) = (PenOf(new Pen(ink, Fill.InkWidth)), graphics.Save());
        graphics.IntersectClip(Area(area));
        var (left, top) = (Math.Floor(area.Left / step) * step, Math.Floor(area.Top / step) * step);
        var (columns, rows) = ((int)((area.Right - left) / step) + 1, (int)((area.Bottom - top) / step) + 1);
        foreach (var line in box.Fill.HatchLines)
        {
            var (isLevel, slope) = (line[1] == line[3], (line[2] - line[0]) * (line[3] - line[1]));
            for (var k = isLevel ? 0 : -rows; k < (isLevel ? rows : columns + rows); k++)
            {
                var (from, to) = isLevel
                    ? (At(0, k + line[1]), At(columns, k + line[1]))
                    : (At(k + line[0], 0), At(k + line[0] + slope * rows, rows));
                graphics.DrawLine(pen, from, to);
            }
        }

        graphics.Restore(state);
        if (box.Fill.IsOutlined)
        {
            graphics.DrawRectangle(pen, Area(area));
        }

        XPoint At(double column, double row) => Point(new ScreenPoint(left + column * step, top + row * step));
    }

    private void Draw(XGraphics graphics, Shape shape)
    {
        switch (shape)
        {
            case Line { Fill: { } fill } outline:
                graphics.DrawPolygon(PenOf(outline.Pen), Brush(fill), [.. outline.Points.Select(Point)], XFillMode.Winding);
                break;
            case Line { Points.Count: > 1 } line:
                graphics.DrawLines(PenOf(line.Pen), [.. line.Points.Select(Point)]);
                break;
            case Box box:
                DrawBox(graphics, box);
                break;
            case Mosaic mosaic:
                mosaic.Tiles.ToList().ForEach(tile => DrawBox(graphics, tile));
                break;
            case Dot dot:
                graphics.DrawEllipse(
                    PenOf(dot.Pen),
                    Brush(dot.Fill),
                    Area(new OxyRect(dot.Centre, dot.Centre).Inflate(dot.Radius, dot.Radius))
                );
                break;
            case Label { Crowding: <= 1, Text.Length: > 0 } label:
                DrawLabel(graphics, label);
                break;
            case Group group:
                var state = graphics.Save();
                if (group.Clip is { } clip)
                {
                    graphics.IntersectClip(Area(clip));
                }

                group.Shapes.ForEach(inner => Draw(graphics, inner));
                graphics.Restore(state);
                break;
        }
    }

    private void DrawLabel(XGraphics graphics, Label label)
    {
        missing.UnionWith(
            label.Text.EnumerateRunes().Where(rune => GlyphHelper.GlyphIndexFromCodePoint(rune.Value, font) == 0).Select(rune => $"{rune}")
        );
        var (at, width, state) = (Point(label.At), measurer.MeasureString(label.Text, font).Width, graphics.Save());
        var left = at.X - width * ((int)label.Alignment + 1) / 2;
        graphics.RotateAtTransform(label.Angle, at);
        if (label.Backing is { } backing)
        {
            graphics.DrawRectangle(Brush(backing), left - 0.5, at.Y - 0.45 * font.Size, width + 1, 0.9 * font.Size);
        }

        graphics.DrawString(label.Text, font, XBrushes.Black, left, at.Y + Label.Drop * PointsPerUnit);
        graphics.Restore(state);
    }

    /// <summary>A font's family name is the path of its file.</summary>
    private sealed class FileResolver : IFontResolver
    {
        public FontResolverInfo ResolveTypeface(string familyName, bool bold, bool italic) => new(familyName);

        public byte[] GetFont(string faceName) => File.ReadAllBytes(faceName);
    }
}
