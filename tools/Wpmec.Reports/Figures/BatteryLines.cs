using OxyPlot;

namespace Wpmec.Reports;

/// <summary>The panel beneath a timeline. Colours belong to the phases there, so its lines are black and told apart by their dashes.</summary>
internal static class BatteryLines
{
    private const int MostNamed = 6;
    private const double Height = 130;

    private static readonly Pen Faint = new(OxyColor.FromRgb(0xB8, 0xB8, 0xB8), 0.8);

    /// <param name="drawing">The timeline.</param>
    /// <param name="x">Its time.</param>
    /// <param name="left">Its left margin.</param>
    /// <param name="levels">The events that give the levels.</param>
    /// <param name="zoomable">Draws something so that it follows the timeline's zoom.</param>
    public static void Draw(Drawing drawing, Scale x, double left, List<LoggedEvent> levels, Action<Frame, Action> zoomable)
    {
        var lines = levels.GroupBy(level => level.Device!.Value).OrderBy(line => line.Average(level => level.Joules)).ToList();

        // Of many, the emptiest, the median and the fullest are named.
        var named = (lines.Count > MostNamed ? [lines[0], lines[lines.Count / 2], lines[^1]] : lines)
            .Select(line => line.Key)
            .Order()
            .ToList();
        var y = new Scale(drawing.AsY(new Dimension("Battery", "J", IsLog: false)), [0, .. levels.Select(level => level.Joules ?? 0)]);
        Legend.Draw(
            drawing,
            named
                .Cast<int?>()
                .Concat(named.Count < lines.Count ? [null] : [])
                .Select(device => new LegendEntry(NameOf(device), at => [LegendEntry.Stroke(at, PenOf(device))], NameOf(device)))
        );
        new PanelGrid(drawing, x, y)
        {
            Height = Height,
            LeftMargin = left,
            HasGrid = false,
        }.Draw((_, frame) => zoomable(frame, () =>
                {
                    foreach (var line in lines.OrderBy(line => named.Contains(line.Key)))
                    {
                        var device = named.Contains(line.Key) ? line.Key : (int?)null;
                        var points = line.Select(level => frame.At(level.Start, level.Joules ?? 0)).ToList();
                        var spots = line.Zip(points, (level, at) =>
                            new Spot(at) { Tip = $"Device {line.Key}: {y.Dimension.Show(level.Joules ?? 0)}" }
                        );
                        drawing.Add(new Group([new Line(points, PenOf(device)), .. spots]) { Role = ("curve", NameOf(device)) });
                    }
                }));

        static string NameOf(int? device) => device is null ? "other devices" : $"device {device}";

        Pen PenOf(int? device) => device is { } index ? new Pen(OxyColors.Black, 1.2, Style.PenOf(named.IndexOf(index)).Dashes) : Faint;
    }
}
