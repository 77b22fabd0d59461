using OxyPlot;

namespace Wpmec.Reports;

/// <summary>A row of the event log.</summary>
internal sealed record LoggedEvent(
    long Slot,
    string Name,
    int? AccessPoint,
    int? Device,
    double Start,
    double End,
    double? Bits,
    double? Joules
);

/// <summary>A few slots of the event log: a lane per access point, edge server and device, and the battery levels beneath.</summary>
internal sealed class Timeline
{
    private const double LaneHeight = 26;
    private const double ThinnestBar = 2.5;

    private static readonly Extent OnScreen = new(Slots: 10, AccessPoints: 12, Devices: 30);
    private static readonly Extent OnPaper = new(Slots: 3, AccessPoints: 5, Devices: 8);

    private static readonly (string Event, string Title, Fill Fill)[] Phases =
    [
        ("decide", "decision", Style.Solid(7)),
        ("wpt", "WPT", Style.Hatched(4, Hatch.Rising)),
        ("upload", "upload", Style.Hatched(0, Hatch.None)),
        ("edge", "edge computing", Style.Hatched(3, Hatch.Crossed)),
        ("download", "download", Style.Hatched(1, Hatch.Falling)),
        ("compute", "local computing", Style.Hatched(2, Hatch.Upright)),
    ];

    private static readonly (string Event, string Title, int Marker, bool IsHollow)[] Marks =
    [
        ("done", "task completed", 3, true),
        ("drop", "task dropped", 4, false),
    ];

    private static readonly Pen ChannelDraw = new(Style.Colour(7), 1, [1.5, 2.5]);

    private readonly Recorded run;
    private readonly List<LoggedEvent> events = [];
    private readonly Dimension time = new("Time", "s", IsLog: false);

    public Timeline(Recorded run)
    {
        this.run = run;
        CsvReader.EachRow(Path.Combine(run.Folder, Recorder.EventsFile), csv =>
        {
            if (csv.Whole("slot") is var slot && slot < run.Info.FirstEventSlot + OnScreen.Slots)
            {
                var (start, end) = (csv.Number("start_s") ?? 0, csv.Number("end_s") ?? 0);
                events.Add(
                    new(
                        slot,
                        csv.Text("event"),
                        (int?)csv.Number("ap"),
                        (int?)csv.Number("device"),
                        start,
                        end,
                        csv.Number("bits"),
                        csv.Number("energy_j")
                    )
                );
            }
        });
    }

    public Figure ToFigure(string name, string note) => new(name, "", drawing => Draw(drawing, note), WriteData) { IsWide = true };

    private void Draw(Drawing drawing, string note)
    {
        var (info, most) = (run.Info, drawing.IsForPaper ? OnPaper : OnScreen);
        var extent = new Extent(
            (int)Math.Min(info.EventSlots, most.Slots),
            Math.Min(info.AccessPoints, most.AccessPoints),
            Math.Min(info.Devices, most.Devices)
        );
        var shown = events.FindAll(one => one.Slot < info.FirstEventSlot + extent.Slots);
        Caption(drawing, extent, note);

        var edges = Enumerable.Range(0, Math.Max(1, extent.Slots) + 1).Select(k => (info.FirstEventSlot + k) * info.SlotSeconds).ToList();
        var x = new Scale(time, [edges[0], edges[^1]], margin: 0);
        var lanes = Enumerable.Range(0, extent.Lanes).Reverse().Select(extent.NameOf).ToList();
        var left = Math.Max(lanes.Max(drawing.Measure) + 14, 68);
        Legend.Draw(drawing, Entries(shown));
        var grid = new PanelGrid(drawing, x, new Scale(new Dimension("", "") { Categories = lanes }, []))
        {
            Height = extent.Lanes * LaneHeight,
            LeftMargin = left,
            LabelsX = false,
            HasGrid = false,
        };
        grid.Draw(
            (_, frame) =>
            {
                foreach (var y in Enumerable.Range(1, extent.Lanes - 1).Select(lane => frame.Area.Top + lane * LaneHeight))
                {
                    drawing.Add(new Line(frame.Area.Left, y, frame.Area.Right, y, Style.Grid));
                }

                Zoomable(frame, () => DrawLanes(drawing, frame, extent, shown));
            }
        );
        drawing.Height += 4;
        BatteryLines.Draw(drawing, x, left, shown.FindAll(one => one.Name == "battery" && one.Device < extent.Devices), Zoomable);

        void Zoomable(Frame frame, Action draw)
        {
            var ends = $"{Svg.Numbers(frame.Area.Left, frame.Area.Width)} {Quantity.Format(x.Ends.Start)} {Quantity.Format(x.Ends.End)}";
            drawing.Add(
                new Group([.. edges[1..^1].Select(edge => Upright(frame, edge, new Pen(Style.Colour(7))))]) { Role = ("zoom", ends) },
                draw
            );
        }
    }

