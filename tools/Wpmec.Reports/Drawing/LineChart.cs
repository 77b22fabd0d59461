using OxyPlot;

namespace Wpmec.Reports;

internal readonly record struct CurvePoint(double X, double Y, double? Low = null, double? High = null, bool IsUnstable = false);

/// <summary>One line of a chart, in the panel with the given title. A reference, such as a bound, is black and dotted.</summary>
internal sealed record Curve(string Label, IReadOnlyList<CurvePoint> Points, bool IsReference = false, string Panel = "")
{
    /// <summary>Its place among the styles, where it should look the same in every figure.</summary>
    public int? Style { get; init; }
}

/// <summary>Curves with a colour, a dash and a marker each, intervals as bars, and unstable points hollow.</summary>
internal sealed record LineChart(Dimension X, Dimension Y, IReadOnlyList<Curve> Curves)
{
    public const int MostPanels = 12;

    private const int MostCharts = 3;
    private const int MostMarkers = 40;
    private const int MostTips = 150;
    private const double ArrowLength = 16;

    /// <summary>The headings of the ends of the intervals.</summary>
    public string[] IntervalColumns { get; init; } = ["ci95_low", "ci95_high"];

    public Figure ToFigure(string name, string caption) =>
        new(name, caption, drawing => (this with { X = drawing.AsX(X), Y = drawing.AsY(Y) }).Draw(drawing), WriteData);

    private static bool IsDense(Curve curve) => curve.Points.Count > MostMarkers;

    private static IEnumerable<CurvePoint> Some(IReadOnlyList<CurvePoint> points, int most) =>
        points.Where((_, index) => index % (1 + (points.Count - 1) / most) == 0);

    private void Draw(Drawing drawing)
    {
        var allPanels = Curves.Select(curve => curve.Panel).Distinct().DefaultIfEmpty("").ToList();
        var panels = allPanels.Take(MostPanels).ToList();
        var labels = Curves
            .Where(curve => !curve.IsReference && panels.Contains(curve.Panel))
            .Select(curve => curve.Label)
            .Distinct()
            .ToList();

        // More curves than styles get further charts, evenly filled.
        var shown = labels.Take(MostCharts * Style.Count).ToList();
        var perChart = (int)Math.Ceiling(shown.Count / Math.Ceiling((double)shown.Count / Style.Count));
        var curves = Curves.Where(curve => panels.Contains(curve.Panel) && (curve.IsReference || shown.Contains(curve.Label))).ToList();
        if (curves.Count < Curves.Count)
        {
            drawing.Note($"Only {curves.Count} of the {Curves.Count} curves have room; the figure's data has all.");
        }

        var points = curves.SelectMany(curve => curve.Points).ToList();
        var ends = points.SelectMany(point => new[] { point.Low, point.High }).OfType<double>();
        var x = new Scale(X, points.ConvertAll(point => point.X), margin: curves.TrueForAll(IsDense) ? 0 : 0.05);
        var y = new Scale(Y, points.ConvertAll(point => point.Y), Y.IsDifference ? ends.Append(0) : ends);
        if (points.Count(IsBeyondLimits) is > 0 and var beyond)
        {
            drawing.Note($"The limits leave out {beyond} of the {points.Count} points; the figure's data has all.");
        }

        if (points.Exists(point => (y.IsLog && point.Y <= 0) || (x.IsLog && point.X <= 0)))
        {
            drawing.Note("Values that are not positive have no place on a logarithmic axis; the figure's data has them.");
        }

        foreach (
            var chart in shown.Count > 0
                ? shown.Chunk(perChart)
                :
                [
                    [],
                ]
        )
        {
            var own = curves.FindAll(curve => curve.IsReference || chart.Contains(curve.Label));
            var entries = own.DistinctBy(curve => curve.Label)
                .OrderBy(curve => curve.IsReference)
                .Select(curve => Entry(curve, chart))
                .ToList();
            if (own.Exists(curve => curve.Points.Any(point => point.IsUnstable)))
            {
                entries.Add(
                    new LegendEntry("hollow: unstable", at => [Style.Marker(new(at.X + 10, at.Y), 0, OxyColors.Black, isHollow: true)])
                );
            }

            Legend.Draw(drawing, entries);
            var height = shown.Count > perChart && panels.Count == 1 ? 0.36 * drawing.Width : (double?)null;
            new PanelGrid(drawing, x, y) { Titles = panels, Height = height }.Draw(
                (panel, frame) =>
                {
                    if (Y.IsDifference)
                    {
                        drawing.Add(new Line(frame.Area.Left, frame.At(0, 0).Y, frame.Area.Right, frame.At(0, 0).Y, Style.Axis));
                    }

                    foreach (var curve in own.Where(curve => curve.Panel == panels[panel]))
                    {
                        drawing.Add(new Group([]) { Role = ("curve", curve.Label) }, () => Draw(drawing, frame, curve, chart));
                    }
                }
            );
        }
    }

