namespace Wpmec.Benchmarks;

/// <summary>A job joins a shared server and another ends, while so many wait there.</summary>
public class SharedServer
{
    private const int Slots = 20_000;

    private Workload workload = null!;

    [Params(10, 1_000, 10_000, 100_000)]
    public int Waiting { get; set; }

    [Params("tasks", "devices")]
    public string Sharing { get; set; } = "";

    [GlobalSetup]
    public void Load() =>
        workload = new Workload(
            $"slots={Slots}",
            $"access_points={{count: 1, cpu_frequency: 1 GHz, sharing: {Sharing}}}",
            "devices={count: 4, stop_when_done: true, battery_capacity: 1 kJ, initial_energy: 100%}",
            "network={bandwidth: 1e12, access: fdma}",
            "channel=fixed"
        );

    /// <summary>The time is that of a slot, in which about ten tasks arrive, are sent, and end.</summary>
    [Benchmark(OperationsPerInvoke = Slots)]
    public double? Run()
    {
        using var setup = workload.Build();
        var load = new ClosedLoad(Waiting);
        ArrivalSource[] arrivals = [setup.Arrivals[0] with { Arrivals = new("a closed load", load) }];
        return new SimulationRun(setup with { Scheduler = new("senders", load), Arrivals = arrivals }).Run()["tasks_completed"];
    }

    /// <summary>Replaces each task that has ended by one of exponential size, so that the number at the server stays the same.</summary>
    private sealed class ClosedLoad(int jobs) : IScheduler, IArrivals
    {
        private readonly Random random = new(1);
        private readonly List<double>[] sizes =
        [
            [],
            [],
            [],
            [],
        ];
        private int missing = jobs;

        public void Decide(Slot slot, Decision decision)
        {
            missing += slot.EndedTasks.Count;
            for (var device = 0; device < sizes.Length; device++)
            {
                decision.Upload(device, 0, 0.1, slot.Network.Timing.RadioSeconds);
            }
        }

        public void Draw(long slot, Span<double> bits)
        {
            Array.ForEach(sizes, own => own.Clear());
            for (; missing > 0; missing--)
            {
                var device = random.Next(sizes.Length);
                sizes[device].Add(-1000 * Math.Log(1 - random.NextDouble()));
                bits[device] += sizes[device][^1];
            }
        }

        public IEnumerable<double> SplitIntoTasks(long slot, int place, double bits) => sizes[place];
    }
}
