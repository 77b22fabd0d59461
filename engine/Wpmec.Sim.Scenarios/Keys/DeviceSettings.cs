namespace Wpmec.Sim.Scenarios;

internal enum WhenFull
{
    DropNew,
    DropOld,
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

    [Option(
        "buffer",
        "The most data that waits at a device. A task that does not fit is dropped.",
        Unit = Unit.Bits,
        Above = 0,
        MayBeUnlimited = true
    )]
    public double BufferBits { get; init; } = double.PositiveInfinity;

    [Option("buffer_tasks", "The most tasks that wait at a device, counting a begun one.", Min = 1, MayBeUnlimited = true)]
    public double BufferTasks { get; init; } = double.PositiveInfinity;

    [Option("when_full", "Whether a full buffer drops the new task, or its oldest ones.")]
    public WhenFull WhenFull { get; init; }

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
