using System.Globalization;

namespace Wpmec.Sim.Scenarios;

/// <summary>A swept key as results show it.</summary>
/// <param name="Key">The dotted key, spelt as it is declared.</param>
/// <param name="Unit">The symbol of the SI unit of its numbers, or empty.</param>
/// <param name="Labels">Each value: a number in SI units, a name, or the user's label.</param>
internal sealed record Axis(string Key, string Unit, IReadOnlyList<string> Labels)
{
    private static readonly string[] KeptUnits = ["%", "dB", "dBm", "dBW", "dBm/Hz"];

    // They are declared as doubles only so that they can be unlimited.
    private static readonly string[] UnlimitedCounts = ["cores", "buffer_tasks", "wpt_sources", "phase_bits"];

    private readonly Lazy<IReadOnlyList<double>?> inSiUnits = new(() =>
        Labels.Select(Number).OfType<double>().Distinct().ToList() is var numbers && numbers.Count == Labels.Count ? numbers : null
    );

    /// <summary>The values as they were written, if all were in % or in one kind of decibels.</summary>
    public (string Unit, IReadOnlyList<double> Numbers)? Written { get; init; }

    /// <summary>For an axis of cases, each key that they set, with its value in every case.</summary>
    public IReadOnlyList<Axis> Parts { get; init; } = [];

    /// <summary>Whether the key takes only whole numbers; null if it has no declared type.</summary>
    public bool? IsWhole { get; init; }

    /// <summary>The unit of <see cref="Numbers"/>.</summary>
    public string ShownUnit => Written?.Unit ?? Unit;

    /// <summary>The values as figures show them; null unless all are numbers.</summary>
    public IReadOnlyList<double>? Numbers => Written?.Numbers ?? inSiUnits.Value;

