using OxyPlot;

namespace Wpmec.Reports;

/// <summary>A few slots of the event log: a lane per access point, server, backhaul and device, one for a scheduler that reacts, and the battery levels beneath.</summary>
internal sealed class Timeline
{
    private const double LaneHeight = 26;

    private static readonly Pen ChannelDraw = new(Style.Colour(7), 1, [1.5, 2.5]);

    private readonly Recorded run;
    private readonly FigureSettings settings;
    private readonly List<LoggedEvent> events = [];
    private bool hasTasks;

    public Timeline(Recorded run, FigureSettings settings)
    {
        (this.run, this.settings) = (run, settings);
        var most = TimelineExtent.Of(run.Info, settings, isForPaper: false);
        CsvReader.EachRow(Path.Combine(run.Folder, EventTable.FileName), csv =>
        {
            hasTasks = csv.Has("age_s");
            if (most.Holds(csv.Whole("slot")))
            {
                events.Add(LoggedEvent.Read(csv));
            }
        });
    }

    public Figure ToFigure(string name, string note) =>
        new(name, settings.Title ?? "", drawing => Draw(drawing, note), WriteData) { IsWide = true };

    private void Draw(Drawing drawing, string note)
    {
        var info = run.Info;
        var extent = TimelineExtent.Of(info, settings, drawing.IsForPaper);
        if (settings.Devices?.Except(extent.Devices).ToList() is [_, ..] missing)
        {
            drawing.Warnings.Add(
                $"there is no device {string.Join(" or ", missing)}; run {run.Run} has the devices 0 to {info.Devices - 1}."
            );
        }

        // Without tasks, bits arrive at the end of every slot, and marks for them would only clutter. So would a latency of 0.
        var shown = events.FindAll(one =>
            extent.Holds(one.Slot) && (hasTasks || one.Name != "arrival") && (one.Name != "transit" || one.End > one.Start)
        );
        extent = extent.For(shown, hasCalls: events.Exists(one => one.Name == "decide" && (one.Causes.Length > 0 || one.End == one.Start)));
        Caption(drawing, extent, note);

        var edges = Enumerable.Range(0, Math.Max(1, extent.Slots) + 1).Select(k => (extent.FirstSlot + k) * info.SlotSeconds).ToList();
        var time = drawing.AsX(TimelineExtent.Time);
        var x = new Scale(time with { Limits = (Within(time.Limits.From), Within(time.Limits.To)) }, [edges[0], edges[^1]], margin: 0);
        var lanes = Enumerable.Range(0, extent.Lanes).Reverse().Select(extent.NameOf).ToList();
        var left = Math.Max(lanes.Max(drawing.Measure) + 14, 68);
        Legend.Draw(drawing, Entries(shown, extent));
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
                foreach (
                    var y in Enumerable.Range(1, extent.Lanes - 1).Select(lane => frame.Area.Top + lane * frame.Area.Height / extent.Lanes)
                )
                {
                    drawing.Add(new Line(frame.Area.Left, y, frame.Area.Right, y, Style.Grid));
                }

                Zoomable(frame, () => DrawLanes(drawing, frame, extent, shown));
            }
        );
        drawing.Height += 4;
        BatteryLines.Draw(drawing, x, left, shown.FindAll(one => one.Name == "battery" && extent.Shows(one)), Zoomable);

        // Beyond the slots that are shown, empty lanes would pass for idle time.
        double? Within(double? limit) => limit > edges[0] && limit < edges[^1] ? limit : null;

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

    private static IEnumerable<LegendEntry> Entries(List<LoggedEvent> shown, TimelineExtent extent) =>
        TimelineBars
            .All.Select(phase => LegendEntry.Of(phase.Title, phase.Fill, phase.Event))
            .Append(new LegendEntry("channel drawn", at => [new Line(at.X, at.Y - 7, at.X, at.Y + 7, ChannelDraw)], "channel"))
            .Where(entry => shown.Exists(one => one.Name == entry.Curve && (one.Name != "decide" || one.End > one.Start)))
            .Concat(TimelineMarks.Entries(shown, extent.HasCalls));

    private void Caption(Drawing drawing, TimelineExtent extent, string note)
    {
        var (info, first) = (run.Info, extent.FirstSlot);
        var cuts = new[]
        {
            (extent.Slots, info.EventSlots, "recorded slots"),
            (extent.AccessPoints, info.AccessPoints, "access points"),
            (extent.Devices.Count, info.Devices, "devices"),
        }
            .Where(part => part.Item1 < part.Item2)
            .Select(part => $"{part.Item1} of the {part.Item2} {part.Item3}")
            .ToList();
        drawing.Note(
            Words.Sentences(
                extent.Slots == 0
                    ? $"Run {run.Run} has no slot in the recorded range{(settings.XLimits is null ? "" : " and within x_limits")}."
                    : $"Slots {first} to {first + extent.Slots - 1} of run {run.Run} ({run.Label}). Where a bar has room, its number is the device or access point at its other end.",
                cuts.Count > 0 ? $"It shows {Words.List(cuts)}; events.csv and trace.json have all." : null,
                note
            )
        );
    }

    private void DrawLanes(Drawing drawing, Frame frame, TimelineExtent extent, List<LoggedEvent> shown)
    {
        var laneHeight = frame.Area.Height / extent.Lanes;
        Each("channel", one => drawing.Add(Upright(frame, one.Start, ChannelDraw)));
        foreach (var bars in TimelineBars.All)
        {
            var name = bars.Event;
            var mayOverlap = name == "upload" || bars.Station is not ("AP" or null);
            var rows = LoggedEvent.InRows(
                shown.Where(one => mayOverlap && one.Name == name).GroupBy(one => extent.LaneOf(bars.Station, one.AccessPoint)),
                slackSeconds: 1e-6 * run.Info.SlotSeconds
            );
            Each(name, one =>
            {
                // Within the slot, the access points work on while the scheduler decides.
                if (name == "decide" && extent.HasCalls)
                {
                    if (one.End > one.Start)
                    {
                        Bar(one, top: 0.3, height: 0.4, otherEnd: null);
                    }

                    return;
                }

                var (row, together) = rows.GetValueOrDefault(one, (0, 1));
                var accessPoints = name == "decide" ? Enumerable.Range(0, extent.AccessPoints).Cast<int?>() : [one.AccessPoint];
                foreach (var lane in accessPoints.Select(accessPoint => extent.LaneOf(bars.Station, accessPoint)).Where(lane => lane >= 0))
                {
                    Bar(one, lane + 0.1 + row * 0.8 / together, 0.8 / together, together > 1 ? null : one.Device);
                }

                if (extent.Shows(one) && bars.Height > 0)
                {
                    Bar(one, extent.LaneOf(one.Device!.Value) + bars.Top, bars.Height, one.AccessPoint);
                }
            });

            void Bar(LoggedEvent one, double top, double height, int? otherEnd) =>
                bars.Draw(drawing, frame, one, (top * laneHeight, height * laneHeight), otherEnd);
        }

        TimelineMarks.DrawTasks(drawing, shown.FindAll(extent.Shows), one => InLane(one, extent.LaneOf(one.Device ?? 0)));
        if (extent.HasCalls)
        {
            TimelineMarks.DrawCalls(drawing, Calls(extent, shown), call => InLane(call, 0), laneHeight);
        }

        ScreenPoint InLane(LoggedEvent one, int lane) => new(frame.At(one.Start, 0).X, frame.Area.Top + (lane + 0.5) * laneHeight);

        void Each(string name, Action<LoggedEvent> draw) =>
            drawing.Add(new Group([]) { Role = ("curve", name) }, () => shown.FindAll(one => one.Name == name).ForEach(draw));
    }

    /// <summary>A regular call that takes no time and asks for no wake is not in the log.</summary>
    private IEnumerable<LoggedEvent> Calls(TimelineExtent extent, List<LoggedEvent> shown) =>
        from slot in Enumerable.Range(0, extent.Slots).Select(k => extent.FirstSlot + k)
        let start = slot * run.Info.SlotSeconds
        from call in shown
            .Where(one => one.Name == "decide" && one.Slot == slot)
            .DefaultIfEmpty(new(slot, "decide", null, null, start, start, null, null))
        select call;

    private void WriteData(CsvWriter csv)
    {
        csv.Header("event", "ap", "device", "start_s", "end_s", "energy_j", "cause", "task");
        events.ForEach(one =>
            csv.Text(one.Name)
                .Numbers(one.AccessPoint, one.Device, one.Start, one.End, one.Joules)
                .Text(string.Join('+', one.Causes))
                .Numbers(one.Task)
                .EndRow()
        );
    }
}
