using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace Wpmec.Reports;

/// <summary>A quantity along an axis.</summary>
/// <param name="Title">Its name.</param>
/// <param name="Unit">Its SI unit, or empty.</param>
/// <param name="IsLog">Whether the axis is logarithmic; null leaves that to the data.</param>
internal sealed record Dimension(string Title, string Unit, bool? IsLog = null)
{
    /// <summary>The names at 0, 1, 2, … where the values are not numbers.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    public static Dimension Of(Metric metric, bool? isLog) => new(metric.Title, metric.Unit, isLog);
}

/// <summary>An axis fitted to its data: a unit prefix that suits it, and a logarithmic scale if it spans much.</summary>
internal sealed class Scale
{
    private const double LogarithmicSpan = 30;

    private readonly Dimension dimension;
    private readonly double divisor;
    private readonly double lowest;
    private readonly double highest;
    private readonly bool isWhole;

    /// <param name="dimension">What is shown.</param>
    /// <param name="values">The values, which decide the kind of scale.</param>
    /// <param name="extent">Further values to make room for, such as the ends of intervals.</param>
    public Scale(Dimension dimension, IReadOnlyCollection<double> values, IEnumerable<double>? extent = null)
    {
        this.dimension = dimension;
        var (least, most) = values.Count > 0 ? (values.Min(), values.Max()) : (0, 1);
        IsLog =
            dimension.Categories is null
            && most > 0
            && (dimension.IsLog ?? (least > 0 && most / least > LogarithmicSpan && !IsEvenlySpaced(values)));
        var floor =
            IsLog ? values.Where(value => value > 0).Min() / 2
            : least >= 0 ? 0
            : double.NegativeInfinity;
        var shown = values.Concat(extent ?? []).Where(value => value >= floor).DefaultIfEmpty(0).ToList();
        (divisor, var unit) = Units.Prefix(IsLog ? Math.Sqrt(2 * floor * most) : Math.Max(most, -least), dimension.Unit);
        (lowest, highest) = (shown.Min() / divisor, shown.Max() / divisor);
        isWhole = values.All(value => double.IsInteger(value / divisor));
        Title = Canvas.Plain(dimension.Title) + (unit.Length > 0 ? $" ({(unit.EndsWith('b') ? unit + "it" : unit)})" : "");
    }

    public bool IsLog { get; }

    public string Title { get; }

    public static string Tick(double value) =>
        Units
            .Tidy(value)
            .ToString(Math.Abs(value) is 0 or (>= 1e-4 and < 1e6) ? "0.##########" : "0.#####e0", CultureInfo.InvariantCulture);

    /// <summary>A value in the axis's unit. On a logarithmic axis, one that is not positive goes below the edge.</summary>
    public double Place(double value) => IsLog ? Math.Max(value / divisor, lowest / 100) : value / divisor;

    public OxyPlot.Axes.Axis ToAxis(AxisPosition position, double margin = 0.05)
    {
        OxyPlot.Axes.Axis axis;
        if (dimension.Categories is { } names)
        {
            var isCrowded = names.Sum(name => Math.Min(name.Length, 24) + 2) > 55;
            axis = new LinearAxis
            {
                Minimum = -0.5,
                Maximum = names.Count - 0.5,
                MajorStep = Math.Ceiling(names.Count / 25.0),
                MinorTickSize = 0,
                Angle = isCrowded ? -40 : 0,
            };
            axis.LabelFormatter = value => Canvas.Plain(names.ElementAtOrDefault((int)Math.Round(value)) ?? "", 24);
        }
        else if (IsLog)
        {
            var pad = Math.Pow(Math.Max(highest / lowest, 4), margin);
            axis = new DecadeAxis
            {
                Minimum = lowest / pad,
                Maximum = highest * pad,
                LabelFormatter = Tick,
            };
        }
        else
        {
            var span =
                highest - lowest > 1e-9 * Math.Abs(highest) ? highest - lowest
                : Math.Abs(highest) > 0 ? 2 * Math.Abs(highest)
                : 1;
            var pad = highest - lowest == span ? margin * span : 0.5 * span;
            axis = new LinearAxis
            {
                Minimum = lowest >= 0 && lowest < pad && position == AxisPosition.Left ? 0 : lowest - pad,
                Maximum = highest + pad,
                LabelFormatter = Tick,
                MinorTickSize = 0,
            };
            axis.MinimumMajorStep = isWhole && position == AxisPosition.Bottom ? 1 : 0;
            axis.IntervalLength = position == AxisPosition.Bottom ? 70 : 45;
        }

        axis.Position = position;
        axis.Title = Title;
        axis.AxisTitleDistance = position == AxisPosition.Left ? 18 : 6;
        axis.MajorTickSize = 5;
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, OxyColor.Parse("#E4E4E4"));
        return axis;
    }

    private static bool IsEvenlySpaced(IReadOnlyCollection<double> values) =>
        values.Distinct().Order().ToList() is { Count: > 2 } sorted
        && sorted.Zip(sorted.Skip(1), (a, b) => b - a).All(step => Math.Abs(step / (sorted[1] - sorted[0]) - 1) < 1e-6);

    /// <summary>The library labels only powers of ten, which leaves a short axis almost bare.</summary>
    private sealed class DecadeAxis : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            var (first, decades) = ((int)Math.Floor(Math.Log10(ClipMinimum)), Math.Log10(ClipMaximum / ClipMinimum));
            int[] all = [1, 2, 3, 4, 5, 6, 7, 8, 9];
            majorLabelValues = majorTickValues = Ticks(
                decades < 0.8 ? all
                    : decades < 2.6 ? [1, 2, 5]
                    : [1],
                every: (int)Math.Ceiling(decades / 8)
            );
            minorTickValues = decades < 8 ? Ticks(all, every: 1) : [];

            List<double> Ticks(int[] multiples, int every) =>
                [
                    .. Enumerable
                        .Range(first, (int)decades + 2)
                        .Where(power => power % every == 0)
                        .SelectMany(power => multiples.Select(multiple => multiple * Math.Pow(10, power)))
                        .Where(tick => tick >= ClipMinimum && tick <= ClipMaximum),
                ];
        }
    }
}
