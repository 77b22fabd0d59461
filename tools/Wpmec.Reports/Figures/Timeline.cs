using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Wpmec.Reports;

/// <summary>A few slots of the event log: a lane per access point, edge server and device, and the battery levels beneath.</summary>
internal sealed class Timeline
{
    private const int MostSlots = 10;
    private const int MostAccessPoints = 12;
    private const int MostDevices = 30;
    private const double LaneHeight = 22;
    private const double BatteryHeight = 150;
    private const double Gap = 16;

    private static readonly (string Event, string Title, int Colour)[] Phases =
    [
        ("decide", "decision", 7),
        ("wpt", "WPT", 4),
        ("upload", "upload", 0),
        ("edge", "edge computing", 3),
        ("download", "download", 1),
        ("compute", "local computing", 2),
    ];

    private readonly Recorded run;
    private readonly int accessPoints;
    private readonly int devices;
    private readonly long slots;
    private readonly List<Row> rows = [];
    private readonly ILookup<(int?, double), Row> uploadsByStart;
    private readonly (double Scale, string Unit) time;
    private readonly PlotModel plot = Canvas.NewPlot();

    public Timeline(Recorded run)
    {
        this.run = run;
        accessPoints = Math.Min(run.Info.AccessPoints, MostAccessPoints);
        devices = Math.Min(run.Info.Devices, MostDevices);
        slots = Math.Min(run.Info.EventSlots, MostSlots);
        time = Units.Prefix(run.Info.SlotSeconds, "s");
        CsvReader.EachRow(Path.Combine(run.Folder, Recorder.EventsFile), csv =>
        {
            if (csv.Whole("slot") < run.Info.FirstEventSlot + slots)
            {
                rows.Add(
                    new Row(
                        csv.Text("event"),
                        (int?)csv.Number("ap"),
                        (int?)csv.Number("device"),
                        csv.Number("start_s") ?? 0,
                        csv.Number("end_s") ?? 0,
                        csv.Number("energy_j")
                    )
                );
            }
        });
        uploadsByStart = rows.Where(row => row.Event == "upload").ToLookup(row => (row.AccessPoint, row.Start));
    }

    private int Lanes => 2 * accessPoints + devices;

    public Figure Draw(string name)
    {
        var plotHeight = Lanes * LaneHeight + Gap + BatteryHeight;
        AddTimeAxis();
        AddLanes(bottom: (Gap + BatteryHeight) / plotHeight);
        AddBatteries(top: BatteryHeight / plotHeight);
        var first = run.Info.FirstEventSlot;
        var caption =
            (
                slots == 0
                    ? $"Run {run.Run} has no slot in the recorded range."
                    : $"Slots {first} to {first + slots - 1} of run {run.Run} ({run.Label}). A number in a bar is the device or access point at its other end."
                        + (rows.Exists(row => row.Event == "channel") ? " Dotted lines are the draws of the channel." : "")
            )
            + (
                slots < run.Info.EventSlots || accessPoints < run.Info.AccessPoints || devices < run.Info.Devices
                    ? $" The picture stops at {MostSlots} slots, {MostAccessPoints} access points and {MostDevices} devices; events.csv and trace.json have all."
                    : ""
            );
        return new Figure(name, caption, Canvas.ToSvg(plot, 1000, plotHeight + 110), WriteData) { IsWide = true };
    }

