using OxyPlot;

namespace Wpmec.Reports;

/// <summary>A part of a drawing, in its units, with y downwards.</summary>
internal abstract record Shape
{
    /// <summary>What the page shows while the pointer is over it.</summary>
    public string? Tip { get; init; }
}

/// <summary>How a line is drawn. Dashes alternate between lengths that are drawn and left out.</summary>
internal sealed record Pen(OxyColor Colour, double Width = 1, double[]? Dashes = null);

internal enum Hatch
{
    None,
    Rising,
    Falling,
    Crossed,
    Upright,
    Level,
}

/// <summary>How an area is filled. Its outline and its hatching are in the ink.</summary>
internal sealed record Fill(OxyColor Colour, OxyColor? Ink = null, Hatch Hatch = Hatch.None)
{
    public const double HatchSpacing = 6;
    public const double InkWidth = 0.8;

    public bool IsOutlined { get; init; } = true;

    /// <summary>The lines of the hatching in one square tile, each as x1, y1, x2, y2 from 0 to 1.</summary>
    public double[][] HatchLines =>
        Hatch switch
        {
            Hatch.Rising =>
            [
                [0, 1, 1, 0],
            ],
            Hatch.Falling =>
            [
                [0, 0, 1, 1],
            ],
            Hatch.Crossed =>
            [
                [0, 1, 1, 0],
                [0, 0, 1, 1],
            ],
            Hatch.Upright =>
            [
                [0.5, 0, 0.5, 1],
            ],
            Hatch.Level =>
            [
                [0, 0.5, 1, 0.5],
            ],
            _ => [],
        };
}

/// <summary>With a fill, it is closed.</summary>
internal sealed record Line(IReadOnlyList<ScreenPoint> Points, Pen Pen, OxyColor? Fill = null) : Shape
{
    public Line(double x1, double y1, double x2, double y2, Pen pen)
        : this([new(x1, y1), new(x2, y2)], pen) { }
}

internal sealed record Box(OxyRect Area, Fill Fill) : Shape;

/// <summary>Many boxes without outlines, with tips of one line. A browser gets one shape for each fill, which it draws far sooner.</summary>
internal sealed record Mosaic(IReadOnlyList<Box> Tiles) : Shape;

internal sealed record Dot(ScreenPoint Centre, double Radius, Pen Pen, OxyColor Fill) : Shape;

/// <summary>An invisible place with a tip.</summary>
internal sealed record Spot(ScreenPoint Centre) : Shape;

/// <summary>One line of text, centred on its anchor's height.</summary>
internal sealed record Label(ScreenPoint At, string Text, HorizontalAlignment Alignment = HorizontalAlignment.Center) : Shape
{
    /// <summary>From the middle of a digit down to the baseline.</summary>
    public const double Drop = 0.36 * Drawing.FontSize;

    /// <summary>In degrees, clockwise.</summary>
    public double Angle { get; init; }

    /// <summary>A colour behind it, which keeps it legible over hatching.</summary>
    public OxyColor? Backing { get; init; }

    /// <summary>Its width over that of the bar that it is in. Above 1 it shows only once the page is zoomed that far.</summary>
    public double Crowding { get; init; }
}

internal sealed record Group(List<Shape> Shapes) : Shape
{
    public OxyRect? Clip { get; init; }

    /// <summary>What the page's script knows it by, as a name and a value.</summary>
    public (string Name, string Value)? Role { get; init; }
}
