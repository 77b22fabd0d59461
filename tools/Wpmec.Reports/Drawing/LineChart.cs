using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Wpmec.Reports;

internal readonly record struct CurvePoint(double X, double Y, double? Low = null, double? High = null, bool IsUnstable = false);

/// <summary>One line of a chart. A reference, such as a bound, is black and dashed.</summary>
internal sealed record Curve(string Label, IReadOnlyList<CurvePoint> Points, bool IsReference = false);

/// <summary>Curves with a colour and a marker each, intervals as bars, and unstable points hollow.</summary>
internal sealed record LineChart(Dimension X, Dimension Y, IReadOnlyList<Curve> Curves)
{
    private const int MostMarkers = 60;

    private static readonly ScreenPoint[] TriangleDown = [new(-1.1, -0.7), new(1.1, -0.7), new(0, 1.2)];
    private static readonly ScreenPoint[] TriangleLeft = [new(0.7, -1.1), new(0.7, 1.1), new(-1.2, 0)];
    private static readonly ScreenPoint[] TriangleRight = [new(-0.7, -1.1), new(-0.7, 1.1), new(1.2, 0)];
    private static readonly (MarkerType Type, ScreenPoint[]? Outline)[] Markers =
    [
        (MarkerType.Circle, null),
        (MarkerType.Square, null),
        (MarkerType.Triangle, null),
        (MarkerType.Diamond, null),
        (MarkerType.Custom, TriangleDown),
        (MarkerType.Custom, TriangleLeft),
        (MarkerType.Custom, TriangleRight),
    ];

    private static readonly LineStyle[] Dashes = [LineStyle.Solid, LineStyle.Dash, LineStyle.DashDot, LineStyle.Dot];

    public Figure ToFigure(string name, string caption)
    {
        var points = Curves.SelectMany(curve => curve.Points).ToList();
        var x = new Scale(X, points.ConvertAll(point => point.X));
        var y = new Scale(
            Y,
            points.ConvertAll(point => point.Y),
            points.SelectMany(point => new[] { point.Low, point.High }).OfType<double>()
        );
        var plot = Canvas.NewPlot();
        plot.Axes.Add(x.ToAxis(AxisPosition.Bottom, Curves.All(IsDense) ? 0 : 0.05));
        plot.Axes.Add(y.ToAxis(AxisPosition.Left));
        foreach (var (index, curve) in Curves.Index())
        {
            // Side by side within a category, so that their bars do not hide each other.
            var shift = X.Categories is null ? 0 : (index - (Curves.Count - 1) / 2.0) * Math.Min(0.12, 0.7 / Curves.Count);
            Draw(plot, curve, index, (along, value) => new DataPoint(x.Place(along) + shift, y.Place(value)));
        }

        if (points.Exists(point => point.IsUnstable))
        {
            plot.Series.Add(Hollow(0, OxyColors.Black, "hollow: unstable"));
        }

        return new Figure(name, caption, Canvas.ToSvg(plot), WriteData);
    }

    private static bool IsDense(Curve curve) => curve.Points.Count > MostMarkers;

    private static LineSeries Hollow(int index, OxyColor colour, string? title) =>
        new()
        {
            Title = title,
            LineStyle = LineStyle.None,
            Color = OxyColors.Transparent,
            MarkerType = Markers[index % Markers.Length].Type,
            MarkerOutline = Markers[index % Markers.Length].Outline,
            MarkerSize = 4,
            MarkerFill = OxyColors.White,
            MarkerStroke = colour,
            MarkerStrokeThickness = 1.4,
        };

    private void Draw(PlotModel plot, Curve curve, int index, Func<double, double, DataPoint> place)
    {
        var colour = curve.IsReference ? OxyColors.Black : Canvas.Colour(index);
        var bars = new LineSeries { Color = OxyColor.FromAColor(170, colour), StrokeThickness = 1.3 };
        foreach (var point in curve.Points.Where(point => point.Low < point.High))
        {
            bars.Points.AddRange([place(point.X, point.Low!.Value), place(point.X, point.High!.Value), DataPoint.Undefined]);
        }

        var line = Hollow(index, colour, curve.Label.Length > 0 ? Canvas.Plain(curve.Label) : null);
        (line.Color, line.MarkerFill, line.StrokeThickness) = (colour, colour, 1.7);
        line.LineStyle =
            curve.IsReference ? LineStyle.Dash
            : X.Categories is not null ? LineStyle.None
            : IsDense(curve) ? Dashes[index % Dashes.Length]
            : LineStyle.Solid;
        line.MarkerType = IsDense(curve) || (curve.IsReference && curve.Points.Count > 1) ? MarkerType.None : line.MarkerType;
        line.Points.AddRange(curve.Points.Select(point => place(point.X, point.Y)));

        var unstable = Hollow(index, colour, title: null);
        var flagged = curve.Points.Where(point => point.IsUnstable).ToList();
        unstable.Points.AddRange(
            flagged.Where((_, k) => k % (1 + flagged.Count / MostMarkers) == 0).Select(point => place(point.X, point.Y))
        );
        foreach (var series in new[] { bars, line, unstable })
        {
            plot.Series.Add(series);
        }
    }

    private void WriteData(CsvWriter csv)
    {
        csv.Header("series", Figure.Heading(X), Figure.Heading(Y), "ci95_low", "ci95_high", "unstable");
        foreach (var curve in Curves)
        {
            foreach (var point in curve.Points)
            {
                csv.Text(curve.Label);
                (X.Categories is { } names ? csv.Text(names[(int)point.X]) : csv.Numbers(point.X))
                    .Numbers(point.Y, point.Low, point.High, point.IsUnstable ? 1 : 0)
                    .EndRow();
            }
        }
    }
}