    private static Line Upright(Frame frame, double seconds, Pen pen) =>
        new(frame.At(seconds, 0).X, frame.Area.Top, frame.At(seconds, 0).X, frame.Area.Bottom, pen);

    private static IEnumerable<LegendEntry> Entries(List<LoggedEvent> shown) =>
        Phases
            .Select(phase => LegendEntry.Of(phase.Title, phase.Fill, phase.Event))
            .Concat(
                Marks.Select(mark => new LegendEntry(
                    mark.Title,
                    at => [Style.Marker(at, mark.Marker, OxyColors.Black, mark.IsHollow)],
                    mark.Event
                ))
            )
            .Append(new LegendEntry("channel drawn", at => [new Line(at.X, at.Y - 7, at.X, at.Y + 7, ChannelDraw)], "channel"))
            .Where(entry => shown.Exists(one => one.Name == entry.Curve));

    private void Caption(Drawing drawing, Extent extent, string note)
    {
        var (info, first) = (run.Info, run.Info.FirstEventSlot);
        var cuts = new[]
        {
            (extent.Slots, info.EventSlots, "recorded slots"),
            (extent.AccessPoints, info.AccessPoints, "access points"),
            (extent.Devices, info.Devices, "devices"),
        }
            .Where(part => part.Item1 < part.Item2)
            .Select(part => $"{part.Item1} of the {part.Item2} {part.Item3}")
            .ToList();
        drawing.Note(
            Words.Sentences(
                extent.Slots == 0
                    ? $"Run {run.Run} has no slot in the recorded range."
                    : $"Slots {first} to {first + extent.Slots - 1} of run {run.Run} ({run.Label}). Where a bar has room, its number is the device or access point at its other end.",
                cuts.Count > 0 ? $"It shows {Words.List(cuts)}; events.csv and trace.json have all." : null,
                note
            )
        );
    }