    private static int StyleOf(Curve curve, string[] chart) => curve.Style ?? Array.IndexOf(chart, curve.Label);

    private static Pen PenOf(Curve curve, string[] chart) => curve.IsReference ? Style.Reference : Style.PenOf(StyleOf(curve, chart));

    private static Shape? Marker(Curve curve, string[] chart, ScreenPoint at, bool isHollow) =>
        curve.IsReference ? (curve.Points.Count == 1 ? LegendEntry.Stroke(at, Style.Reference) : null)
        : isHollow || !IsDense(curve) ? Style.Marker(at, StyleOf(curve, chart), PenOf(curve, chart).Colour, isHollow)
        : null;

    private bool IsBeyondLimits(CurvePoint point) => X.Excludes(point.X) || Y.Excludes(point.Y);

    private bool HasLine(Curve curve) => curve.IsReference || X.Categories is null;

    private LegendEntry Entry(Curve curve, string[] chart) =>
        new(
            curve.Label,
            at =>
                [
                    .. new[]
                    {
                        HasLine(curve) ? LegendEntry.Stroke(at, PenOf(curve, chart)) : null,
                        Marker(curve, chart, at, isHollow: false),
                    }.OfType<Shape>(),
                ],
            curve.Label
        );

    private void Draw(Drawing drawing, Frame frame, Curve curve, string[] chart)
    {
        // Side by side within a category, so that their bars do not hide each other.
        var shift =
            X.Categories is null || curve.IsReference
                ? 0
                : (Array.IndexOf(chart, curve.Label) - (chart.Length - 1) / 2.0) * Math.Min(0.12, 0.7 / chart.Length);
        var pen = PenOf(curve, chart);
        var thin = new Pen(pen.Colour, 1);
        foreach (var point in Some(curve.Points, MostTips).Where(point => point.Low < point.High && !IsBeyondLimits(point)))
        {
            var (low, middle, high) = (At(point, point.Low!.Value), At(point, point.Y), At(point, point.High!.Value));
            drawing.Add(new Line([new(high.X - 2.5, high.Y), new(high.X + 2.5, high.Y), high, middle], thin));
            if (frame.Y.Share(point.Low.Value) >= 0)
            {
                drawing.Add(new Line([middle, low, new(low.X - 2.5, low.Y), new(low.X + 2.5, low.Y)], thin));
            }
            else
            {
                var tip = new ScreenPoint(low.X, Math.Min(middle.Y + ArrowLength, frame.Area.Bottom - 1));
                drawing.Add(new Line([middle, tip, new(tip.X - 3, tip.Y - 4), tip, new(tip.X + 3, tip.Y - 4)], thin));
                drawing.Note("An arrow stands for an interval whose lower end is below the axis.");
            }
        }

        if (HasLine(curve) && curve.Points.Count > 1)
        {
            drawing.Add(new Line([.. curve.Points.Select(point => At(point, point.Y))], pen));
        }

        var marked =
            IsDense(curve) && HasLine(curve) ? Some([.. curve.Points.Where(point => point.IsUnstable)], MostMarkers) : curve.Points;
        foreach (var point in marked)
        {
            var at = At(point, point.Y);
            if ((Marker(curve, chart, at, point.IsUnstable) ?? (HasLine(curve) ? null : new Dot(at, 1, thin, pen.Colour))) is { } marker)
            {
                drawing.Add(marker);
            }
        }

        foreach (var point in Some(curve.Points, MostTips))
        {
            drawing.Add(new Spot(At(point, point.Y)) { Tip = Tip(curve, point) });
        }

        if (curve.Points.Count > MostTips && curve.Points.Any(point => point.Low < point.High))
        {
            drawing.Note("Only evenly spread points show their interval; the figure's data has all.");
        }

        ScreenPoint At(CurvePoint point, double value) => frame.At(point.X + shift, value);
    }

    private string Tip(Curve curve, CurvePoint point)
    {
        var interval = point.Low < point.High ? $" ({Y.Show(point.Low.Value)} to {Y.Show(point.High.Value)})" : "";
        var unstable = point.IsUnstable ? "\nunstable" : "";
        return $"{curve.Label}\n{X.Title}: {X.Show(point.X)}\n{Y.Title}: {Y.Show(point.Y)}{interval}{unstable}".TrimStart('\n');
    }

    private void WriteData(CsvWriter csv)
    {
        csv.Header(["series", X.Heading, Y.Heading, .. IntervalColumns, "unstable"]);
        foreach (var curve in Curves)
        {
            foreach (var point in curve.Points)
            {
                csv.Text(string.Join(", ", new[] { curve.Panel, curve.Label }.Where(part => part.Length > 0)));
                (X.Categories is { } names ? csv.Text(names[(int)point.X]) : csv.Numbers(point.X))
                    .Numbers(point.Y, point.Low, point.High, point.IsUnstable ? 1 : 0)
                    .EndRow();
            }
        }
    }
}
