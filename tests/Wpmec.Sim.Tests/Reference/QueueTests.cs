using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Wpmec.Sim.Tests;

/// <summary>A CPU at a fixed frequency, with Poisson arrivals at any instant, is an M/G/1 queue whatever the slot's length.</summary>
internal sealed class QueueTests : Sandbox
{
    private const double BitsPerSecond = 1e5;
    private const int Replications = 20;
    private const int Devices = 4;

    [Test]
    public void The_mean_delay_is_that_of_the_formula(
        [Values("constant", "exponential", "uniform", "lognormal")] string sizes,
        [Values(30, 70)] int rate,
        [Values(0.008, 0.05, 2)] double slotSeconds
    )
    {
        var lines = File.ReadAllLines(Needs.Reference("edge/queues.csv")).Select(line => line.Split(',')).ToList();
        var row = lines[0].Zip(lines.Single(cells => cells.Take(4).SequenceEqual(["fifo", "1", $"{rate}", sizes]))).ToDictionary();
        var settings = Settings(Queues(slotSeconds, seconds: 100, warmupSeconds: 4));
        var runs = Enumerable
            .Range(0, Replications)
            .Select(seed =>
            {
                using var built = new RunBuilder(settings, seed).Build(new("scheduler 'test'", new Observed.Deciding(RunCpus)));
                var tasks = new PoissonTasks(rate * slotSeconds, sizes, Number(row["mean_service_s"]) * BitsPerSecond, new Random(seed));
                return new SimulationRun(
                    built with
                    {
                        Arrivals = [built.Arrivals[0] with { Arrivals = new("arrivals 'test'", tasks) }],
                    }
                ).Run();
            })
            .ToList();

        foreach (
            var (metric, column) in new[] { (Metric.TaskDelay, "mean_delay_s"), ("task_delay_p95_s", "p95_delay_s") }.Where(pair =>
                row[pair.Item2] != ""
            )
        )
        {
            var (mean, deviation) = runs.Select(run => run[metric]!.Value).MeanStandardDeviation();
            var error = deviation / Math.Sqrt(Replications);

            TestContext.Out.WriteLine(Invariant($"{metric}: {mean / Number(row[column]) - 1:P2} ± {error / mean:P2}"));
            Assert.That(error / mean, Is.LessThan(0.04), "The runs must be long enough to tell.");
            Assert.That(mean, Is.EqualTo(Number(row[column])).Within(4 * error), metric);
        }
    }

    [Test]
    public void Each_delay_follows_lindleys_recursion([Values(0.008, 0.05, 2)] double slotSeconds)
    {
        var tasks = new PoissonTasks(70 * slotSeconds, "lognormal", meanBits: 1000, new Random(1));
        var run = new Observed(Settings(Queues(slotSeconds, seconds: 8, warmupSeconds: 0)), RunCpus, tasks);
        var (freeAt, delays) = (0.0, new List<double>());
        foreach (var (slot, task) in run.Events.Where(entry => entry.Record is { Phase: Phase.Arrival, Device: 0 }))
        {
            var arrival = slot * slotSeconds + task.StartSeconds;
            freeAt = Math.Max(freeAt, arrival) + task.Bits!.Value / BitsPerSecond;
            delays.AddRange(freeAt < 8 ? [freeAt - arrival] : []);
        }

        Assert.That(delays, Has.Count.GreaterThan(400));
        Assert.That(run.Of(Phase.Done).Where(task => task.Device == 0).Select(task => task.AgeSeconds), Is.EqualTo(delays).Within(1e-9));
    }

    private static void RunCpus(Slot slot, Decision decision) =>
        decision.CpuHertz.Fill(BitsPerSecond * slot.Network.Devices[0].CyclesPerBit);

    private static string Queues(double slotSeconds, double seconds, double warmupSeconds) =>
        Invariant(
            $$"""
            slots: {{Math.Round(seconds / slotSeconds)}}
            warmup: {{Math.Round(warmupSeconds / slotSeconds)}}
            timing: {slot: {{slotSeconds}} s}
            access_points: {count: 1}
            devices: {count: {{Devices}}, battery_capacity: 1 J, initial_energy: 100%}
            channel: fixed
            arrivals: {at: any_time}
            """
        );

    /// <summary>It draws counts and sizes, and leaves the instants to the kernel.</summary>
    internal sealed class PoissonTasks(double tasksPerSlot, string sizes, double meanBits, Random random) : IArrivals
    {
        private readonly List<double>[] drawn = [.. Enumerable.Range(0, Devices).Select(_ => new List<double>())];

        public void Draw(long slot, Span<double> bits)
        {
            for (var i = 0; i < bits.Length; i++)
            {
                drawn[i].Clear();
                for (var left = Poisson.Sample(random, tasksPerSlot); left > 0; left--)
                {
                    drawn[i].Add(meanBits * RelativeSize());
                    bits[i] += drawn[i][^1];
                }
            }
        }

        public IEnumerable<double> SplitIntoTasks(long slot, int place, double bits) => drawn[place];

        /// <summary>Each has the mean 1. The log-normal one has the second moment 3.</summary>
        private double RelativeSize() =>
            sizes switch
            {
                "constant" => 1,
                "exponential" => Exponential.Sample(random, 1),
                "uniform" => 2 * random.NextDouble(),
                _ => LogNormal.Sample(random, -Math.Log(3) / 2, Math.Sqrt(Math.Log(3))),
            };
    }
}
