using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Wpmec.Reports;

/// <summary>The figures of every report: where the energy went, the delays, and the map.</summary>
internal static class OverviewFigures
{
    public static Figure AccessPointEnergy(StudyResults results) =>
        Bars(
            results,
            "energy-of-access-points",
            "Where the access points' energy went.",
            new Dimension("Energy per slot", "J", IsLog: false),
            ["WPT", "edge computing", "downloads"],
            mean => [mean("wpt_energy_per_slot_j"), mean("edge_energy_per_slot_j"), mean("download_energy_per_slot_j")]
        );

    public static Figure DeviceEnergy(StudyResults results) =>
        Bars(
            results,
            "energy-of-devices",
            "Where the devices' energy went, over the whole run.",
            new Dimension("Energy of all devices", "J", IsLog: false),
            ["useful work", "moved no bits", "overflowed", "left in batteries"],
            mean => [Math.Max(0, mean("spent_j") - mean("idle_j")), mean("idle_j"), mean("overflow_j"), mean("battery_j")]
        );

    public static Figure Tasks(StudyResults results) =>
        Bars(
            results,
            "fate-of-tasks",
            "How many tasks were completed, and where the others were when they were dropped.",
            new Dimension("Tasks", "", IsLog: false),
            ["completed", "in the queue", "on the CPU", "on the radio", "at the edge", "in the download", "by the scheduler"],
            mean =>
                [
                    mean("tasks_completed"),
                    .. Metric
                        .All.Where(metric => metric.Name.StartsWith("tasks_dropped_", StringComparison.Ordinal))
                        .Select(metric => mean(metric.Name)),
                ]
        );

    public static Figure Throughput(StudyResults results) =>
        Bars(
            results,
            "throughput",
            "Bits with a result, over all devices.",
            new Dimension("Throughput", "b/s", IsLog: false),
            ["worst device", "all others"],
            mean => [mean("worst_device_throughput_bps"), mean(Metric.Throughput) - mean("worst_device_throughput_bps")]
        );

    public static Figure Delays(StudyResults results)
    {
        var curves = Labels
            .Showcase(results)
            .Select(point => new Curve(
                Labels.Of(results, point),
                [
                    .. point
                        .Runs[0]
                        .Metrics.DelayQuantiles.Zip(RunMetrics.QuantileShares, (delay, share) =>
                            new CurvePoint(delay, Units.Tidy(100 * share))
                        ),
                ]
            ));
        return new LineChart(
            new Dimension("Delay", "s"),
            new Dimension("Bits finished within that delay", "%", IsLog: false),
            [.. curves]
        ).ToFigure("delay-distribution", "Delay from a bit's arrival to its result, in the first replication.");
    }

    public static Figure Map(Layout layout)
    {
        var all = layout
            .AccessPoints.Concat(layout.Devices)
            .Concat(layout.Paths.Values.SelectMany(path => path))
            .Append(default)
            .Append(layout.Area)
            .ToList();
        var (left, right, bottom, top) = (all.Min(at => at.X), all.Max(at => at.X), all.Min(at => at.Y), all.Max(at => at.Y));

        // Fixed margins leave a plot area of known shape, so that a metre is as long both ways.
        var (margins, plot) = (new OxyThickness(70, 34, 20, 52), Canvas.NewPlot());
        (plot.PlotMargins, plot.Padding) = (margins, default);
        var (width, height) = (Canvas.Width - margins.Left - margins.Right, Canvas.Height - margins.Top - margins.Bottom);
        var perPixel = 1.08 * Math.Max((right - left) / width, (top - bottom) / height);
        plot.Axes.Add(MapAxis(AxisPosition.Bottom, "x (m)", (left + right) / 2, perPixel * width));
        plot.Axes.Add(MapAxis(AxisPosition.Left, "y (m)", (bottom + top) / 2, perPixel * height));
        plot.Annotations.Add(
            new RectangleAnnotation
            {
                MinimumX = 0,
                MaximumX = layout.Area.X,
                MinimumY = 0,
                MaximumY = layout.Area.Y,
                Fill = OxyColor.Parse("#F1F3F6"),
                Layer = AnnotationLayer.BelowSeries,
            }
        );
        if (layout.Paths.Count > 0)
        {
            var paths = new LineSeries
            {
                Title = "paths",
                Color = OxyColor.FromAColor(130, Canvas.Colour(0)),
                StrokeThickness = 1,
            };
            paths.Points.AddRange(
                layout.Paths.Values.SelectMany(path => path.Select(at => new DataPoint(at.X, at.Y)).Append(DataPoint.Undefined))
            );
            plot.Series.Add(paths);
        }

        plot.Series.Add(Places("devices", layout.Devices, MarkerType.Circle, layout.Devices.Count > 300 ? 1.2 : 3.5, Canvas.Colour(0)));
        plot.Series.Add(
            Places("access points", layout.AccessPoints, MarkerType.Triangle, layout.AccessPoints.Count > 100 ? 3 : 7, Canvas.Colour(1))
        );
        return new Figure("network-map", "The network of the first run, at its start.", Canvas.ToSvg(plot), csv =>
            ResultTables.WriteNetwork(layout, csv)
        );
    }

