namespace Wpmec.Reports;

/// <summary>A value at a sweep point.</summary>
internal sealed record Sample(int[] Choices, double Value, double? Low = null, double? High = null, bool IsUnstable = false);

/// <summary>Lays values out against a swept key: as curves, as panels of curves or, for a second long numeric axis, as a map.</summary>
internal sealed class SweepChart
{
    private const int MostUntangled = 4;
    private const int MostCurvePanels = 6;

    private readonly StudyResults results;
    private readonly int along;
    private readonly List<Sample> samples;
    private readonly List<int> others;

    /// <param name="results">The study.</param>
    /// <param name="along">The axis at the bottom.</param>
    /// <param name="samples">The values.</param>
    public SweepChart(StudyResults results, int along, IEnumerable<Sample> samples)
    {
        (this.results, this.along) = (results, along);
        this.samples = [.. samples.OrderBy(sample => Place(sample.Choices))];
        others = Labels
            .Varying(results)
            .FindAll(axis => axis != along && this.samples.DistinctBy(sample => sample.Choices[axis]).Skip(1).Any());
    }

    public bool? LogX { get; init; }

    /// <summary>What stands along the bottom: the axis, or one key of its cases.</summary>
    public Axis Shown
    {
        get => field ?? results.Axes[along];
        init;
    }

    /// <summary>Values that are drawn as a dotted line under a name, such as a bound.</summary>
    public (string Name, IReadOnlyList<Sample> Samples) Reference { get; init; } = ("", []);

    /// <summary>What the ends of the intervals are called in the figure's data, and a sentence on them.</summary>
    public (string[] Columns, string Sentence) Intervals { get; init; } =
        (["ci95_low", "ci95_high"], "Means of the replications, with 95% intervals.");

    public Figure ToFigure(Dimension y, string name, string caption)
    {
        var axis = Shown;
        var x = axis.Numbers is null
            ? new Dimension(Labels.Title(axis), "") { Categories = [.. Categories().Select(choice => Labels.Value(axis, choice))] }
            : new Dimension(
                Labels.Title(axis),
                axis.ShownUnit,
                LogX ?? (axis.ShownUnit.StartsWith("dB", StringComparison.Ordinal) ? false : null)
            )
            {
                Swept = axis.Numbers,
            };
        var chart = new LineChart(x, y, Curves()) { IntervalColumns = Intervals.Columns };
        var second = others
            .Where(other => results.Axes[other].Numbers is not null)
            .OrderByDescending(other => results.Axes[other].Labels.Count)
            .FirstOrDefault(-1);
        if (
            axis.Numbers is not null
            && second >= 0
            && results.Axes[second].Labels.Count > (others.Count == 1 ? Style.Count : MostCurvePanels)
        )
        {
            var map = $"The other axis is {Words.Lower(Labels.Title(results.Axes[second]))}; the figure's data has the intervals.";
            return chart.ToFigure(name, Words.Sentences(caption, map)) with { Draw = drawing => DrawMap(drawing, second, y) };
        }

        return chart.ToFigure(
            name,
            Words.Sentences(
                caption,
                samples.Exists(sample => sample.Low < sample.High) ? Intervals.Sentence : null,
                samples.Exists(sample => sample.IsUnstable) ? "A hollow marker has at least one unstable run." : null
            )
        );
    }

    private static string Likeness(IEnumerable<Sample> some, IEnumerable<int> axes) =>
        Labels.Likeness(
            some.SelectMany(sample =>
                axes.Select(axis => (double?)sample.Choices[axis]).Concat([sample.Value, sample.High, sample.IsUnstable ? 1 : 0])
            )
        );

    private static IEnumerable<List<Sample>> Split(IEnumerable<Sample> some, IReadOnlyList<int> axes) =>
        some.GroupBy(sample => string.Concat(axes.Select(axis => $"{sample.Choices[axis]}".PadLeft(10))))
            .OrderBy(group => group.Key, StringComparer.Ordinal)
            .Select(group => group.ToList());

    private double Place(int[] choices) => Shown.Numbers?[choices[along]] ?? choices[along];

    private List<int> Categories() => [.. samples.Concat(Reference.Samples).Select(sample => sample.Choices[along]).Distinct().Order()];

