using OxyPlot;

namespace Wpmec.Reports;

/// <summary>The look that all figures share. Whatever has a colour has a dash, a marker or a hatching too, so that it survives grey print.</summary>
internal static class Style
{
    public static readonly Pen Axis = new(OxyColor.FromRgb(0x44, 0x44, 0x44));
    public static readonly Pen Grid = new(OxyColor.FromRgb(0xE4, 0xE4, 0xE4));
    public static readonly Pen Reference = new(OxyColors.Black, 1.3, [1.5, 2.5]);

    /// <summary>The Okabe–Ito palette, which colour-blind readers can tell apart; yellow, which is faint on white, gives way to grey.</summary>
    private static readonly OxyColor[] Palette =
    [
        .. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000 #777777".Split(' ').Select(OxyColor.Parse),
    ];

    private static readonly double[]?[] Dashes =
    [
        null,
        [7, 3],
        [8, 3, 2, 3],
        [3, 2.5],
        [13, 3.5],
        [8, 2.5, 2, 2.5, 2, 2.5],
        [3, 6],
        [12, 3, 4, 3],
    ];

    /// <summary>Corners as x, y, x, y, … around the origin; none for a circle.</summary>
    private static readonly double[][] Markers =
    [
        [],
        [-0.9, -0.9, 0.9, -0.9, 0.9, 0.9, -0.9, 0.9],
        [-1.1, 0.7, 1.1, 0.7, 0, -1.2],
        [-1.25, 0, 0, -1.25, 1.25, 0, 0, 1.25],
        [-1.1, -0.7, 1.1, -0.7, 0, 1.2],
        [0.7, -1.1, 0.7, 1.1, -1.2, 0],
        [-0.7, -1.1, -0.7, 1.1, 1.2, 0],
        [-1, -1, 1, -1, -1, 1, 1, 1],
    ];

    public static int Count => Palette.Length;

    public static OxyColor Colour(int index) => Palette[index % Palette.Length];

    public static Pen PenOf(int index) => new(Colour(index), 1.7, Dashes[index % Dashes.Length]);

    public static Fill Hatched(int colour, Hatch hatch) =>
        new(OxyColor.Interpolate(Colour(colour), OxyColors.White, 0.62), Colour(colour), hatch);

    public static Fill Solid(int colour) => new(Colour(colour), Colour(colour));

    public static Shape Marker(ScreenPoint at, int kind, OxyColor colour, bool isHollow = false, double size = 3.4)
    {
        var (pen, fill) = (new Pen(colour, 1.3), isHollow ? OxyColors.White : colour);
        return Markers[kind % Markers.Length] is [_, ..] corners
            ? new Line([.. corners.Chunk(2).Select(corner => new ScreenPoint(at.X + size * corner[0], at.Y + size * corner[1]))], pen, fill)
            : new Dot(at, size, pen, fill);
    }
}