    private static LinearAxis MapAxis(AxisPosition position, string title, double centre, double span) =>
        new()
        {
            Position = position,
            Title = title,
            Minimum = centre - span / 2,
            Maximum = centre + span / 2,
            LabelFormatter = Scale.Tick,
            MinorTickSize = 0,
            IntervalLength = 50,
        };

    private static LineSeries Places(string title, IEnumerable<Position> positions, MarkerType marker, double size, OxyColor colour)
    {
        var series = new LineSeries
        {
            Title = title,
            LineStyle = LineStyle.None,
            Color = OxyColors.Transparent,
            MarkerType = marker,
            MarkerSize = size,
            MarkerFill = colour,
        };
        series.Points.AddRange(positions.Select(at => new DataPoint(at.X, at.Y)));
        return series;
    }

    private static Figure Bars(
        StudyResults results,
        string name,
        string caption,
        Dimension dimension,
        string[] parts,
        Func<Func<string, double>, double[]> split
    )
    {
        var points = Labels.Showcase(results);
        var (shared, labels) = Labels.Apart(results, points);
        var rows = labels.Zip(points, (label, point) => (Label: label, Values: split(metric => point.Of(metric).Mean ?? 0))).ToList();
        var scale = new Scale(dimension, [0, .. rows.Select(row => row.Values.Sum())]);
        var plot = Canvas.NewPlot();
        var categories = new CategoryAxis
        {
            Position = AxisPosition.Left,
            StartPosition = 1,
            EndPosition = 0,
            TickStyle = TickStyle.None,
            GapWidth = 0.6,
        };
        categories.Labels.AddRange(rows.Select(row => Canvas.Plain(row.Label, 44)));
        plot.Axes.Add(categories);
        plot.Axes.Add(scale.ToAxis(AxisPosition.Bottom));
        plot.Axes[^1].Minimum = 0;
        plot.Legends[0].LegendPosition = OxyPlot.Legends.LegendPosition.TopRight;
        foreach (var (index, part) in parts.Index())
        {
            var bars = new BarSeries
            {
                Title = part,
                IsStacked = true,
                FillColor = Canvas.Colour(index),
            };
            bars.Items.AddRange(rows.Select(row => new BarItem(scale.Place(row.Values[index]))));
            plot.Series.Add(bars);
        }

        return new Figure(
            name,
            shared.Length > 0 ? $"{caption} {shared}." : caption,
            Canvas.ToSvg(plot, height: 130 + 34 * Math.Max(1, rows.Count)),
            csv =>
            {
                csv.Header(["series", .. parts.Select(part => $"{part} ({dimension.Unit})")]);
                rows.ForEach(row => csv.Text(row.Label).Numbers(Array.ConvertAll(row.Values, value => (double?)value)).EndRow());
            }
        );
    }
}
