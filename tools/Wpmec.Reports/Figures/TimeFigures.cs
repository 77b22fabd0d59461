using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Wpmec.Reports;

/// <summary>Recorded columns over time. Each method returns null if no recording has the columns.</summary>
internal static class TimeFigures
{
    public static Figure? Series(IReadOnlyList<Recorded> runs, string file, FigureSettings settings)
    {
        var sums = settings.Y.Select(sum => sum.Split('+', StringSplitOptions.TrimEntries)).ToList();
        var curves = new List<Curve>();
        var drawn = new HashSet<string[]>();
        foreach (var run in runs)
        {
            var series = new RecordedSeries(run, file, sums.SelectMany(sum => sum), timeBins: 500, deviceBins: 1);
            var ofRun = new List<Curve>();
            foreach (var sum in sums.Where(sum => sum.All(series.Has)))
            {
                drawn.Add(sum);
                var points = Enumerable
                    .Range(0, series.TimeBins)
                    .Select(time => new CurvePoint(time * series.SlotsPerBin, sum.Sum(column => series.Mean(column, time))))
                    .ToList();
                var name = string.Join(" + ", sum.Select(column => RecordedSeries.Describe(column, null).Title.ToLowerInvariant()));

                // A further curve that is all zero, or that repeats another, would only hide something.
                if (
                    ofRun.Count == 0
                    || (points.Exists(point => point.Y != 0) && !ofRun.Exists(curve => curve.Points.SequenceEqual(points)))
                )
                {
                    ofRun.Add(
                        new Curve(
                            sums.Count == 1 ? run.Label
                                : runs.Count == 1 ? name
                                : $"{run.Label}: {name}",
                            points
                        )
                    );
                }
            }

            curves.AddRange(ofRun);
        }

        var y = RecordedSeries.Describe(sums[0][0], settings.LogY ?? false);
        y = y with { Title = y.Title + (file == Recorder.DevicesFile ? " per device" : " of the network") };
        return drawn.Count < sums.Count
            ? null
            : new LineChart(new Dimension("Slot", "", settings.LogX ?? false), y, curves).ToFigure(
                settings.Name ?? $"{sums[0][0]}-over-time",
                settings.Title ?? $"{y.Title} over time, in the first replication."
            );
    }

    public static Figure? Heatmap(Recorded run, FigureSettings settings)
    {
        var column = settings.Y[0];
        var series = new RecordedSeries(run, Recorder.DevicesFile, [column], timeBins: 125, deviceBins: 50);
        if (!series.Has(column))
        {
            return null;
        }

        var times = Enumerable.Range(0, series.TimeBins).ToList();
        var order = Enumerable.Range(0, series.DeviceBins).OrderBy(device => times.Sum(time => series.Mean(column, time, device))).ToList();
        var dimension = RecordedSeries.Describe(column, settings.LogY ?? false);
        var values = order.SelectMany(device => times.Select(time => series.Mean(column, time, device))).ToList();
        var scale = new Scale(dimension, values);
        var cells = new RectangleSeries();
        foreach (var (index, value) in values.Index())
        {
            // Each cell reaches under the next, which is drawn over it, so that no seam shows between them.
            var (rank, time) = Math.DivRem(index, times.Count);
            var shade = scale.IsLog ? Math.Log10(scale.Place(value)) : scale.Place(value);
            cells.Items.Add(
                new RectangleItem(
                    time * series.SlotsPerBin,
                    (time + 1.5) * series.SlotsPerBin,
                    rank * series.DevicesPerBin + 0.5,
                    (rank + 1.5) * series.DevicesPerBin + 0.5,
                    shade
                )
            );
        }

        var plot = Canvas.NewPlot();
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "Slot",
                Minimum = 0,
                Maximum = run.Info.Slots,
                MinorTickSize = 0,
                MinimumMajorStep = 1,
                IntervalLength = 70,
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Title = "Device, ranked by its mean",
                AxisTitleDistance = 18,
                Minimum = 0.5,
                Maximum = run.Info.Devices + 0.5,
                MinorTickSize = 0,
                MinimumMajorStep = 1,
            }
        );
        plot.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Title = scale.Title,
                Palette = OxyPalettes.Viridis(128),
                MinorTickSize = 0,
                AxisTitleDistance = 8,
                LabelFormatter = shade => scale.IsLog ? Units.Display(Math.Pow(10, shade), "", "G3") : Scale.Tick(shade),
            }
        );
        plot.Series.Add(cells);
        return new Figure(
            settings.Name ?? $"{column}-by-device",
            settings.Title ?? $"{dimension.Title} of each device over time ({run.Label}).",
            Canvas.ToSvg(plot),
            csv =>
            {
                csv.Header("first_slot", "first_device", column);
                order.ForEach(device =>
                    times.ForEach(time =>
                        csv.Numbers(time * series.SlotsPerBin, device * series.DevicesPerBin, series.Mean(column, time, device)).EndRow()
                    )
                );
            }
        );
    }
}
