namespace Wpmec.Sim.Scenarios;

/// <summary>The rules of a figure that depend on neither the sweep nor the metrics.</summary>
internal static class FigureChecks
{
    /// <param name="figure">The figure.</param>
    /// <param name="recorded">What the study records.</param>
    /// <param name="report">Takes the key that is wrong, and the message.</param>
    public static void Check(FigureSettings figure, IReadOnlyList<Series> recorded, Action<string, string> report)
    {
        foreach (var (key, limits) in new[] { ("x_limits", figure.XLimits), ("y_limits", figure.YLimits) })
        {
            if (
                limits is not null
                && (limits.Count != 2 || limits.Any(end => !end.Is(FigureSettings.Auto) && Quantity.TryRead(end) is null))
            )
            {
                report(key, $"{key} takes two ends, each a number or auto, as in [0, 20 ms] or [0, auto]");
            }
        }

        if (figure.Devices is { } devices && (figure.Kind != FigureKind.Timeline || devices.Count == 0))
        {
            report("devices", "devices lists at least one device, in a figure with 'kind: timeline'");
        }

        if (figure.Kind != FigureKind.Timeline)
        {
            return;
        }

        if (!recorded.Contains(Series.Events))
        {
            report("kind", "this figure is drawn from events.csv; add 'record: [events]'");
        }

        if (figure is not { X: null, Y: [], LogX: null, LogY: null })
        {
            report("kind", "a timeline takes none of x, y, log_x and log_y");
        }
    }
}
