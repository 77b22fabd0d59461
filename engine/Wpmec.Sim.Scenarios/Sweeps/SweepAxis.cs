using System.Globalization;

namespace Wpmec.Sim.Scenarios;

/// <summary>One value of an axis. Its label is the user's, or null.</summary>
internal sealed record AxisValue(Node Node, string? Label)
{
    /// <summary>Stands where a case does not set a key that another one does.</summary>
    public static readonly AxisValue Unset = new(new Scalar(Node.Nowhere, ""), null);
}

/// <summary>A swept key and its values, as written.</summary>
internal sealed record SweepAxis(KeyPath Path, IReadOnlyList<AxisValue> Values)
{
    /// <summary>For the axis of <see cref="SweepCases"/>, each key that its cases set, with a value for every case.</summary>
    public IReadOnlyList<SweepAxis>? Parts { get; init; }

    public bool IsPart { get; init; }

    /// <summary>The keys that it sets.</summary>
    public IReadOnlyList<SweepAxis> Keys => Parts ?? [this];

    public static bool CanVary(KeyPath path, Errors errors)
    {
        var sweepable = OptionInfo.Of(typeof(RunSettings)).Select(option => option.Key).ToList();
        if (sweepable.Exists(key => key.Is(path.Parts[0])))
        {
            return true;
        }

        errors.Add(path.Place, $"a sweep cannot vary {Errors.Quote(path.Parts[0])}; {Spelling.Suggest(path.Parts[0], sweepable)}");
        return false;
    }

    /// <summary>Returns null after reporting an error.</summary>
    public static SweepAxis? Read(Entry entry, Errors errors)
    {
        var path = new KeyPath(entry.Key, entry.Place);
        try
        {
            if (entry.Key.Is(SweepCases.Key))
            {
                return SweepCases.Read(entry, errors);
            }

            if (!CanVary(path, errors))
            {
                return null;
            }

            var nodes = entry.Value switch
            {
                Sequence { Items.Count: 0 } => throw new FormatException("the list is empty; give at least one value"),
                Sequence list => list.Items,
                Mapping range when path.Parts.Any(part => part.Is("parameters")) => KeepFloats(range, Expand(range)),
                Mapping range => Expand(range),
                _ => [entry.Value],
            };
            return new SweepAxis(path, [.. nodes.Select(Labelled)]);
        }
        catch (FormatException exception)
        {
            errors.Add(entry.Value.Place, $"sweep of {entry.Key}: {exception.Message}");
            return null;
        }
    }

    /// <summary>The places of the first two values with the same label, text or number; none if there are no such.</summary>
    public int[] LikelyRepeat()
    {
        var seen = new Dictionary<string, int>(Values.Count);
        foreach (var (index, value) in Values.Index())
        {
            var text = value.Label ?? (value.Node as Scalar)?.Text ?? YamlWriter.Flow(value.Node);
            text = double.TryParse(text, CultureInfo.InvariantCulture, out var number)
                ? number.ToString(CultureInfo.InvariantCulture)
                : text;
            if (!seen.TryAdd(text, index))
            {
                return [seen[text], index];
            }
        }

        return [];
    }

    /// <summary>The places of the lowest and the highest value among those written alike, as in "#.# ms". One out of range is such.</summary>
    public IEnumerable<int> Extremes() =>
        Values
            .Select((value, index) => (Index: index, Text: (value.Node as Scalar)?.Text ?? ""))
            .GroupBy(value => string.Concat(value.Text.Where(letter => !char.IsAsciiDigit(letter))))
            .Take(100)
            .SelectMany(alike =>
                new[] { alike.MinBy(value => LeadingNumber(value.Text)).Index, alike.MaxBy(value => LeadingNumber(value.Text)).Index }
            );

    private static double LeadingNumber(string text) =>
        double.TryParse(text.AsSpan(0, text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1), CultureInfo.InvariantCulture, out var number)
            ? number
            : 0;

    public static AxisValue Labelled(Node node) =>
        node is Mapping mapping && mapping["label"] is { } label
            ? new AxisValue(
                mapping.Without("label"),
                label is Scalar { Text.Length: > 0 } text ? text.Text : throw new FormatException("a label must be some text")
            )
            : new AxisValue(node, null);

    /// <summary>A free-form value keeps its type, so a range that is written with floats must not yield integers.</summary>
    private static List<Node> KeepFloats(Mapping range, List<Node> values) =>
        range.Entries.Any(entry => ((Scalar)entry.Value).Text.AsSpan().ContainsAny(".eE"))
            ? values.ConvertAll(value =>
                ((Scalar)value).Text is var text && long.TryParse(text, out _) ? new Scalar(value.Place, text + ".0") : value
            )
            : values;

    private static List<Node> Expand(Mapping range)
    {
        if (
            range.Entries.Count != 3
            || range["from"] is not Scalar fromNode
            || range["to"] is not Scalar toNode
            || range["step"] is not Scalar stepNode
        )
        {
            throw new FormatException(
                "give a list of values, or exactly {from: …, to: …, step: …}; a swept key is dotted, as in scheduler.V"
            );
        }

        var (from, to, step, unit) = InOneUnit(Quantity.Read(fromNode.Text), Quantity.Read(toNode.Text), Quantity.Read(stepNode.Text));
        var steps = Math.Floor((to - from) / step + 1e-9);
        if (step == 0 || !(steps >= 0))
        {
            throw new FormatException("the step must lead from 'from' to 'to'");
        }

        if (steps == 0 && from != to)
        {
            throw new FormatException("the step is longer than the whole range; a step without a unit is in SI units");
        }

        return steps < Limits.SweepPoints
            ?
            [
                .. Enumerable
                    .Range(0, (int)steps + 1)
                    .Select(k => from + k * step)
                    .Select(value => new Scalar(
                        fromNode.Place,
                        $"{Quantity.Format(Math.Abs(value) < 1e-9 * Math.Abs(step) && value != from ? 0 : Units.Tidy(value))} {unit}".TrimEnd()
                    )),
            ]
            : throw new FormatException($"the range has more than {Limits.SweepPoints} values, the limit");
    }

    private static (double From, double To, double Step, string Unit) InOneUnit(Quantity from, Quantity to, Quantity step)
    {
        Quantity[] all = [from, to, step];
        if (
            from.UnitText == to.UnitText
            && (step.UnitText == from.UnitText || (IsDecibels(from) && (IsDecibels(step) || step.UnitText.Length == 0)))
        )
        {
            return (from.Number, to.Number, step.Number, from.UnitText);
        }

        foreach (var unit in Enum.GetValues<Unit>().Where(unit => all.All(value => !IsDecibels(value) && value.TryIn(unit) is not null)))
        {
            if (unit != Unit.Fraction || all.All(value => value.UnitText == "%" || value.Number == 0))
            {
                return unit == Unit.Fraction
                    ? (from.Number, to.Number, step.Number, "%")
                    : (from.In(unit), to.In(unit), step.In(unit), Units.Symbol(unit));
            }
        }

        throw new FormatException("give from, to and step in the same unit");
    }

    private static bool IsDecibels(Quantity value) => value.UnitText.StartsWith("dB", StringComparison.OrdinalIgnoreCase);
}
