using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Wpmec.Sim.Studies;

namespace Wpmec.Benchmarks;

/// <summary>What the comparison needs of a run.</summary>
internal sealed record Outcome(double Joules, double LatencySeconds, double P99Seconds, Stability? Stability, double? Drops)
{
    /// <summary>Null if the scheduler refuses the setting.</summary>
    public static Outcome? Of(string[] changes)
    {
        try
        {
            var metrics = RunPlan.Of(ScenarioLoader.LoadDefault(new LoadOptions { Overrides = changes }))[0].Execute(null, null, default);
            return new Outcome(
                metrics[Metric.Energy] ?? 0,
                metrics[Metric.Latency] ?? 0,
                metrics["delay_p99_s"] ?? 0,
                metrics.Stability,
                metrics[Metric.DropRatio]
            );
        }
        catch (InputException refusal) when (refusal.Message.Contains("scheduler '", StringComparison.Ordinal))
        {
            return null;
        }
    }

    /// <summary>The same, kept beside the program. Delete the folder when the kernel or another scheduler changes.</summary>
    public static Outcome? Cached(string[] changes)
    {
        var folder = Directory.CreateDirectory(Path.Combine(AppContext.BaseDirectory, "yardstick-cache")).FullName;
        var path = Path.Combine(folder, Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', changes)))));
        if (!File.Exists(path))
        {
            File.WriteAllText(path, JsonSerializer.Serialize(Of(changes)));
        }

        return JsonSerializer.Deserialize<Outcome>(File.ReadAllText(path));
    }

    public override string ToString() =>
        $"{Joules * 1e3:F2} / {LatencySeconds * 1e3:F0} / {P99Seconds * 1e3:F0} {(Drops > 0 ? $"{Drops * 100:F2}% " : "")}{(Stability == Sim.Kernel.Stability.Stable ? "" : Stability)}";
}
