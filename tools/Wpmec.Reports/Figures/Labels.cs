using System.Globalization;

namespace Wpmec.Reports;

/// <summary>Words for swept keys and their values.</summary>
internal static class Labels
{
    public const int MostCurves = 12;

    public static double? Number(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    public static bool IsNumeric(Axis axis) => axis.Labels.All(label => Number(label) is not null);

    public static string Title(Axis axis) =>
        axis.Key switch
        {
            "devices.count" => "Number of devices",
            "access_points.count" => "Number of access points",
            "arrivals.scale" => "Arrival scale",
            "access_points.cpu_frequency" => "Edge CPU frequency",
            "network.swipt" => "SWIPT",
            _ => axis.Key.Split('.').Where(part => part != "type").Last().Replace('_', ' ') is [var first, .. var rest] && rest.Length > 0
                ? char.ToUpperInvariant(first) + rest
                : axis.Key.Split('.')[^1],
        };

    public static string Value(Axis axis, int choice) =>
        axis.Unit.Length > 0 && Number(axis.Labels[choice]) is { } number ? Units.Display(number, axis.Unit, "G8") : axis.Labels[choice];

    /// <summary>What sets a point apart along the axes that vary, but for one.</summary>
    public static string Of(StudyResults results, int[] choices, int exceptAxis = -1) =>
        Along(results, choices, axis => axis != exceptAxis);

    public static string Of(StudyResults results, PointResults point) =>
        Of(results, point.Choices) is { Length: > 0 } label ? label : point.Runs[0].Scheduler;

    /// <summary>
    /// The axis to draw along the bottom: the numeric one with the most values, or else the first that varies; -1 without any.
    /// </summary>
    public static int MainAxis(StudyResults results) =>
        results
            .Axes.Index()
            .Where(axis => axis.Item.Labels.Count > 1)
            .OrderByDescending(axis =>
                IsNumeric(axis.Item) ? axis.Item.Labels.Count
                : axis.Item.ChoosesScheduler() ? -1
                : 0
            )
            .Select(axis => axis.Index)
            .DefaultIfEmpty(-1)
            .First();

    /// <summary>A few points that stand for the study: all of a small one, else those in the middle of the main axis.</summary>
    public static List<PointResults> Showcase(StudyResults results)
    {
        var axis = MainAxis(results);
        var middle =
            results.Points.Count <= 8
                ? []
                : results.Points.Where(point => point.Choices[axis] == results.Axes[axis].Labels.Count / 2).ToList();
        return [.. (middle.Count > 0 ? middle : results.Points).Take(8)];
    }

    /// <summary>What some points have in common, and a label for each with the rest.</summary>
    public static (string Shared, List<string> Own) Apart(StudyResults results, List<PointResults> points)
    {
        bool Differs(int axis) => points.Count == 1 || points.Exists(point => point.Choices[axis] != points[0].Choices[axis]);
        return (
            Along(results, points[0].Choices, axis => !Differs(axis)),
            points.ConvertAll(point => Along(results, point.Choices, Differs) is { Length: > 0 } label ? label : point.Runs[0].Scheduler)
        );
    }

    private static string Along(StudyResults results, int[] choices, Func<int, bool> isNamed)
    {
        var named = results.Axes.Index().Where(axis => isNamed(axis.Index) && axis.Item.Labels.Count > 1);
        return string.Join(", ", named.Select(axis => Setting(axis.Item, choices[axis.Index])));
    }

    private static string Setting(Axis axis, int choice) =>
        Number(axis.Labels[choice].TrimEnd('%')) is not null || axis.Labels[choice] is "true" or "false" or "unlimited"
            ? $"{Title(axis)} = {Value(axis, choice)}"
            : Value(axis, choice);
}
