using System.Globalization;
using OxyPlot.Axes;

namespace Wpmec.Reports;

/// <summary>A quantity along an axis.</summary>
/// <param name="Title">Its name.</param>
/// <param name="Unit">The unit of its values, or empty.</param>
/// <param name="IsLog">Whether the axis is logarithmic; null leaves that to the data.</param>
internal sealed record Dimension(string Title, string Unit, bool? IsLog = null)
{
    /// <summary>The names at 0, 1, 2, … where the values are not numbers.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>The values of a sweep. A logarithmic axis is labelled at those, if they are few.</summary>
    public IReadOnlyList<double>? Swept { get; init; }

    /// <summary>Whether its values are differences, which may have either sign.</summary>
    public bool IsDifference { get; init; }

    /// <summary>Whether only whole numbers are labelled, whatever the values.</summary>
    public bool IsCount { get; init; }

    /// <summary>The ends that the user has chosen.</summary>
    public (double? From, double? To) Limits { get; init; }

    /// <summary>The heading of its column in a figure's data.</summary>
    public string Heading => Unit.Length > 0 ? $"{Title} ({Unit})" : Title;

    public static Dimension Of(Metric metric, bool? isLog) => new(metric.Title, metric.Unit, isLog);

    public bool Excludes(double value) => Units.Tidy(value) < Limits.From || Units.Tidy(value) > Limits.To;

    public string Show(double value) => Categories?[(int)value] ?? Amounts.Show(value, Unit);
}

/// <summary>An axis fitted to its data: a unit prefix that suits it, and a logarithmic scale if it spans much.</summary>
internal sealed class Scale
{
    private const double LogarithmicSpan = 30;
    private const int MostSweptTicks = 8;

    // How far below the least value a logarithmic axis goes to hold an interval.
    private const double DeepestInterval = 10;

    private readonly double divisor;
    private readonly double start;
    private readonly double end;
    private readonly bool isWhole;

    // Differences of both signs that span much are linear up to about this size, and logarithmic beyond.
    private readonly double? knee;

    /// <param name="dimension">What is shown.</param>
    /// <param name="values">The values, which decide the kind of scale.</param>
    /// <param name="extent">Further values to make room for, such as the ends of intervals.</param>
    /// <param name="margin">The share of the span that is left free at each end.</param>
    public Scale(Dimension dimension, IReadOnlyCollection<double> values, IEnumerable<double>? extent = null, double margin = 0.05)
    {
        Dimension = dimension;
        var (least, most) = values.Count > 0 ? (values.Min(), values.Max()) : (0, 1);
        var sizes = values.Select(Math.Abs).Where(size => size > 0).Order().DefaultIfEmpty(0).ToList();
        var spansMuch = least > 0 && most / least > LogarithmicSpan && !IsEvenlySpaced(values);
        IsLog = dimension is { Categories: null, IsDifference: false } && most > 0 && (dimension.IsLog ?? spansMuch);
        var typical = sizes[2 * (sizes.Count - 1) / 3];
        knee =
            dimension is { IsDifference: true, IsLog: not false } && sizes[^1] > LogarithmicSpan * typical
                ? Math.Pow(10, Math.Floor(Math.Log10(Math.Max(typical, 1e-6 * sizes[^1]))))
                : null;
        var floor =
            IsLog ? values.Where(value => value > 0).Min() / DeepestInterval
            : least >= 0 && !dimension.IsDifference ? 0
            : double.NegativeInfinity;
        var shown = values
            .Concat(extent ?? [])
            .Select(value => IsLog ? value : Math.Max(value, floor))
            .Where(value => value >= floor)
            .ToList();
        var (lowest, highest) = shown.Count > 0 ? (shown.Min(), shown.Max()) : (0, 1);
        var (from, to) = dimension.Limits;
        var size = IsLog
            ? Math.Sqrt((from ?? sizes[0]) * (to ?? most))
            : knee * 10 ?? Math.Max(Math.Abs(from ?? 0), Math.Abs(to ?? sizes[^1]));
        (divisor, Unit) = Amounts.Prefix(size, dimension.Unit);
        isWhole = dimension.IsCount || (dimension.Unit.Length == 0 && values.All(double.IsInteger) && highest - lowest >= 2);

        var span = Warp(highest) - Warp(lowest);
        var pad =
            IsLog ? Math.Max(margin * span, (0.3 - span) / 2)
            : span > 1e-9 * Math.Abs(Warp(highest)) ? margin * span
            : highest != 0 ? Math.Abs(Warp(highest)) / 2
            : 1;
        (start, end) = dimension.Categories is { } names ? (-0.5, names.Count - 0.5) : (Warp(lowest) - pad, Warp(highest) + pad);

        // A free end stays on its own side of a chosen one, even if all values lie beyond that.
        var length = end - start;
        (start, end) = (from is { } first ? Warp(first) : start, to is { } last ? Warp(last) : end);
        (start, end) =
            start < end ? (start, end)
            : to is null ? (start, start + length)
            : (end - length, end);
    }

