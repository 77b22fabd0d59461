using System.Diagnostics;
using System.Globalization;

namespace Wpmec.Benchmarks;

/// <summary>
/// Thirty queues with 70 Poisson arrivals a second and 10 ms of service, here and in SimPy (queues.py). The programs take turns,
/// and each is given its best round. Both count processor time, without the start of their processes.
/// </summary>
internal static class Queues
{
    private const double SimPySeconds = 50;
    private const double OwnSeconds = 1000;

    private static readonly bool IsDry = Environment.GetEnvironmentVariable("WPMEC_BENCHMARK_DRY") == "1";

    public static int Run()
    {
        var shrink = IsDry ? 0.01 : 1;
        (string Name, Func<Round> Run)[] programs =
        [
            ("SimPy, a Store", () => InSimPy("Store", shrink * SimPySeconds)),
            ("SimPy, a Resource", () => InSimPy("Resource", shrink * SimPySeconds)),
            ("slots of 10 ms", () => Here(slotSeconds: 0.01, shrink * OwnSeconds)),
            ("slots of 100 ms", () => Here(slotSeconds: 0.1, shrink * OwnSeconds)),
        ];
        var rounds = Enumerable.Range(0, IsDry ? 1 : 7).Select(_ => Array.ConvertAll(programs, program => program.Run())).ToList();
        var best = programs.Select((_, index) => rounds.Select(round => round[index]).MaxBy(round => round.TasksPerSecond)).ToList();
        PrintRow("", "tasks a second", "over a Store", "over a Resource", "mean delay");
        foreach (var ((name, _), (speed, delay)) in programs.Zip(best))
        {
            PrintRow(
                name,
                $"{speed:N0}",
                $"{speed / best[0].TasksPerSecond:F1}",
                $"{speed / best[1].TasksPerSecond:F1}",
                $"{delay * 1e3:F2} ms"
            );
        }

        return 0;
    }

    private static void PrintRow(string name, params string[] cells) =>
        Console.WriteLine(name.PadRight(20) + string.Concat(cells.Select(cell => cell.PadLeft(17))));

    private static Round Here(double slotSeconds, double seconds)
    {
        var workload = new Workload(
            FormattableString.Invariant($"slots={Math.Round(seconds / slotSeconds)}"),
            FormattableString.Invariant($"timing.slot={slotSeconds}"),
            FormattableString.Invariant($"arrivals={{type: poisson, tasks_per_slot: {70 * slotSeconds}, task_size: 1 kb, at: any_time}}"),
            "access_points.count=1",
            "devices={battery_capacity: 10 J, initial_energy: 100%}",
            "channel=fixed"
        );
        var start = Environment.CpuUsage.TotalTime;
        using var setup = workload.Build();
        var metrics = new SimulationRun(setup with { Scheduler = new Named<IScheduler>("steady CPUs", new SteadyCpus()) }).Run();
        return new Round(
            metrics["tasks_completed"]!.Value / (Environment.CpuUsage.TotalTime - start).TotalSeconds,
            metrics[Metric.TaskDelay]!.Value
        );
    }

    private static Round InSimPy(string style, double seconds)
    {
        string[] arguments = [Path.Combine(AppContext.BaseDirectory, "queues.py"), style, seconds.ToString(CultureInfo.InvariantCulture)];
        var python = Environment.GetEnvironmentVariable("WPMEC_PYTHON") is { Length: > 0 } named ? named : "python3";
        using var process = Process.Start(new ProcessStartInfo(python, arguments) { RedirectStandardOutput = true })!;
        var words = process.StandardOutput.ReadToEnd().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(words, word => double.Parse(word, CultureInfo.InvariantCulture)) is [var tasks, var taken, var delay]
            ? new Round(tasks / taken, delay)
            : throw new InvalidOperationException($"queues.py failed. It needs SimPy in {python}; WPMEC_PYTHON names another Python.");
    }

    private readonly record struct Round(double TasksPerSecond, double MeanDelaySeconds);

    /// <summary>A task of 1 kb has a million cycles.</summary>
    private sealed class SteadyCpus : IScheduler
    {
        public void Decide(Slot slot, Decision decision) => decision.CpuHertz.Fill(1e8);
    }
}
