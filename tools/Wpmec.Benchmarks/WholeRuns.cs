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

/// <summary>What each feature adds to the default scenario with <c>proposed</c>.</summary>
public class Features
{
    private Workload workload = null!;

    [Params("warmup=0", "devices.deadline=250 ms", "devices.deadline=25 ms", "network.shared_band=true", "timing.channel_updates=4")]
    public string Change { get; set; } = "";

    [GlobalSetup]
    public void Load() => workload = new Workload(Change);

    [Benchmark]
    public string Run() => workload.Run();
}

/// <summary>1,000 slots with 50 access points, each of which has at most one sender, on bands of their own or on one.</summary>
public class Interference
{
    private Workload workload = null!;

    [Params(300, 3000)]
    public int Devices { get; set; }

    [Params(false, true)]
    public bool SharedBand { get; set; }

    [GlobalSetup]
    public void Load() =>
        workload = new Workload($"devices.count={Devices}", "access_points.count=50", "slots=1000", $"network.shared_band={SharedBand}");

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
