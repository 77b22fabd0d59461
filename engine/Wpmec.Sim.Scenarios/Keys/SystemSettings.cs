namespace Wpmec.Sim.Scenarios;

internal sealed record NetworkSettings
{
    [Option("area", "Width and height of the rectangle in which things are placed.", Unit = Unit.Metres, Min = 1e-6, Max = 1e9)]
    public Position Area { get; init; } = new(10, 10);

    [Option("bandwidth", "Bandwidth of each access point (W).", Unit = Unit.Hertz, Above = 0)]
    public double BandwidthHertz { get; init; } = 1e5;

    [Option("swipt", "Whether devices can upload to one access point while another transfers power.")]
    public bool Swipt { get; init; } = true;

    [Option("access", "How an access point's uploads share its band: in turn, on shares of it, or by successive cancellation.")]
    public MultipleAccess Access { get; init; }

    [Option("shared_band", "All access points use one band, so each hears the uploads to the others.")]
    public bool SharesBand { get; init; }

    [Option("wpt_sources", "How many access points may send power at once.", Min = 1, MayBeUnlimited = true)]
    public double WptSources { get; init; } = 1;

    [Option(
        "estimation_error",
        "Standard deviation of the log-normal error in the gains that the scheduler sees.",
        Unit = Unit.Decibels,
        Min = 0,
        Max = 100
    )]
    public double EstimationErrorDecibels { get; init; }

    [Option(
        "rate_margin",
        "Gives every upload the fixed rate that the seen gains allow, less this margin. Packets can then be lost.",
        Unit = Unit.Decibels,
        Min = -100,
        Max = 100
    )]
    public double? RateMarginDecibels { get; init; }
}

internal enum HarvestUsable
{
    NextSlot,
    AtOnce,
}

internal enum DownloadRule
{
    Window,
    Scheduled,
}

internal sealed record TimingSettings
{
    [Option("slot", "Length of a slot (Δt).", Unit = Unit.Seconds, Min = 1e-9, Max = 1e9)]
    public double SlotSeconds { get; init; } = 0.01;

    [Option("decision_delay", "Time before a decision takes effect (d), or a percentage of the slot.", Unit = Unit.Seconds, Min = 0)]
    [PercentOf(nameof(SlotSeconds))]
    public double DecisionDelaySeconds { get; init; }

    [Option("switch_time", "Gap between two windows on one access point (g), or a percentage of the slot.", Unit = Unit.Seconds, Min = 0)]
    [PercentOf(nameof(SlotSeconds))]
    public double SwitchSeconds { get; init; }

    [Option(
        "download_window",
        "Time kept for results at the end of a slot (w), or a percentage of the slot.",
        Unit = Unit.Seconds,
        Min = 0
    )]
    [PercentOf(nameof(SlotSeconds))]
    public double DownloadWindowSeconds { get; init; }

    [Option("downloads", "Whether results go out in the download_window, or only in the windows that a scheduler gives them.")]
    public DownloadRule Downloads { get; init; }

    [Option("harvest_usable", "When harvested energy can be spent.")]
    public HarvestUsable HarvestUsable { get; init; }

    [Option("channel_updates", "How often the channel is drawn in a slot. The scheduler sees the first draw.", Min = 1, Max = 1000)]
    public int ChannelUpdates { get; init; } = 1;
}

internal enum Offloading
{
    Partial,
    Binary,
}

internal enum Placement
{
    Covering,
    Grid,
    Uniform,
}

internal interface IGroup
{
    int Count { get; }

    IReadOnlyList<Position>? Positions { get; }

    Placement Placement { get; }

    int Size => Positions?.Count ?? Count;
}

internal enum Duplex
{
    Half,
    Full,
}

internal sealed record AccessPointGroup : IGroup
{
    [Option("count", "Number of access points.", Min = 0, Max = Limits.AccessPoints)]
    public int Count { get; init; } = 5;

    [Option("positions", "[[x, y], …] or {file: …}, which then sets the count.", Unit = Unit.Metres, Min = -1e9, Max = 1e9)]
    public IReadOnlyList<Position>? Positions { get; init; }

    [Option("placement", "Where they stand without positions.")]
    public Placement Placement { get; init; } = Placement.Covering;

    [Option("max_wpt_power", "Highest power of wireless power transfer.", Unit = Unit.Watts, Min = 0)]
    public double MaxWptWatts { get; init; } = 3;

    [Option("noise_power", "Noise power on the band (σ²), or a density such as -174 dBm/Hz.", Unit = Unit.Watts, Above = 0)]
    public double NoiseWatts { get; init; } = 1e-9;

    [Option("energy_per_cycle", "The edge server's energy per CPU cycle (η).", Unit = Unit.Joules, Min = 0)]
    public double JoulesPerCycle { get; init; } = 1e-9;

    [Option("cpu_frequency", "The edge server's speed.", Unit = Unit.Hertz, Above = 0, MayBeUnlimited = true)]
    public double CpuHertz { get; init; } = double.PositiveInfinity;

    [Option("download_power", "Power with which results are sent.", Unit = Unit.Watts, Min = 0)]
    public double DownloadWatts { get; init; } = 0.1;

    [Option("duplex", "full: it may receive during its own WPT.")]
    public Duplex Duplex { get; init; }

    [Option("self_interference", "The share of its WPT power that adds to its own noise.", Unit = Unit.Gain, Min = 0)]
    public double SelfInterference { get; init; }
}

internal sealed record DeviceGroup : IGroup
{
    [Option("count", "Number of devices.", Min = 0, Max = Limits.Devices)]
    public int Count { get; init; } = 30;

