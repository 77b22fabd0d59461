namespace Wpmec.Benchmarks;

/// <summary>
/// Holds <c>priced</c> against the other schedulers. Where tasks can be dropped, it meets them all with its defaults.
/// Elsewhere it also takes a rival's latency as its target: that of <c>equal-share</c> on a shared radio, and else that of <c>proposed</c>.
/// </summary>
internal static class Yardstick
{
    private static readonly string[] Others =
    [
        "proposed",
        "lco",
        "max-weight",
        "equal-share",
        "myopic",
        "round-robin",
        "edf",
        "fo",
        "harvest-then-transmit",
        "lodco",
        "earliest-finish",
    ];

    /// <param name="words">Halves or names of settings, and any further changes, such as <c>slots=9000</c>. Each <c>seed=7</c> gives a row.</param>
    public static int Run(string[] words)
    {
        var chosen = Setting.All().Where(setting => words.Contains(setting.Half) || words.Contains(setting.Name)).ToList();
        if (chosen.Count == 0)
        {
            Console.Error.WriteLine("Name a half (tuned, untuned) or settings from settings.txt.");
            return 2;
        }

        Console.WriteLine(Columns("mJ / ms / p99 in ms, drops", "priced", "rival", "priced at its latency") + "energy");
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
        if (
            changes.Any(change =>
                change.Contains("deadline", StringComparison.Ordinal) || change.Contains("buffer", StringComparison.Ordinal)
            )
        )
        {
            CompareDrops(name, changes, own!);
            return;
        }

        var isShared = changes.Any(change => change.StartsWith("network.access=", StringComparison.Ordinal));
        var rival = Outcome.Cached([.. changes, isShared ? "scheduler=equal-share" : "scheduler=proposed"]);
        var matched = rival is { Stability: not Stability.Unstable }
            ? Outcome.Of([.. changes, $"scheduler={{type: priced, target_delay: {rival.LatencySeconds:R}}}"])
            : null;
        var faults = new List<string>();
        if (new[] { own, matched }.Any(run => run is { Stability: not Stability.Stable }) && StableRival(changes) is { } stable)
        {
            faults.Add($"{stable} is stable");
        }

        if (matched is not null)
        {
            faults.AddRange(matched.Joules > rival!.Joules ? ["ENERGY"] : []);
            faults.AddRange(matched.LatencySeconds > 1.2 * rival.LatencySeconds ? ["LATENCY"] : []);
            faults.AddRange(HasLongTail(matched, rival.LatencySeconds) ? ["P99"] : []);
        }

        var slotSeconds = ScenarioLoader
            .LoadDefault(new LoadOptions { Overrides = [.. changes, "scheduler=priced"] })
            .Points[0]
            .Settings.Timing.SlotSeconds;
        faults.AddRange(own is not null && HasLongTail(own, 2.5 * slotSeconds) ? ["P99 by default"] : []);
        Console.WriteLine(Columns(name, own, rival, matched) + $"{matched?.Joules / rival?.Joules:F2} {string.Join(", ", faults)}");
    }

    /// <summary>The rival is the scheduler with the fewest drops.</summary>
    private static void CompareDrops(string name, string[] changes, Outcome own)
    {
        var rivals = Others
            .Select(other => (Name: other, Run: Outcome.Cached([.. changes, $"scheduler={other}"])!))
            .Where(rival => rival.Run?.Drops is not null)
            .OrderBy(rival => (rival.Run.Drops, rival.Run.Joules))
            .ToList();
        var faults = rivals
            .Where(rival => rival.Run.Drops < own.Drops && rival.Run.Joules < own.Joules)
            .Select(rival => $"{rival.Name} is better in both")
            .Concat(own.Drops > rivals[0].Run.Drops + 0.01 ? ["DROPS"] : []);
        Console.WriteLine(
            Columns(name, own, rivals[0].Run, $"({rivals[0].Name})") + $"{own.Joules / rivals[0].Run.Joules:F2} {string.Join(", ", faults)}"
        );
    }

    private static string? StableRival(string[] changes) =>
        Array.Find(Others, other => Outcome.Cached([.. changes, $"scheduler={other}"]) is { Stability: Stability.Stable });

    private static bool HasLongTail(Outcome run, double targetSeconds) =>
        run.LatencySeconds <= 1.2 * targetSeconds && run.P99Seconds > 10 * targetSeconds;

    private static string Columns(params object?[] cells) => string.Concat(cells.Select(cell => $"{cell}".PadRight(31)));
}
