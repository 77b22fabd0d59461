namespace Wpmec.Reports;

/// <summary>Recorded columns over time. Each method returns null if no recording has the columns.</summary>
internal static class TimeFigures
{
    public static Figure? Series(IReadOnlyList<Recorded> runs, string file, FigureSettings settings, string note)
    {
        var sums = settings.Y.Select(sum => sum.Split('+', StringSplitOptions.TrimEntries)).ToList();
        var (curves, zero) = (new List<Curve>(), new List<string>());
        var drawn = new HashSet<string[]>();
        foreach (var run in runs)
        {
            var series = new RecordedSeries(run, file, sums.SelectMany(sum => sum), timeBins: 500, deviceBins: 1);
            foreach (var (index, sum) in sums.Where(sum => sum.All(series.Has)).Index())
            {
                drawn.Add(sum);
                var points = Enumerable
                    .Range(0, series.TimeBins)
                    .Select(time => new CurvePoint(time * series.SlotsPerBin, sum.Sum(column => series.Mean(column, time))))
                    .ToList();
                var name = string.Join(" + ", sum.Select(column => RecordedSeries.Describe(column, null).Title.ToLowerInvariant()));
                var label =
                    sums.Count == 1 ? run.Label
                    : runs.Count == 1 ? name
                    : $"{run.Label}: {name}";
                if (index > 0 && points.TrueForAll(point => point.Y == 0))
                {
                    zero.Add(label);
                }
                else if (curves.FindIndex(curve => curve.Points.SequenceEqual(points)) is >= 0 and var same)
                {
                    curves[same] = curves[same] with { Label = $"{curves[same].Label}; {label}" };
                }
                else
                {
                    curves.Add(new Curve(label, points));
                }
            }
        }

        var y = RecordedSeries.Describe(sums[0][0], settings.LogY ?? false);
        y = y with { Title = y.Title + (file == DeviceTable.FileName ? " per device" : " of the network") };
        var caption = Words.Sentences(
            settings.Title ?? $"{y.Title} over time, in the first replication.",
            note,
            zero.Count > 0 ? $"Zero throughout, and not drawn: {string.Join("; ", zero)}." : null
        );
        return drawn.Count < sums.Count
            ? null
            : new LineChart(new Dimension("Slot", "", settings.LogX ?? false), y, curves).ToFigure(
                settings.Name ?? $"{sums[0][0]}-over-time",
                caption
            );
    }

    public static Figure? Heatmap(Recorded run, FigureSettings settings, bool isOneOfSeveral)
    {
        var column = settings.Y[0];
        var series = new RecordedSeries(run, DeviceTable.FileName, [column], timeBins: 100, deviceBins: 50);
        if (!series.Has(column))
        {
            return null;
        }

        var dimension = RecordedSeries.Describe(column, settings.LogY ?? false);
        var bins = (
            from device in Enumerable.Range(0, series.DeviceBins)
            from time in Enumerable.Range(0, series.TimeBins)
            select (Slot: time * series.SlotsPerBin, Device: device * series.DevicesPerBin, Value: series.Mean(column, time, device))
        ).ToList();
        var cells = bins.ConvertAll(bin => new Cell(
            bin.Slot,
            Math.Min(bin.Slot + series.SlotsPerBin, run.Info.Slots),
            bin.Device - 0.5,
            Math.Min(bin.Device + series.DevicesPerBin, run.Info.Devices) - 0.5,
            bin.Value,
            $"Device {bin.Device}, slot {bin.Slot}: {dimension.Show(bin.Value)}"
        ));
        var caption = Words.Sentences(
            settings.Title ?? $"{dimension.Title} of each device over time.",
            isOneOfSeveral ? $"It shows only run {run.Run} ({run.Label})." : null,
            series.DevicesPerBin > 1 ? $"A row is the mean of {series.DevicesPerBin} devices." : null
        );
        var devices = new Dimension("Device", "", IsLog: false) { IsCount = true };
        return new Figure(
            settings.Name ?? $"{column}-by-device",
            caption,
            drawing => ColourMap.Draw(drawing, new Dimension("Slot", "", IsLog: false), devices, dimension, [("", cells)]),
            csv =>
            {
                csv.Header("first_slot", "first_device", column);
                bins.ForEach(bin => csv.Numbers(bin.Slot, bin.Device, bin.Value).EndRow());
            }
        );
    }
}