    /// <summary>Splits samples by some axes, and keeps one of each set of parts that are the same along the rest.</summary>
    private List<(string Label, List<Sample> Item)> Parts(IEnumerable<Sample> some, List<int> axes, IReadOnlyList<int> rest) =>
        Labels.Distinct(results, Split(some, axes).Select(part => (part, part[0].Choices, Likeness(part, rest))), axes);

    private List<Curve> Curves()
    {
        var isTangled = others.Count > 1 && Parts(samples, others, [along]).Count > MostUntangled;
        List<int> curveAxes = isTangled
            ?
            [
                others
                    .OrderByDescending(axis => results.Axes[axis].ChoosesScheduler())
                    .ThenBy(axis => results.Axes[axis].Labels.Count is var count && count <= Style.Count ? -count : count)
                    .First(),
            ]
            : others;
        var (panelAxes, categories) = (others.Except(curveAxes).ToList(), Shown.Numbers is null ? Categories() : null);
        var curves = new List<Curve>();
        foreach (var (title, panel) in Parts(samples, panelAxes, [along, .. curveAxes]))
        {
            curves.AddRange(
                Parts(panel, curveAxes, [along])
                    .Select(line => new Curve(line.Label, Points(line.Item), Panel: title) { Style = StyleOf(line.Item[0]) })
            );
            var references = Reference.Samples.Where(sample =>
                panelAxes.TrueForAll(axis => sample.Choices[axis] == panel[0].Choices[axis])
            );
            var lines = Parts(references.OrderBy(sample => Place(sample.Choices)), curveAxes, [along]);
            curves.AddRange(
                lines.Select(line => new Curve(
                    Reference.Name + (lines.Count > 1 ? $" ({line.Label})" : ""),
                    Points(line.Item),
                    IsReference: true,
                    title
                ))
            );
        }

        return curves;

        int? StyleOf(Sample first) =>
            curveAxes is [var axis] && results.Axes[axis].Labels.Count <= Style.Count ? first.Choices[axis] : null;

        List<CurvePoint> Points(List<Sample> line) =>
            line.ConvertAll(sample => new CurvePoint(
                categories?.IndexOf(sample.Choices[along]) ?? Place(sample.Choices),
                sample.Value,
                sample.Low,
                sample.High,
                sample.IsUnstable
            ));
    }

    private void DrawMap(Drawing drawing, int second, Dimension shade)
    {
        var ((x, across), (y, up)) = (MapAxis(Shown), MapAxis(results.Axes[second]));
        var panels = Parts(samples, [.. others.Where(axis => axis != second)], [along, second]);
        if (panels.Count > LineChart.MostPanels)
        {
            drawing.Note($"Only {LineChart.MostPanels} of the {panels.Count} panels have room; the figure's data has all.");
        }

        ColourMap.Draw(
            drawing,
            x,
            y,
            shade,
            [.. panels.Take(LineChart.MostPanels).Select(panel => (panel.Label, panel.Item.ConvertAll(CellOf)))]
        );

        Cell CellOf(Sample sample)
        {
            var ((left, right), (bottom, top)) = (across[sample.Choices[along]], up[sample.Choices[second]]);
            var tip =
                $"{Labels.Value(Shown, sample.Choices[along])}, {Labels.Value(results.Axes[second], sample.Choices[second])}: {shade.Show(sample.Value)}";
            return new Cell(left, right, bottom, top, sample.Value, tip, sample.IsUnstable);
        }
    }

    /// <summary>An axis of equal cells, with the edges of each value's. Unevenly spaced values are labelled one by one.</summary>
    private static (Dimension Dimension, (double From, double To)[] Edges) MapAxis(Axis axis)
    {
        var numbers = axis.Numbers!;
        if (Scale.IsEvenlySpaced(numbers))
        {
            var half = (numbers.Max() - numbers.Min()) / (numbers.Count - 1) / 2;
            return (
                new Dimension(Labels.Title(axis), axis.ShownUnit, IsLog: false),
                [.. numbers.Select(number => (number - half, number + half))]
            );
        }

        var order = Enumerable.Range(0, numbers.Count).OrderBy(choice => numbers[choice]).ToList();
        return (
            new Dimension(Labels.Title(axis), "") { Categories = order.ConvertAll(choice => Labels.Value(axis, choice)) },
            [.. numbers.Select((_, choice) => (order.IndexOf(choice) - 0.5, order.IndexOf(choice) + 0.5))]
        );
    }
}