    private void AddTimeAxis()
    {
        var slot = run.Info.SlotSeconds / time.Scale;
        var (start, shown) = (run.Info.FirstEventSlot * slot, Math.Max(1, slots));
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = $"Time ({time.Unit})",
                Minimum = start,
                Maximum = start + shown * slot,
                MajorStep = shown > 3 ? slot : slot / 5,
                MinorStep = slot / 10,
                LabelFormatter = value => Quantity.Format(Units.Tidy(Math.Round(value / slot, 6) * slot)),
                ExtraGridlines = [.. Enumerable.Range(1, (int)shown - 1).Select(k => start + k * slot)],
                ExtraGridlineColor = OxyColor.Parse("#888888"),
            }
        );
    }

    private void AddLanes(double bottom)
    {
        plot.Axes.Add(
            new LinearAxis
            {
                Key = "lanes",
                Position = AxisPosition.Left,
                StartPosition = 1,
                EndPosition = bottom,
                Minimum = -0.5,
                Maximum = Lanes - 0.5,
                MajorStep = 1,
                TickStyle = TickStyle.None,
                FontSize = 13,
                ExtraGridlines = [.. Enumerable.Range(0, Lanes).Select(lane => lane + 0.4999)],
                ExtraGridlineColor = OxyColor.Parse("#DDDDDD"),
                LabelFormatter = value =>
                    (int)Math.Round(value) is var lane && lane >= 2 * accessPoints
                        ? $"Device {lane - 2 * accessPoints}"
                        : $"{(lane % 2 == 0 ? "AP" : "Edge")} {lane / 2}",
            }
        );
        foreach (var (name, title, colour) in Phases)
        {
            var bars = new RectangleBarSeries
            {
                Title = title,
                YAxisKey = "lanes",
                FillColor = Canvas.Colour(colour),
                StrokeColor = OxyColors.White,
                StrokeThickness = 0.5,
            };
            foreach (var row in rows.Where(row => row.Event == name))
            {
                AddBars(bars, row);
            }

            if (bars.Items.Count > 0)
            {
                plot.Series.Add(bars);
            }
        }

        AddMarks("done", "task completed", MarkerType.Diamond);
        AddMarks("drop", "task dropped", MarkerType.Cross);
        foreach (var draw in rows.Where(row => row.Event == "channel"))
        {
            plot.Annotations.Add(
                new LineAnnotation
                {
                    Type = LineAnnotationType.Vertical,
                    X = draw.Start / time.Scale,
                    YAxisKey = "lanes",
                    LineStyle = LineStyle.Dot,
                    Color = OxyColor.Parse("#555555"),
                }
            );
        }
    }

    private void AddMarks(string name, string title, MarkerType marker)
    {
        var marks = new ScatterSeries
        {
            Title = title,
            YAxisKey = "lanes",
            MarkerType = marker,
            MarkerSize = 4,
            MarkerFill = OxyColors.White,
            MarkerStroke = OxyColors.Black,
            MarkerStrokeThickness = 1.4,
        };
        marks.Points.AddRange(
            rows.Where(row => row.Event == name && row.Device < devices)
                .Select(row => new ScatterPoint(row.Start / time.Scale, 2 * accessPoints + row.Device!.Value))
        );
        if (marks.Points.Count > 0)
        {
            plot.Series.Add(marks);
        }
    }

    /// <summary>A device's lane has its radio above and its CPU below.</summary>
    private void AddBars(RectangleBarSeries bars, Row row)
    {
        foreach (var accessPoint in Enumerable.Range(0, accessPoints).Where(index => row.Event == "decide" || index == row.AccessPoint))
        {
            // Uploads that start together share the lane's height.
            var together = row.Event == "upload" ? uploadsByStart[(accessPoint, row.Start)].ToList() : [row];
            var (place, height) = (together.IndexOf(row), 0.76 / together.Count);
            Add(
                2 * accessPoint + (row.Event == "edge" ? 1 : 0),
                place * height - 0.38,
                (place + 1) * height - 0.38,
                together.Count > 1 ? null : row.Device
            );
        }

        if (row.Device < devices && row.Event != "edge")
        {
            var isCpu = row.Event == "compute";
            Add(2 * accessPoints + row.Device.Value, isCpu ? 0.14 : -0.42, isCpu ? 0.42 : 0.12, row.AccessPoint);
        }

        void Add(int lane, double from, double to, int? otherEnd)
        {
            // Work that takes no time shows as a thin mark that ends at its instant.
            var span = Math.Max(1, slots) * run.Info.SlotSeconds;
            var (start, end) = (Math.Min(row.Start, row.End - 0.003 * span) / time.Scale, row.End / time.Scale);
            bars.Items.Add(new RectangleBarItem(start, lane + from, end, lane + to));
            if (otherEnd is not null && row.End - row.Start > 0.018 * span)
            {
                plot.Annotations.Add(
                    new TextAnnotation
                    {
                        Text = $"{otherEnd}",
                        YAxisKey = "lanes",
                        TextPosition = new DataPoint((start + end) / 2, lane + (from + to) / 2),
                        TextVerticalAlignment = VerticalAlignment.Middle,
                        Offset = new ScreenVector(0, -1.5),
                        TextColor = OxyColors.White,
                        FontSize = 11,
                        StrokeThickness = 0,
                    }
                );
            }
        }
    }

    private void AddBatteries(double top)
    {
        var levels = rows.Where(row => row.Event == "battery" && row.Device < devices).ToList();
        var scale = new Scale(new Dimension("Battery", "J", IsLog: false), [0, .. levels.Select(row => row.Joules ?? 0)]);
        var axis = scale.ToAxis(AxisPosition.Left);
        (axis.Key, axis.EndPosition, axis.IntervalLength) = ("battery", top, 30);
        plot.Axes.Add(axis);
        foreach (var device in levels.GroupBy(row => row.Device!.Value).OrderBy(device => device.Key))
        {
            var line = new LineSeries
            {
                Title = devices <= 6 ? $"battery {device.Key}" : null,
                YAxisKey = "battery",
                Color = Canvas.Colour(device.Key),
                StrokeThickness = devices <= 6 ? 1.8 : 1,
            };
            line.Points.AddRange(device.Select(row => new DataPoint(row.Start / time.Scale, scale.Place(row.Joules ?? 0))));
            plot.Series.Add(line);
        }
    }

    private void WriteData(CsvWriter csv)
    {
        csv.Header("event", "ap", "device", "start_s", "end_s", "energy_j");
        rows.ForEach(row => csv.Text(row.Event).Numbers(row.AccessPoint, row.Device, row.Start, row.End, row.Joules).EndRow());
    }

    private sealed record Row(string Event, int? AccessPoint, int? Device, double Start, double End, double? Joules);
}
