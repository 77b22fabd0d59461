namespace Wpmec.Benchmarks;

/// <summary>A line of settings.txt. Each has a seed, and so a layout, of its own.</summary>
internal sealed record Setting(string Half, string Name, string[] Changes)
{
    public static IEnumerable<Setting> All() =>
        File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Yardstick", "settings.txt"))
            .Where(line => line.Length > 0 && line[0] != '#')
            .Select(line => line.Split(" | "))
            .Select(
                (cells, index) =>
                    new Setting(
                        cells[0],
                        cells[1],
                        [$"seed={1000 + index}", "slots=30000", "warmup=12000", .. WithLoad(cells[2]).Split("; ")]
                    )
            );

    private static string WithLoad(string changes) =>
        changes.Contains("arrivals={", StringComparison.Ordinal) ? changes : "arrivals.scale=0.5; " + changes;
}