    [Option("positions", "[[x, y], …] or {file: …}, which then sets the count.", Unit = Unit.Metres, Min = -1e9, Max = 1e9)]
    public IReadOnlyList<Position>? Positions { get; init; }

    [Option("placement", "Where they stand without positions.")]
    public Placement Placement { get; init; } = Placement.Uniform;

    [Option("battery_capacity", "The most that a battery holds (Bmax).", Unit = Unit.Joules, Above = 0)]
    public double BatteryCapacityJoules { get; init; } = 2e-3;

    [Option("initial_energy", "Battery level at the start, or a percentage of the capacity.", Unit = Unit.Joules, Min = 0)]
    [PercentOf(nameof(BatteryCapacityJoules))]
    public double InitialJoules { get; init; }

    [Option("max_cpu_frequency", "Highest CPU frequency (fmax).", Unit = Unit.Hertz, Min = 0, Max = 1e50)]
    public double MaxCpuHertz { get; init; } = 5e8;

    [Option("max_offload_power", "Highest upload power.", Unit = Unit.Watts, Min = 0)]
    public double MaxUploadWatts { get; init; } = 0.1;

    [Option("cpu_energy_coefficient", "κ, such that the CPU draws κf³ watts.", Min = 1e-100)]
    public double CpuEnergyCoefficient { get; init; } = 1e-28;

    [Option("cycles_per_bit", "CPU cycles that one bit needs (φ).", Above = 0)]
    public double CyclesPerBit { get; init; } = 1000;

    [Option("overhead", "Bits sent per bit of payload (v).", Unit = Unit.Fraction, Min = 1)]
    public double Overhead { get; init; } = 1.1;

    [Option("result_ratio", "Result bits per uploaded bit. Above 0 it needs a download window.", Unit = Unit.Fraction, Min = 0)]
    public double ResultRatio { get; init; }

    [Option(
        "deadline",
        "What is left of a task this long after its arrival is dropped.",
        Unit = Unit.Seconds,
        Above = 0,
        MayBeUnlimited = true
    )]
    public double DeadlineSeconds { get; init; } = double.PositiveInfinity;

    [Option("offloading", "binary: each task is done wholly in one place.")]
    public Offloading Offloading { get; init; }

    [Option("stop_when_done", "The CPU and the radio pay only for the time in which they have bits.")]
    public bool StopsWhenDone { get; init; }

    [Option("circuit_power", "Drawn on top of the upload power while a device sends.", Unit = Unit.Watts, Min = 0)]
    public double CircuitWatts { get; init; }

    [Option("idle_power", "Always drawn, from whatever the battery has left.", Unit = Unit.Watts, Min = 0)]
    public double IdleWatts { get; init; }

    [Option(
        "restart_level",
        "The device goes off when its battery runs out, and comes on again at this level or percentage of the capacity.",
        Unit = Unit.Joules,
        Above = 0
    )]
    [PercentOf(nameof(BatteryCapacityJoules))]
    public double? RestartJoules { get; init; }

    [Option("swipt", "Whether it may upload while any access point transfers power. By default, network.swipt.")]
    public bool? Swipt { get; init; }

    [Option("harvest_while_sending", "Whether it harvests radio energy while it sends.")]
    public bool HarvestsWhileSending { get; init; } = true;

    [Option("harvest_while_computing", "Whether it harvests radio energy while its CPU runs.")]
    public bool HarvestsWhileComputing { get; init; } = true;

    [Option("compute_while_sending", "If not, its CPU pauses, and pays nothing, while it sends.")]
    public bool ComputesWhileSending { get; init; } = true;

    [Option("power_split", "The share of a download's power that goes to the harvester (ρ).", Unit = Unit.Fraction, Min = 0, Max = 1)]
    public double PowerSplit { get; init; }

    [Option("conversion_noise", "Noise that the receiver adds to a download after the split.", Unit = Unit.Watts, Min = 0)]
    public double ConversionNoiseWatts { get; init; }

    [Option("receive_power", "Drawn while it receives a download.", Unit = Unit.Watts, Min = 0)]
    public double ReceiveWatts { get; init; }

    [Option("backscatter_power", "All that it draws for a backscatter upload.", Unit = Unit.Watts, Min = 0)]
    public double BackscatterWatts { get; init; }

    [Option("mobility", "Moves this group by random waypoint, or along the paths in a file. It takes nothing from the channel's mobility.")]
    public MobilityOptions? Mobility { get; init; }

    [Option("arrivals", "This group's own arrival model, which takes nothing from the scenario's.")]
    public ModelChoice? Arrivals { get; init; }

    [Option("harvester", "This group's own harvester, which takes nothing from the scenario's.")]
    public ModelChoice? Harvester { get; init; }

    [Option("ambient", "This group's own ambient source, which takes nothing from the scenario's.")]
    public ModelChoice? Ambient { get; init; }
}

internal enum ArrivalTime
{
    SlotEnd,
    AnyTime,
}

/// <summary>The options that the simulator adds to every arrival model.</summary>
internal sealed record ArrivalOptions
{
    [Option("scale", "Multiplies every arrival.", Unit = Unit.Fraction, Min = 0)]
    public double Scale { get; init; } = 1;

    [Option("at", "When in its slot a task arrives. With any_time, its devices work on tasks.")]
    public ArrivalTime At { get; init; }
}

/// <summary>A model with its bound options, and for arrivals the simulator's own.</summary>
internal sealed record ModelChoice(ModelInfo Model, object Options, ArrivalOptions? Common);
