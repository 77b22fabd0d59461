using OxyPlot;

namespace Wpmec.Reports;

/// <summary>Where the access points and the devices stand, with the unstable ones marked by what they lack.</summary>
internal sealed class NetworkMap(Layout layout, DeviceTotals? totals)
{
    private const string Name = "network-map";
    private const int MostNumbered = 40;
    private const int MostTips = 2000;
    private const double Margin = 0.06;

    // A strip of devices still gets room for its markers and labels.
    private const double LeastSide = 0.2;

    /// <summary>The map of the study's layout and, if another run is the first unstable one, that one's too.</summary>
    public static IEnumerable<Figure> Of(StudyResults results)
    {
        var shown = results.Layout;
        if (results is { FirstUnstable: { } run, UnstableLayout: { } layout })
        {
            var (marked, caption) = (results.Devices[run.Run], $"The unstable devices of {DeviceTables.NameRun(results, run)}.");
            if (shown.AccessPointPaths.Count == 0 && IsSame(layout, shown))
            {
                yield return new NetworkMap(shown, marked).ToFigure(Name, $"{caption} It starts from the layout of the first run.");
                yield break;
            }

            yield return new NetworkMap(layout, marked).ToFigure("unstable-devices", caption);
        }

        yield return new NetworkMap(shown, results.Devices.GetValueOrDefault(shown.Run)).ToFigure(
            Name,
            shown.AccessPointPaths.Count > 0 && results.Runs.FirstOrDefault(one => one.Run == shown.Run) is { } moving
                ? $"The network of {DeviceTables.NameRun(results, moving)} at its start, and the paths that its access points took."
                : "The network of the first run, at its start."
        );
    }

    // The devices' totals hold their positions in single precision.
    private static bool IsSame(Layout one, Layout other) =>
        one.Area == other.Area
        && one.AccessPoints.SequenceEqual(other.AccessPoints)
        && one.Devices.Select(at => ((float)at.X, (float)at.Y)).SequenceEqual(other.Devices.Select(at => ((float)at.X, (float)at.Y)));

    private static Shape Symbol(ScreenPoint at, Lack? lack, double size = 3) =>
        lack switch
        {
            null => Style.Marker(at, 0, Style.Colour(0), size: size),
            Lack.Energy => Style.Marker(at, 1, Style.Colour(1), isHollow: true, 4.5),
            Lack.RadioTime => Style.Marker(at, 3, Style.Colour(2), isHollow: true, 4.5),
            Lack.Service => Style.Marker(at, 0, OxyColors.Black, isHollow: true, 5),
            Lack.Backhaul => Style.Marker(at, 5, Style.Colour(4), isHollow: true, 5),
            Lack.CloudCapacity => Style.Marker(at, 7, Style.Colour(5), isHollow: true, 4.5),
            _ => Style.Marker(at, 4, Style.Colour(3), isHollow: true, 5),
        };

    private static Shape Mast(ScreenPoint at, double size = 6) => Style.Marker(at, 2, OxyColors.Black, size: size);

    private static Line Track(IEnumerable<ScreenPoint> corners) => new([.. corners], new Pen(Style.Colour(5)));

    private static Line Route(IEnumerable<ScreenPoint> corners) => new([.. corners], new Pen(OxyColors.Black));

    private Figure ToFigure(string name, string caption) => new(name, caption, Draw, csv => ResultTables.WriteNetwork(layout, csv));

    private Lack? LackOf(int device) => totals?.Verdicts.ElementAtOrDefault(device).Lack;

