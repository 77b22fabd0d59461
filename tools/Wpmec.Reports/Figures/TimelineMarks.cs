using OxyPlot;

namespace Wpmec.Reports;

/// <summary>The instants in a timeline: what happens to tasks, and the calls of the scheduler. A cause has the same mark as its event.</summary>
internal static class TimelineMarks
{
    private const string Call = "call";
    private const double StackStep = 7.5;

    private static readonly Pen CallPen = new(OxyColors.Black, 0.8);

    private static readonly Mark[] OfTasks =
    [
        new("arrival", "task arrived", Marker: 6, IsHollow: true),
        new("done", "task completed", Marker: 3, IsHollow: true),
        new("drop", "task dropped", Marker: 4, IsHollow: false),
    ];

    private static readonly Mark[] OfOtherCauses =
    [
        new("sent", "task sent", Marker: 2, IsHollow: true),
        new("channel", "new gains", Marker: 7, IsHollow: true),
        new("full", "battery full", Marker: 1, IsHollow: false),
        new("off", "device off", Marker: 0, IsHollow: false),
        new("on", "device on", Marker: 1, IsHollow: true),
        new("time", "requested time", Marker: 0, IsHollow: true),
    ];

    public static IEnumerable<LegendEntry> Entries(List<LoggedEvent> shown, bool hasCalls)
    {
        var words = shown
            .SelectMany(one => one.Causes)
            .Concat(shown.Select(one => one.Name).Intersect(OfTasks.Select(mark => mark.Word)))
            .ToHashSet();
        var marks =
            from mark in OfTasks.Concat(OfOtherCauses)
            where words.Contains(mark.Word)
            select new LegendEntry(mark.Title, at => [mark.At(at)], OfTasks.Contains(mark) ? mark.Word : Call);
        return hasCalls
            ? marks.Prepend(new LegendEntry("call, with its causes", at => [new Line(at.X, at.Y - 7, at.X, at.Y + 7, CallPen)], Call))
            : marks;
    }

    /// <param name="drawing">The timeline.</param>
    /// <param name="events">Those of the devices that have a lane.</param>
    /// <param name="placeOf">Where an event is drawn.</param>
    public static void DrawTasks(Drawing drawing, List<LoggedEvent> events, Func<LoggedEvent, ScreenPoint> placeOf)
    {
        foreach (var mark in OfTasks)
        {
            var shapes = events.Where(one => one.Name == mark.Word).Select(one => mark.At(placeOf(one)) with { Tip = one.Tip(mark.Title) });
            drawing.Add(new Group([.. shapes]) { Role = ("curve", mark.Word) });
        }
    }

    /// <summary>Draws each call as a line across its lane, with its causes one above the other.</summary>
    public static void DrawCalls(Drawing drawing, IEnumerable<LoggedEvent> calls, Func<LoggedEvent, ScreenPoint> placeOf, double laneHeight)
    {
        var shapes = new List<Shape>();
        foreach (var call in calls)
        {
            var (at, causes) = (placeOf(call), OfTasks.Concat(OfOtherCauses).Where(mark => call.Causes.Contains(mark.Word)).ToList());
            var tip = call.Tip(call.Causes.Length == 0 ? "regular call" : $"call on {Words.List([.. call.Causes])}");
            var step = Math.Min(StackStep, laneHeight / (causes.Count + 0.5));
            shapes.Add(new Line(at.X, at.Y - laneHeight / 2, at.X, at.Y + laneHeight / 2, CallPen) { Tip = tip });
            shapes.AddRange(
                causes.Select((mark, k) => mark.At(new(at.X, at.Y + (k - (causes.Count - 1) / 2.0) * step)) with { Tip = tip })
            );
        }

        drawing.Add(new Group(shapes) { Role = ("curve", Call) });
    }

    private sealed record Mark(string Word, string Title, int Marker, bool IsHollow)
    {
        public Shape At(ScreenPoint at) => Style.Marker(at, Marker, OxyColors.Black, IsHollow);
    }
}
