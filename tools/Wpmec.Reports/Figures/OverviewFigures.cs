using OxyPlot;

namespace Wpmec.Reports;

/// <summary>The figures of every report: where the energy went, and the delays.</summary>
internal static class OverviewFigures
{
    private const double BarHeight = 15;

    private static readonly Fill[] Fills =
    [
        Style.Solid(0),
        Style.Hatched(1, Hatch.Rising),
        Style.Hatched(2, Hatch.Crossed),
        Style.Hatched(3, Hatch.None),
        Style.Hatched(4, Hatch.Falling),
        Style.Hatched(5, Hatch.Upright),
        Style.Hatched(7, Hatch.Level),
        Style.Solid(1),
        Style.Hatched(6, Hatch.Falling),
        Style.Hatched(4, Hatch.Crossed),
    ];

    public static Figure AccessPointEnergy(Showcase showcase)
    {
        (string Part, string Metric)[] forwarding = [("backhaul", "backhaul_energy_per_slot_j"), ("cloud", "cloud_energy_per_slot_j")];
        (string Part, string Metric)[] steering = [("the channel's controls", Metric.ChannelEnergy)];
        var isForwarding = IsUsed(showcase, forwarding);
        return Bars(
            showcase,
            "energy-of-access-points",
            isForwarding
                ? "Where the energy of the access points, their backhauls and the cloud went."
                : "Where the access points' energy went.",
            new Dimension("Energy per slot", "J", IsLog: false),
            [
                ("WPT", Metric.WptEnergy),
                ("edge computing", "edge_energy_per_slot_j"),
                ("downloads", "download_energy_per_slot_j"),
                .. isForwarding ? forwarding : [],
                .. IsUsed(showcase, steering) ? steering : [],
            ]
        );
    }

    public static Figure DeviceEnergy(Showcase showcase) =>
        Bars(
            showcase,
            "energy-of-devices",
            "Where the devices' energy went, over the whole run.",
            new Dimension("Energy of all devices", "J", IsLog: false),
            ["useful work", "moved no bits", "overflowed", "left in batteries"],
            mean => [Math.Max(0, mean("spent_j") - mean("idle_j")), mean("idle_j"), mean("overflow_j"), mean("battery_j")]
        );

    public static Figure Tasks(Showcase showcase)
    {
        (string Part, string Metric)[] further =
        [
            ("by a full buffer", "tasks_dropped_by_buffer"),
            ("on a backhaul", "tasks_dropped_at_backhaul"),
            ("in the cloud", "tasks_dropped_at_cloud"),
        ];
        return Bars(
            showcase,
            "fate-of-tasks",
            "How many tasks were completed, and where the others were when they were dropped.",
            new Dimension("Tasks", "", IsLog: false),
            [
                ("completed", "tasks_completed"),
                ("in the queue", "tasks_dropped_at_device"),
                ("on the CPU", "tasks_dropped_at_cpu"),
                ("on the radio", "tasks_dropped_at_radio"),
                ("at the edge", "tasks_dropped_at_edge"),
                ("in the download", "tasks_dropped_at_download"),
                ("by the scheduler", "tasks_dropped_by_scheduler"),
                .. IsUsed(showcase, further) ? further : [],
            ]
        );
    }

    public static Figure Throughput(Showcase showcase) =>
        Bars(
            showcase,
            "throughput",
            "Bits with a result, over all devices.",
            new Dimension("Throughput", "b/s", IsLog: false),
            ["worst device", "all others"],
            mean => [mean("worst_device_throughput_bps"), mean(Metric.Throughput) - mean("worst_device_throughput_bps")]
        );

    /// <summary>Returns null if no bit has a delay.</summary>
    public static Figure? Delays(Showcase showcase)
    {
        var timed = showcase.Points.Where(one => one.Point.Runs[0].Metrics.DelayQuantiles.Length > 0).ToList();
        var curves = timed
            .GroupBy(one => Labels.Likeness(one.Point.Runs[0].Metrics.DelayQuantiles.Cast<double?>()))
            .Select(same => new Curve(
                string.Join("; ", same.Select(one => one.Label)),
                [
                    .. same.First()
                        .Point.Runs[0]
                        .Metrics.DelayQuantiles.Zip(RunMetrics.QuantileShares, (delay, share) =>
                            new CurvePoint(delay, Units.Tidy(100 * share))
                        ),
                ]
            ));
        var untimed = showcase.Points.Except(timed).Select(one => one.Label).ToList();
        var caption = Words.Sentences(
            "Delay from a bit's arrival to its result, in the first replication.",
            showcase.Note,
            untimed.Count > 0 ? $"No bit has a delay in {string.Join("; ", untimed)}." : null
        );
        return timed.Count == 0
            ? null
            : new LineChart(new("Delay", "s"), new("Bits finished within that delay", "%", IsLog: false), [.. curves]).ToFigure(
                "delay-distribution",
                caption
            );
    }

    private static bool IsUsed(Showcase showcase, (string Part, string Metric)[] parts) =>
        showcase.Points.Any(one => parts.Any(part => one.Point.Of(part.Metric).Mean > 0));

    private static Figure Bars(Showcase showcase, string name, string caption, Dimension dimension, (string Part, string Metric)[] parts) =>
        Bars(showcase, name, caption, dimension, [.. parts.Select(one => one.Part)], mean => [.. parts.Select(one => mean(one.Metric))]);

    private static Figure Bars(
        Showcase showcase,
        string name,
        string caption,
        Dimension dimension,
        string[] parts,
        Func<Func<string, double>, double[]> split
    )
    {
        var rows = showcase.Points.Select(one => (one.Label, Values: split(metric => one.Point.Of(metric).Mean ?? 0))).ToList();
        return new Figure(name, Words.Sentences(caption, showcase.Note), Draw, csv =>
        {
            csv.Header(["series", .. parts.Select(part => (dimension with { Title = part }).Heading)]);
            rows.ForEach(row => csv.Text(row.Label).Numbers(Array.ConvertAll(row.Values, value => (double?)value)).EndRow());
        });

        // A label stands above its bar, where it has the whole width.
        void Draw(Drawing drawing)
        {
            var longest = rows.Max(row => row.Values.Sum());
            var x = new Scale(dimension, [0, longest > 0 ? 1.04 * longest : 1], margin: 0);
            var y = new Scale(new Dimension("", "") { Categories = rows.ConvertAll(_ => "") }, []);
            Legend.Draw(
                drawing,
                parts
                    .Index()
                    .Where(part => rows.Exists(row => row.Values[part.Index] > 0))
                    .Select(part => LegendEntry.Of(part.Item, Fills[part.Index]))
            );
            new PanelGrid(drawing, x, y) { Height = rows.Count * (BarHeight + Drawing.LineHeight + 7) + 4 }.Draw(
                (_, frame) =>
                {
                    foreach (var (index, (label, values)) in rows.Index())
                    {
                        var (middle, start) = (frame.At(0, rows.Count - 1 - index).Y, 0.0);
                        var text = drawing.Fit(label, frame.Area.Width - 8);
                        drawing.Add(
                            new Label(new(frame.Area.Left + 4, middle - 9), text, HorizontalAlignment.Left) { Backing = OxyColors.White }
                        );
                        foreach (var (part, value) in values.Index().Where(part => part.Item > 0))
                        {
                            var bar = OxyRect.Create(frame.At(start, 0).X, middle, frame.At(start += value, 0).X, middle + BarHeight);
                            drawing.Add(new Box(bar, Fills[part]) { Tip = $"{label}\n{parts[part]}: {dimension.Show(value)}" });
                        }
                    }
                }
            );
        }
    }
}