    public Dimension Dimension { get; }

    public bool IsLog { get; }

    public string Unit { get; }

    /// <summary>The values at its ends, in <see cref="Unit"/>, if it is linear.</summary>
    public (double Start, double End) Ends => (start / divisor, end / divisor);

    public string Title =>
        Dimension.Title
        + (
            string.Join(",\u00A0", new[] { Unit, knee is null ? "" : "signed\u00A0log" }.Where(part => part.Length > 0)) is [_, ..] said
                ? $" ({said})"
                : ""
        );

    /// <summary>Where a value lies, from 0 to 1 within the axis. On a logarithmic one, what is not positive lies far below.</summary>
    public double Share(double value) => IsLog && value <= 0 ? -1 : (Warp(value) - start) / (end - start);

    /// <summary>Round values with their labels, about so many.</summary>
    public List<(double Share, string Label)> Ticks(double wanted)
    {
        if (Dimension.Categories is { } names)
        {
            return [.. names.Select((name, index) => (Share(index), name))];
        }

        var values =
            IsLog ? Decades(wanted)
            : knee is { } size ? SignedDecades(size, wanted)
            : Steps(start, end, wanted);
        return [.. values.Where(value => Share(value) is >= -1e-9 and <= 1 + 1e-9).Select(value => (Share(value), Tick(value / divisor)))];
    }

    /// <summary>The unlabelled ticks that show an axis to be logarithmic.</summary>
    public IEnumerable<double> MinorTicks() =>
        IsLog && end - start < 8 ? Multiples([1, 2, 3, 4, 5, 6, 7, 8, 9], every: 1).Select(Share) : [];

    private static string Tick(double value) =>
        (Units.Tidy(value) + 0.0)
            .ToString(Math.Abs(value) is 0 or (>= 1e-4 and < 1e6) ? "0.############" : "0.#########e0", CultureInfo.InvariantCulture)
            .Replace('-', '−');

    public static bool IsEvenlySpaced(IReadOnlyCollection<double> values) =>
        values.Distinct().Order().ToList() is { Count: > 2 } sorted
        && sorted.Zip(sorted.Skip(1), (a, b) => b - a).All(step => Math.Abs(step / (sorted[1] - sorted[0]) - 1) < 1e-6);

    private double Warp(double value) =>
        IsLog ? Math.Log10(Math.Max(value, 0))
        : knee is { } size ? Math.Asinh(2 * value / size)
        : value;

    private IEnumerable<double> Steps(double from, double to, double wanted)
    {
        var rough = (to - from) / Math.Max(wanted, 2.5) / divisor;
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = Math.Max(
            isWhole ? 1 : 0,
            power
                * (
                    rough / power < 1.3 ? 1
                    : rough / power < 2.9 ? 2
                    : rough / power < 6.5 ? 5
                    : 10
                )
        );
        return AxisUtilities.CreateTickValues(from / divisor, to / divisor, step).Select(tick => Math.Round(tick / step) * step * divisor);
    }

    private IEnumerable<double> Decades(double wanted) =>
        Dimension.Swept is { Count: > 2 and <= MostSweptTicks } swept ? swept.Order()
        : end - start < 0.8 ? Steps(Math.Pow(10, start), Math.Pow(10, end), wanted)
        : 3 * (end - start) < 1.4 * wanted || end - start < 1.5 ? Multiples([1, 2, 5], every: 1)
        : 2 * (end - start) < 1.4 * wanted || end - start < 2 ? Multiples([1, 3], every: 1)
        : Multiples([1], every: (int)Math.Ceiling((end - start) / (1.5 * wanted)));

    private IEnumerable<double> Multiples(int[] multiples, int every) =>
        from power in Enumerable.Range((int)Math.Floor(start), (int)(end - start) + 2)
        where power % every == 0
        from multiple in multiples
        let tick = multiple * Math.Pow(10, power)
        where Share(tick) is >= 0 and <= 1
        select tick;

    private IEnumerable<double> SignedDecades(double size, double wanted)
    {
        var every = (int)Math.Ceiling((end - start) / Math.Log(10) / (1.5 * wanted));
        var sizes = Enumerable.Range(0, 12).Select(k => size * Math.Pow(10, every - 1 + k * every)).ToList();
        return sizes.Select(tick => -tick).Append(0).Concat(sizes).Order();
    }
}
