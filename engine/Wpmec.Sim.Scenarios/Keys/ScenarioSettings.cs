namespace Wpmec.Sim.Scenarios;

/// <summary>The keys that decide a run's results. A sweep may vary any of them.</summary>
internal sealed record RunSettings
{
    [Option("seed", "Seeds every random stream. Replication k uses seed + k.", Min = 0, Max = 9e18)]
    public long Seed { get; init; } = 1;

    [Option("replications", "Runs of each sweep point.", Min = 1, Max = Limits.Runs)]
    public int Replications { get; init; } = 1;

    [Option("slots", "Length of a run: a number of slots, or a time such as 2 h.", Min = 1, Max = Limits.Slots)]
    public long Slots { get; init; } = 10_000;

    [Option("warmup", "Leading slots left out of the metrics: a number, or a time.", Min = 0, Max = Limits.Slots)]
    public long Warmup { get; init; }

    [Option("network", "The area and the radio.")]
    public NetworkSettings Network { get; init; } = new();

    [Option("timing", "How a slot is divided.")]
    public TimingSettings Timing { get; init; } = new();

    [Option("access_points", "One group of like access points, or a list of groups.")]
    public IReadOnlyList<AccessPointGroup> AccessPoints { get; init; } = [new()];

    [Option("cloud", "A server without a radio, which access points reach over their backhauls.")]
    public CloudSettings? Cloud { get; init; }

    [Option("devices", "One group of like devices, or a list of groups.")]
    public IReadOnlyList<DeviceGroup> Devices { get; init; } = [new()];

    [Option("channel", "The channel model.")]
    public ModelChoice Channel { get; init; } = null!;

    [Option("arrivals", "The arrival model of every group without its own.")]
    public ModelChoice Arrivals { get; init; } = null!;

    [Option("harvester", "The harvester of every group without its own.")]
    public ModelChoice Harvester { get; init; } = null!;

    [Option("ambient", "The energy from the surroundings, for every group without its own.")]
    public ModelChoice Ambient { get; init; } = null!;

    [Option("scheduler", "The scheduler.")]
    public ModelChoice Scheduler { get; init; } = null!;

    [Option("metrics", "Further measures, such as fairness or your own. Their numbers become columns of the results.")]
    public IReadOnlyList<ModelChoice> Metrics { get; init; } = [];

    /// <summary>Each device's path, where a file gives some.</summary>
    public IReadOnlyList<DevicePath?>? Paths { get; init; }

    /// <summary>Whether the area is not given, but reaches as far as the points in files.</summary>
    public bool AreaFollowsFiles { get; init; }

    public IEnumerable<ModelChoice> Models =>
        new[] { Channel, Arrivals, Harvester, Ambient, Scheduler }
            .Concat(Devices.SelectMany(group => new[] { group.Arrivals, group.Harvester, group.Ambient }))
            .Concat(Metrics)
            .OfType<ModelChoice>();

    public IEnumerable<IServer> Servers => AccessPoints.Where(group => ((IGroup)group).Size > 0).Append<IServer?>(Cloud).OfType<IServer>();

    /// <summary>The models that start a program, which may read files of its own accord.</summary>
    public IEnumerable<ModelChoice> Commands => Metrics.Prepend(Scheduler).Where(choice => choice.Model.RunsCommand);
}

/// <summary>The keys that describe the study as a whole.</summary>
internal sealed record StudySettings
{
    public const int FormatVersion = 1;

    [Option("version", "The scenario format.", Min = 1, Max = FormatVersion)]
    public int Version { get; init; } = FormatVersion;

    [Option("name", "Names the report and the default result folder. By default, the file's name.")]
    public string? Name { get; init; }

    [Option("description", "The question that the study answers. It heads the report, and is not inherited.")]
    public string? Description { get; init; }

    [Option("extends", "Another scenario file, which this one overrides key by key.")]
    public string? Extends { get; init; }

    [Option("plugins", "Folders, .dll files or .cs files with more models.")]
    public IReadOnlyList<string> Plugins { get; init; } = [];

    [Option(
        "sweep",
        "The keys to vary, each with a list of values or {from, to, step}. Every combination is run. A list of cases sets several keys together."
    )]
    public Mapping Sweep { get; init; } = new(Node.Nowhere, []);

    [Option("baseline", "The swept value that paired.csv compares the others with. By default, the first scheduler.")]
    public string? Baseline { get; init; }

    [Option("bound", "Adds the lower bound on energy to the summary and the energy figures.")]
    public bool Bound { get; init; }

    [Option("record", "The series to write for every run.")]
    public IReadOnlyList<Series> Record { get; init; } = [];

    [Option("events", "The slots whose events are recorded.")]
    public EventRange Events { get; init; } = new();

    [Option("figures", "The figures to draw, in place of the automatic ones.")]
    public IReadOnlyList<FigureSettings> Figures { get; init; } = [];
}

internal enum Series
{
    Slots,
    Devices,
    Events,
    Decisions,
    Gains,
    Tasks,
    Observed,
}

internal sealed record EventRange
{
    [Option("first_slot", "The first slot of the range.", Min = 0, Max = Limits.Slots)]
    public long FirstSlot { get; init; }

    [Option("slots", "The number of slots in the range.", Min = 0, Max = Limits.Slots)]
    public long Slots { get; init; } = 100;
}