    private static void DrawLanes(Drawing drawing, Frame frame, Extent extent, List<LoggedEvent> shown)
    {
        var uploadsByStart = shown.Where(one => one.Name == "upload").ToLookup(one => (one.AccessPoint, one.Start));
        Each("channel", one => drawing.Add(Upright(frame, one.Start, ChannelDraw)));
        foreach (var (name, title, fill) in Phases)
        {
            Each(name, one =>
            {
                // Uploads that start together share the lane's height.
                var together = name == "upload" ? uploadsByStart[(one.AccessPoint, one.Start)].ToList() : [one];
                var (place, height) = (together.IndexOf(one), 0.8 / together.Count);
                foreach (
                    var accessPoint in Enumerable.Range(0, extent.AccessPoints).Where(index => name == "decide" || index == one.AccessPoint)
                )
                {
                    Bar(
                        one,
                        2 * accessPoint + (name == "edge" ? 1 : 0) + 0.1 + place * height,
                        height,
                        together.Count > 1 ? null : one.Device
                    );
                }

                // A device's lane has its radio above and its CPU below.
                if (one.Device < extent.Devices && name != "edge")
                {
                    Bar(
                        one,
                        extent.LaneOf(one.Device.Value) + (name == "compute" ? 0.67 : 0.06),
                        name == "compute" ? 0.27 : 0.57,
                        one.AccessPoint
                    );
                }
            });

            void Bar(LoggedEvent one, double top, double height, int? otherEnd)
            {
                // Work that takes no time shows as a thin mark that ends at its instant.
                var (start, end) = (frame.At(one.Start, 0).X, frame.At(one.End, 0).X);
                var box = new OxyRect(start, frame.Area.Top + top * LaneHeight, end - start, height * LaneHeight);
                drawing.Add(
                    end > start
                        ? new Box(box, fill) { Tip = Tip(title, one) }
                        : new Line(
                            [new(end - ThinnestBar, box.Top), box.TopRight, box.BottomRight, new(end - ThinnestBar, box.Bottom)],
                            new Pen(fill.Ink!.Value, 0.5),
                            fill.Ink
                        )
                        {
                            Tip = Tip(title, one),
                        }
                );
                var (from, to) = (Math.Max(start, frame.Area.Left), Math.Min(end, frame.Area.Right));
                if (otherEnd is not null && to > from)
                {
                    var crowding = (drawing.Measure($"{otherEnd}") + 4) / (to - from);
                    drawing.Add(
                        new Label(new((from + to) / 2, box.Center.Y), $"{otherEnd}")
                        {
                            Backing = fill.Hatch == Hatch.None ? null : fill.Colour,
                            Crowding = crowding,
                        }
                    );
                }
            }
        }

        foreach (var (name, title, marker, isHollow) in Marks)
        {
            Each(
                name,
                one =>
                {
                    var at = new ScreenPoint(
                        frame.At(one.Start, 0).X,
                        frame.Area.Top + (extent.LaneOf(one.Device ?? 0) + 0.5) * LaneHeight
                    );
                    drawing.Add(Style.Marker(at, marker, OxyColors.Black, isHollow) with { Tip = Tip(title, one) });
                },
                one => one.Device < extent.Devices
            );
        }

        void Each(string name, Action<LoggedEvent> draw, Predicate<LoggedEvent>? isShown = null) =>
            drawing.Add(new Group([]) { Role = ("curve", name) }, () =>
                shown.FindAll(one => one.Name == name && isShown?.Invoke(one) != false).ForEach(draw)
            );
    }

    private static string Tip(string title, LoggedEvent one)
    {
        string?[] parts =
        [
            Words.Upper(title)
                + (one.Device is null ? "" : $", device {one.Device}")
                + (one.AccessPoint is null ? "" : $", AP {one.AccessPoint}"),
            $"at {Amounts.Show(one.Start, "s", digits: 7)}{(one.End > one.Start ? $" for {Amounts.Show(one.End - one.Start, "s")}" : "")}",
            one.Bits is { } bits ? Amounts.Show(bits, "b") : null,
            one.Joules is { } joules ? Amounts.Show(joules, "J") : null,
        ];
        return string.Join('\n', parts.OfType<string>());
    }

    private void WriteData(CsvWriter csv)
    {
        csv.Header("event", "ap", "device", "start_s", "end_s", "energy_j");
        events.ForEach(one => csv.Text(one.Name).Numbers(one.AccessPoint, one.Device, one.Start, one.End, one.Joules).EndRow());
    }

    /// <summary>How much of a log a picture holds.</summary>
    private sealed record Extent(int Slots, int AccessPoints, int Devices)
    {
        public int Lanes => LaneOf(Devices);

        public int LaneOf(int device) => 2 * AccessPoints + device;

        public string NameOf(int lane) =>
            lane >= LaneOf(0) ? $"Device {lane - LaneOf(0)}" : $"{(lane % 2 == 0 ? "AP" : "Edge")} {lane / 2}";
    }
}