    private void Draw(Drawing drawing)
    {
        var all = layout
            .AccessPoints.Concat(layout.Devices)
            .Concat(layout.Paths.Values.Concat(layout.AccessPointPaths.Values).SelectMany(path => path))
            .Append(default)
            .Append(layout.Area)
            .ToList();
        var longest = Math.Max(all.Max(at => at.X) - all.Min(at => at.X), all.Max(at => at.Y) - all.Min(at => at.Y));
        var (x, y) = (Side("x", at => at.X), Side("y", at => at.Y));
        var unstable = Enumerable.Range(0, layout.Devices.Count).Where(device => LackOf(device) is not null).ToList();
        Legend.Draw(
            drawing,
            [
                new("access points", at => [Mast(at)]),
                .. layout
                    .AccessPointPaths.Take(1)
                    .Select(_ => new LegendEntry("their paths", at => [Route([at - new ScreenVector(8, 0), at + new ScreenVector(8, 0)])])),
                .. layout
                    .Paths.Take(1)
                    .Select(_ => new LegendEntry("paths", at => [Track([at - new ScreenVector(8, 0), at + new ScreenVector(8, 0)])])),
                .. Enumerable
                    .Range(0, layout.Devices.Count)
                    .Select(LackOf)
                    .Distinct()
                    .Order()
                    .Select(lack => new LegendEntry(lack is { } lacked ? $"unstable: lacks {DeviceTables.Name(lacked)}" : "devices", at =>
                        [Symbol(at, lack)]
                    )),
            ]
        );
        var aspect = (x.Ends.End - x.Ends.Start) / (y.Ends.End - y.Ends.Start);
        new PanelGrid(drawing, x, y)
        {
            Height = 0.68 * drawing.Width,
            Aspect = aspect,
            HasGrid = false,
        }.Draw(
            (_, frame) =>
            {
                drawing.Add(new Box(frame.Between(0, 0, layout.Area.X, layout.Area.Y), new Fill(OxyColor.FromRgb(0xF1, 0xF3, 0xF6))));
                foreach (var path in layout.Paths.Values)
                {
                    drawing.Add(Track(path.Select(at => frame.At(at.X, at.Y))));
                }

                foreach (var (index, path) in layout.AccessPointPaths)
                {
                    drawing.Add(Route(path.Select(at => frame.At(at.X, at.Y))) with { Tip = $"The path of access point {index}" });
                }

                foreach (var (index, at) in layout.AccessPoints.Index())
                {
                    drawing.Add(
                        Mast(frame.At(at.X, at.Y), layout.AccessPoints.Count > 100 ? 3 : 6) with
                        {
                            Tip = Tip($"Access point {index}", at),
                        }
                    );
                }

                foreach (var (index, at) in layout.Devices.Index().OrderBy(device => LackOf(device.Index)))
                {
                    var tip =
                        layout.Devices.Count > MostTips
                            ? null
                            : Tip($"Device {index}", at) + (LackOf(index) is { } lack ? $"\nlacks {DeviceTables.Name(lack)}" : "");
                    drawing.Add(Symbol(frame.At(at.X, at.Y), LackOf(index), layout.Devices.Count > 300 ? 0.8 : 3) with { Tip = tip });
                }

                Number(drawing, frame, unstable);
            }
        );

        Scale Side(string title, Func<Position, double> of)
        {
            var (least, most) = (all.Min(of), all.Max(of));
            var pad = Math.Max(Margin * longest, (LeastSide * longest - (most - least)) / 2);
            return new Scale(new Dimension(title, "m", IsLog: false), [least - pad, most + pad], margin: 0);
        }

        static string Tip(string name, Position at) => $"{name} at {Amounts.Show(at.X, "m")}, {Amounts.Show(at.Y, "m")}";
    }

    /// <summary>Puts each number on a side of its device where it covers no marker and no other number.</summary>
    private void Number(Drawing drawing, Frame frame, List<int> devices)
    {
        var taken = layout
            .AccessPoints.Concat(devices.Select(device => layout.Devices[device]))
            .Select(at => Around(frame.At(at.X, at.Y), 5, 5))
            .ToList();
        var numbered = 0;
        foreach (var device in devices.Take(MostNumbered))
        {
            var (at, half) = (frame.At(layout.Devices[device].X, layout.Devices[device].Y), drawing.Measure($"{device}") / 2);
            ScreenVector[] sides = [new(half + 8, 0), new(-half - 8, 0), new(0, -13), new(0, 13)];
            foreach (var place in sides.Select(side => Around(at + side, half, 6)).Where(IsFree).Take(1))
            {
                taken.Add(place);
                drawing.Add(new Label(place.Center, $"{device}"));
                numbered++;
            }
        }

        if (numbered < devices.Count)
        {
            drawing.Note(
                $"{devices.Count - numbered} of the {devices.Count} unstable devices have no room for their number; {ResultTables.Devices} has all."
            );
        }

        bool IsFree(OxyRect place) =>
            frame.Area.Contains(place.TopLeft)
            && frame.Area.Contains(place.BottomRight)
            && !taken.Exists(other =>
                other.Left < place.Right && place.Left < other.Right && other.Top < place.Bottom && place.Top < other.Bottom
            );

        static OxyRect Around(ScreenPoint centre, double across, double up) => new OxyRect(centre, centre).Inflate(across, up);
    }
}
