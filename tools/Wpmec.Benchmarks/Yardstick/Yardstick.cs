namespace Wpmec.Benchmarks;

/// <summary>Holds <c>priced</c> against the other schedulers: with its default target, and with the latency of <c>proposed</c> as its target.</summary>
internal static class Yardstick
{
    private static readonly string[] Others = ["proposed", "lco", "max-weight", "equal-share", "myopic", "round-robin", "edf", "fo"];

    /// <param name="words">Halves or names of settings, and any further changes, such as <c>slots=9000</c>. Each <c>seed=7</c> gives a row.</param>
    public static int Run(string[] words)
    {
        var chosen = Setting.All().Where(setting => words.Contains(setting.Half) || words.Contains(setting.Name)).ToList();
        if (chosen.Count == 0)
        {
            Console.Error.WriteLine("Name a half (tuned, untuned) or settings from settings.txt.");
            return 2;
        }

        Console.WriteLine(Columns("mJ / ms / p99 in ms", "priced", "proposed", "priced at its latency") + "energy");
        var changes = words.Where(word => word.Contains('=')).ToLookup(word => word.StartsWith("seed=", StringComparison.Ordinal));
        foreach (var setting in chosen)
        {
            foreach (var seed in changes[true].DefaultIfEmpty())
            {
                Compare(setting.Name, [.. setting.Changes, .. changes[false], .. seed is null ? (string[])[] : [seed]]);
            }
        }

        return 0;
    }

    private static void Compare(string name, string[] changes)
    {
        var own = Outcome.Of([.. changes, "scheduler=priced"]);
        var proposed = Outcome.Cached([.. changes, "scheduler=proposed"]);
        var matched = proposed is { Stability: not Stability.Unstable }
            ? Outcome.Of([.. changes, $"scheduler={{type: priced, target_delay: {proposed.LatencySeconds:R}}}"])
            : null;
        var faults = new List<string>();
        if (new[] { own, matched }.Any(run => run is { Stability: not Stability.Stable }) && StableRival(changes) is { } rival)
        {
            faults.Add($"{rival} is stable");
        }

        if (matched is not null)
        {
            faults.AddRange(matched.Joules > proposed!.Joules ? ["ENERGY"] : []);
            faults.AddRange(matched.LatencySeconds > 1.2 * proposed.LatencySeconds ? ["LATENCY"] : []);
            faults.AddRange(HasLongTail(matched, proposed.LatencySeconds) ? ["P99"] : []);
        }

        var slotSeconds = ScenarioLoader
            .LoadDefault(new LoadOptions { Overrides = [.. changes, "scheduler=priced"] })
            .Points[0]
            .Settings.Timing.SlotSeconds;
        faults.AddRange(own is not null && HasLongTail(own, 2.5 * slotSeconds) ? ["P99 by default"] : []);
        Console.WriteLine(Columns(name, own, proposed, matched) + $"{matched?.Joules / proposed?.Joules:F2} {string.Join(", ", faults)}");
    }

    private static string? StableRival(string[] changes) =>
        Array.Find(Others, other => Outcome.Cached([.. changes, $"scheduler={other}"]) is { Stability: Stability.Stable });

    private static bool HasLongTail(Outcome run, double targetSeconds) =>
        run.LatencySeconds <= 1.2 * targetSeconds && run.P99Seconds > 10 * targetSeconds;

    private static string Columns(params object?[] cells) => string.Concat(cells.Select(cell => $"{cell}".PadRight(31)));
}
