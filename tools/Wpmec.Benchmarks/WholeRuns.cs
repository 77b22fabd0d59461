namespace Wpmec.Benchmarks;

/// <summary>10,000 slots of the default scenario, from set-up to metrics, on one core.</summary>
public class WholeRuns
{
    private Workload workload = null!;

    [Params("proposed", "lco", "fo", "myopic", "priced", "round-robin", "max-weight")]
    public string Scheduler { get; set; } = "";

    [GlobalSetup]
    public void Load() => workload = new Workload($"scheduler={Scheduler}");

    [Benchmark]
    public string Run() => workload.Run();
}

/// <summary><c>proposed</c> on larger networks, and for longer. Divide by devices × APs × slots for the time per pair.</summary>
public class Scaling
{
    private Workload workload = null!;

    [Params("30 x 5 x 10000", "30 x 5 x 100000", "300 x 50 x 2000", "10000 x 100 x 100")]
    public string DevicesApsSlots { get; set; } = "";

    [GlobalSetup]
    public void Load() =>
        workload = new Workload([
            .. DevicesApsSlots.Split(" x ").Zip(["devices.count", "access_points.count", "slots"], (value, key) => $"{key}={value}"),
        ]);

    [Benchmark]
    public string Run() => workload.Run();
}

/// <summary>50,000 slots with a trivial Python scheduler, its start included. It needs NumPy.</summary>
public class Python
{
    private readonly Workload workload = new(
        "slots=50000",
        $"scheduler={{type: external, command: [python3, '{Path.Combine(AppContext.BaseDirectory, "idle.py")}']}}"
    );

    [Benchmark]
    public string Run() => workload.Run();
}