    public static double? Number(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    /// <summary>The place of a point in the product of some axes.</summary>
    public static int IndexOf(IReadOnlyList<Axis> axes, int[] choices) =>
        axes.Zip(choices).Aggregate(0, (index, axis) => index * axis.First.Labels.Count + axis.Second);

    /// <summary>One key of its cases, if that gives each case a number of its own, and otherwise the axis itself.</summary>
    public Axis ShownBy(string? key) =>
        Parts.FirstOrDefault(part => key is not null && part.Key.Is(key) && part.Numbers?.Distinct().Count() == Labels.Count) ?? this;

    public bool ChoosesScheduler() => Key is "scheduler" or "scheduler.type";

    /// <summary>The place of a label, or of a number in the unit of the key or of its values; -1 if it is not among them.</summary>
    public int ChoiceOf(string value)
    {
        var named = Labels.ToList().FindIndex(label => label.Is(value));
        if (named >= 0 || Quantity.TryRead(value) is not { } amount)
        {
            return named;
        }

        var unit = Enum.GetValues<Unit>().First(known => Units.Symbol(known) == Unit);
        return Written is var (written, numbers) && amount.UnitText.Is(written) ? numbers.ToList().IndexOf(amount.Number)
            : amount.TryIn(unit) is { } number ? Labels.Select(Number).ToList().IndexOf(number)
            : -1;
    }

    /// <param name="axis">The axis as written.</param>
    /// <param name="pointsWith">The settings of the points that take the value with a given index.</param>
    /// <param name="errors">Told of values that cannot be told apart.</param>
    public static Axis Describe(SweepAxis axis, Func<int, IEnumerable<RunSettings>> pointsWith, Errors? errors)
    {
        var found = axis
            .Values.Select(
                (_, index) =>
                    pointsWith(index).Select(settings => Resolve(settings, axis.Path.Parts)).FirstOrDefault(value => value is not null)
            )
            .ToList();

        // A value relative to something that varies has no one value in SI units, so it stays as it was written.
        bool IsRelative(AxisValue value) => RelativeValues.IsRelative(axis.Path, value.Node);
        var isRelative = axis.Values.Index().Any(value => IsRelative(value.Item) && Varies(pointsWith(value.Index), axis.Path.Parts));
        var labels = axis
            .Values.Zip(found, (value, resolved) =>
                value.Label ?? LabelOf(value.Node, isRelative && IsRelative(value) ? null : resolved?.Value)
            )
            .ToList();

        // Mappings of one type are told apart by their options.
        var repeated = labels.GroupBy(label => label).Where(group => group.Skip(1).Any()).Select(group => group.Key).ToHashSet();
        var seen = new HashSet<string>();
        foreach (var (index, value) in axis.Values.Index())
        {
            if (
                repeated.Contains(labels[index])
                && !axis.IsPart
                && value is { Label: null, Node: Mapping mapping }
                && mapping.Without("type") is { Entries.Count: > 0 } options
            )
            {
                labels[index] += $" ({YamlWriter.Flow(options)[1..^1]})";
            }

            if (!seen.Add(labels[index]))
            {
                errors?.Add(
                    value.Node.Place,
                    $"sweep of {axis.Path}: {Errors.Quote(labels[index])} comes twice; keep one, or give mappings different labels"
                );
            }
        }

        var first = found.Find(value => value is not null);
        return new Axis(first?.Key ?? axis.Path.ToString(), Units.Symbol(first?.Unit ?? Sim.Unit.None), labels)
        {
            Written = AsWritten(axis.Values),
            Parts = [.. (axis.Parts ?? []).Select(part => Describe(part, pointsWith, errors: null))],
            IsWhole = first?.Value is { } bound ? bound is int or long || UnlimitedCounts.Contains(first.Key.Split('.')[^1]) : null,
        };
    }

    private static (string, IReadOnlyList<double>)? AsWritten(IReadOnlyList<AxisValue> values)
    {
        var read = values.Select(value => value.Node is Scalar scalar ? Quantity.TryRead(scalar.Text) : null).OfType<Quantity>().ToList();

        // Zero needs no percent sign.
        var unit = Array.Find(KeptUnits, kept =>
            read.Exists(value => value.UnitText.Is(kept))
            && read.TrueForAll(value => value.UnitText.Is(kept) || (kept == "%" && value.Number == 0 && value.UnitText.Length == 0))
        );
        return unit is null || read.Count < values.Count ? null : (unit, read.ConvertAll(value => value.Number));
    }

    private static string LabelOf(Node node, object? bound) =>
        bound switch
        {
            ModelChoice choice => choice.Model.Name,
            not (null or DataFile) when node is Scalar && Describer.ByPath.Describe(bound) is Scalar described => described.Text,
            string type => type,
            _ => (node as Scalar)?.Text ?? YamlWriter.Flow(node),
        };

    private static bool Varies(IEnumerable<RunSettings> points, string[] parts) =>
        points
            .SelectMany(
                settings => Enumerable.Range(0, settings.Devices.Count),
                (settings, group) => Resolve(settings, parts, group)?.Value
            )
            .Where(value => value is double or long)
            .Distinct()
            .Skip(1)
            .Any();

    /// <summary>The bound value at a dotted key, or null if the settings have none there.</summary>
    private static Resolved? Resolve(object? value, string[] parts, int group = 0)
    {
        var (spelt, unit) = (new List<string>(), Sim.Unit.None);
        foreach (var part in parts)
        {
            if (value is System.Text.Json.JsonElement)
            {
                return new Resolved(string.Join('.', [.. spelt, .. parts[spelt.Count..]]), unit, null);
            }

            if (value is RandomValue { Law: { } law } random && law.Is(part))
            {
                spelt.Add(law);
                value = law == RandomValue.Exponential ? random.Mean : random.Numbers;
                continue;
            }

            if (value is IReadOnlyList<object> list)
            {
                value = list.ElementAtOrDefault(KeyPath.IsIndex(part) ? KeyPath.Index(part) : group);
            }

            if (KeyPath.IsIndex(part) || (value is ModelChoice && part.Is("type")))
            {
                spelt.Add(part.ToLowerInvariant());
                value = value is System.Collections.IList numbers
                    ? numbers.Cast<object>().ElementAtOrDefault(KeyPath.Index(part))
                    : (value as ModelChoice)?.Model.Name ?? value;
                continue;
            }

            var records = (value is ModelChoice choice ? [choice.Options, choice.Common] : new[] { value }).OfType<object>();
            var (record, option) = records
                .SelectMany(owner => OptionInfo.Of(owner.GetType()), (owner, declared) => (owner, declared))
                .FirstOrDefault(pair => pair.declared.Key.Is(part));
            if (option is null)
            {
                return null;
            }

            spelt.Add(option.Key);
            (value, unit) = (option.ValueIn(record), option.Declared.Unit);
            value = value is RandomValue { IsConstant: true } constant ? constant.Mean : value;
        }

        return new Resolved(string.Join('.', spelt), unit, value);
    }

    private sealed record Resolved(string Key, Unit Unit, object? Value);
}
