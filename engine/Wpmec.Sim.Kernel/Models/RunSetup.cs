namespace Wpmec.Sim.Kernel;

/// <summary>One run, ready for the kernel: the network and an instance of each model.</summary>
internal sealed record RunSetup(
    Network Network,
    long Slots,
    Named<IScheduler> Scheduler,
    Named<IChannel> Channel,
    IReadOnlyList<ArrivalSource> Arrivals
) : IDisposable
{
    public long WarmupSlots { get; init; }

    /// <summary>The name of each device's harvester, for errors.</summary>
    public Func<int, string> HarvesterName { get; init; } = _ => "harvester";

    public IReadOnlyList<(string Name, double[] Values)> Published { get; init; } = [];

    /// <summary>What the models have warned of since they were built.</summary>
    public Func<string[]> RunWarnings { get; init; } = () => [];

    public IReadOnlyList<AmbientSource> Ambient { get; init; } = [];

    /// <summary>The channel, if it has controls or observations. It stays when a wrapper takes the channel's place.</summary>
    public ISteeredChannel? Steered { get; init; }

    public IReadOnlyList<Named<IMetric>> Metrics { get; init; } = [];

    /// <summary>The stream of the errors in the gains that the scheduler sees, where there are any.</summary>
    public SeededRandom? EstimationErrors { get; init; }

    /// <summary>Likewise for the later draws of a slot, which only a scheduler that is woken sees.</summary>
    public SeededRandom? LaterEstimationErrors { get; init; }

    public bool HasAnyTasks => Enumerable.Range(0, Network.Devices.Count).Any(HasTasks);

    private HashSet<int> Saturated =>
        field ??= [.. Arrivals.Where(source => source.Arrivals.Model.IsSaturated).SelectMany(source => source.Devices)];

    public bool IsSaturated(int device) => Saturated.Contains(device);

    /// <summary>A queue that never empties has no tasks to tell apart.</summary>
    public bool HasTasks(int device) => Network.Devices[device].HasTasks && !IsSaturated(device);

    public void Dispose()
    {
        object[] models =
        [
            Scheduler.Model,
            Channel.Model,
            .. Arrivals.Select(source => source.Arrivals.Model),
            .. Ambient.Select(source => source.Ambient.Model),
            .. Metrics.Select(metric => metric.Model),
        ];
        foreach (var model in models.OfType<IDisposable>())
        {
            model.Dispose();
        }
    }
}

/// <summary>A model with the name that errors call it by, such as "scheduler 'lco'".</summary>
internal sealed record Named<T>(string Name, T Model);

internal sealed record ArrivalSource(Named<IArrivals> Arrivals, int[] Devices, double Scale)
{
    /// <summary>The stream of its instants within a slot; null if its tasks arrive at the end.</summary>
    public SeededRandom? Instants { get; init; }

    /// <summary>These draw a value for the next task; each is null if the scenario has no law for it.</summary>
    public Func<double>? CyclesPerBit { get; init; }

    public Func<double>? DeadlineSeconds { get; init; }

    public bool HasVariedTasks => CyclesPerBit is not null || DeadlineSeconds is not null || Arrivals.Model.DescribesTasks;
}

internal sealed record AmbientSource(Named<IAmbient> Ambient, int[] Devices);
