using OxyPlot;

namespace Wpmec.Reports;

/// <summary>A kind of event that takes time, and the strip of a device's lane that it has.</summary>
/// <param name="Event">Its word in the log.</param>
/// <param name="Title">For the legend.</param>
/// <param name="Fill">Its look.</param>
/// <param name="Top">As a share of the lane.</param>
/// <param name="Height">Likewise, and 0 if it is not drawn there.</param>
internal sealed record TimelineBars(string Event, string Title, Fill Fill, double Top = 0, double Height = 0)
{
    private const double Thinnest = 2.5;

    /// <summary>Later ones cover earlier ones. A device's lane has its radio above and its CPU below.</summary>
    public static readonly TimelineBars[] All =
    [
        new("decide", "decision", Style.Solid(7)),
        new("wpt", "WPT", Style.Hatched(4, Hatch.Rising)),
        new("upload", "upload", Style.Hatched(0, Hatch.None), 0.06, 0.57),
        new("edge", "edge computing", Style.Hatched(3, Hatch.Crossed)) { Station = "Edge" },
        new("backhaul", "backhaul", Style.Hatched(5, Hatch.Falling)) { Station = "Backhaul" },
        new("transit", "latency", Style.Hatched(7, Hatch.None)) { Station = "Latency" },
        new("cloud", "cloud computing", Style.Hatched(3, Hatch.Level)) { Station = TimelineExtent.Cloud },
        new("control", "power of the controls", Style.Hatched(6, Hatch.Falling)) { Station = TimelineExtent.Channel },
        new("download", "download", Style.Hatched(1, Hatch.Falling), 0.06, 0.57),
        new("compute", "local computing", Style.Hatched(2, Hatch.Upright), 0.67, 0.27),
        new("lost_packet", "lost packet", new Fill(OxyColors.White, OxyColors.Black, Hatch.Crossed), 0.06, 0.57) { Station = null },
        new("receive", "receiver draws power", Style.Solid(1), 0.53, 0.1),
        new("lost_harvest", "lost harvest", Style.Solid(4), 0.02, 0.12),
        new("off", "off", Style.Hatched(7, Hatch.Level), 0.06, 0.88),
    ];

    /// <summary>The kind of lane that it has beside its device's, if any.</summary>
    public string? Station { get; init; } = "AP";

    /// <param name="drawing">The timeline.</param>
    /// <param name="frame">Its lanes.</param>
    /// <param name="one">The event.</param>
    /// <param name="strip">Its place below the top of the frame.</param>
    /// <param name="otherEnd">A number to write into it.</param>
    public void Draw(Drawing drawing, Frame frame, LoggedEvent one, (double Top, double Height) strip, int? otherEnd)
    {
        // Work that takes no time shows as a thin mark that ends at its instant.
        var (start, end) = (frame.At(one.Start, 0).X, frame.At(one.End, 0).X);
        var box = new OxyRect(start, frame.Area.Top + strip.Top, end - start, strip.Height);
        Shape bar =
            end > start
                ? new Box(box, Fill)
                : new Line(
                    [new(end - Thinnest, box.Top), box.TopRight, box.BottomRight, new(end - Thinnest, box.Bottom)],
                    new Pen(Fill.Ink!.Value, 0.5),
                    Fill.Ink
                );
        drawing.Add(bar with { Tip = one.Tip(Title) });
        var (from, to) = (Math.Max(start, frame.Area.Left), Math.Min(end, frame.Area.Right));
        if (otherEnd is not null && to > from)
        {
            drawing.Add(
                new Label(new((from + to) / 2, box.Center.Y), $"{otherEnd}")
                {
                    Backing = Fill.Hatch == Hatch.None ? null : Fill.Colour,
                    Crowding = (drawing.Measure($"{otherEnd}") + 4) / (to - from),
                }
            );
        }
    }
}
