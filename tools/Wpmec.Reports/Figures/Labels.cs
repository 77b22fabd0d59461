using System.Globalization;

namespace Wpmec.Reports;

/// <summary>Words for swept keys and their values.</summary>
internal static class Labels
{
    private const int MostJoined = 4;

    public static string Title(Axis axis) =>
        ShowsParts(axis) ? Words.Upper(string.Join(", ", axis.Parts.Select(part => Words.Lower(Title(part))))) : Title(axis.Key);

    public static string Title(string key)
    {
        var parts = key.Split('.').Where(part => part != "type").ToList();
        var group = parts.Find(KeyPath.IsIndex) is { } index ? $" (group {index})" : "";
        parts.RemoveAll(KeyPath.IsIndex);
        var words = parts switch
        {
            ["devices", "count"] => "Number of devices",
            ["access_points", "count"] => "Number of access points",
            [.., "arrivals", "scale"] => "Arrival scale",
            [.., "arrivals", var option] => $"Arrival {option}",
            [.., "ambient", "min" or "max"] => $"{parts[^1]} ambient power",
            [.., "ambient", var option] => $"Ambient {option}",
            [.., "harvester", var option] => $"Harvester {option}",
            ["access_points", "cpu_frequency"] => "Edge CPU frequency",
            ["access_points", "cores" or "sharing"] => $"Edge {parts[1]}",
            ["access_points", "backhaul", var option] => $"Backhaul {option}",
            ["cloud", var option] => $"Cloud {option}",
            ["channel", "doppler"] => "Doppler frequency",
            ["timing", "slot"] => "Slot length",
            ["network", "access"] => "Multiple access",
            [.., var last] => last,
            _ => key,
        };

        var spelt = words.Split(' ', '_').Select(word => word is "wpt" or "cpu" or "swipt" or "snr" ? word.ToUpperInvariant() : word);
        return Words.Upper(string.Join(' ', spelt)) + group;
    }

    public static string Value(Axis axis, int choice) =>
        ShowsParts(axis) ? string.Join(", ", axis.Parts.Select(part => Value(part, choice)))
        : axis.Written is var (unit, numbers) ? Amounts.WithUnit(Quantity.Format(numbers[choice]), unit)
        : axis.Unit.Length > 0 && Axis.Number(axis.Labels[choice]) is { } number ? Amounts.Show(number, axis.Unit, digits: 8)
        : axis.Labels[choice];

    /// <summary>What sets a point apart along the axes that vary.</summary>
    public static string Of(StudyResults results, int[] choices) => Along(results, [choices], Varying(results));

    public static string Of(StudyResults results, PointResults point) =>
        Of(results, point.Choices) is { Length: > 0 } label ? label : point.Runs[0].Scheduler;

    public static List<int> Varying(StudyResults results) =>
        [.. Enumerable.Range(0, results.Axes.Count).Where(axis => results.Axes[axis].Labels.Count > 1)];

    /// <summary>The axis to draw along the bottom: the numeric one with the most values, or else the first that varies; -1 without any.</summary>
    public static int MainAxis(StudyResults results) =>
        Varying(results)
            .OrderByDescending(index =>
                results.Axes[index] switch
                {
                    { Numbers: { } numbers } => numbers.Count,
                    var axis => axis.ChoosesScheduler() ? -1 : 0,
                }
            )
            .DefaultIfEmpty(-1)
            .First();

    /// <summary>
    /// Keeps one of each set of items that are alike, under a label that names them all. An axis on which the set takes every value
    /// has no effect on it, and goes unnamed.
    /// </summary>
    /// <param name="results">The study.</param>
    /// <param name="items">Each with its sweep point, and a text that is equal for those that are alike.</param>
    /// <param name="axes">The axes that tell them apart.</param>
    public static List<(string Label, T Item)> Distinct<T>(
        StudyResults results,
        IEnumerable<(T Item, int[] Choices, string Likeness)> items,
        IReadOnlyList<int> axes
    )
    {
        var sets = items.GroupBy(item => item.Likeness).ToList();
        var counts = axes.ToDictionary(
            axis => axis,
            axis => sets.SelectMany(set => set, (_, item) => item.Choices[axis]).Distinct().Count()
        );
        return sets.ConvertAll(set =>
        {
            var points = set.Select(item => item.Choices).ToList();
            int Taken(int axis) => points.Select(point => point[axis]).Distinct().Count();
            var named = axes.Where(axis => Taken(axis) < counts[axis] || (sets.Count == 1 && counts[axis] > 1)).ToList();
            var isProduct = axes.Aggregate(1L, (product, axis) => product * Taken(axis)) == points.Count;
            var label = isProduct ? Along(results, points, named) : Joined(points.ConvertAll(point => Along(results, [point], axes)), "; ");
            return (label, set.First().Item);
        });
    }

    /// <summary>Exact numbers as a text for <see cref="Distinct"/>.</summary>
    public static string Likeness(IEnumerable<double?> values) =>
        string.Join(' ', values.Select(value => value?.ToString(CultureInfo.InvariantCulture)));

    /// <summary>The values that some points take on some axes.</summary>
    public static string Along(StudyResults results, IReadOnlyList<int[]> points, IEnumerable<int> axes) =>
        string.Join(", ", axes.Select(axis => Setting(results.Axes[axis], [.. points.Select(point => point[axis]).Distinct()])));

    /// <summary>Cases without labels of their own are shown by their values, as in "10, 2", which fit under an axis.</summary>
    private static bool ShowsParts(Axis axis) =>
        axis.Parts.Count is > 0 and <= MostJoined
        && axis.Labels.All(label => axis.Parts.All(part => label.Contains($"{part.Key}=", StringComparison.OrdinalIgnoreCase)));

    private static string Setting(Axis axis, List<int> choices)
    {
        var values = Joined(choices.ConvertAll(choice => Value(axis, choice)), " / ");
        var label = axis.Labels[choices[0]];
        return ShowsParts(axis) || Axis.Number(label.TrimEnd('%')) is not null || label is "true" or "false" or "unlimited"
            ? $"{Title(axis)} = {values}"
            : values;
    }

    private static string Joined(List<string> texts, string separator) =>
        texts.Count > MostJoined
            ? $"{string.Join(separator, texts.Take(MostJoined - 1))} and {texts.Count - MostJoined + 1} more"
            : string.Join(separator, texts);
}
