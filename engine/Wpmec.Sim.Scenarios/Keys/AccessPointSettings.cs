namespace Wpmec.Sim.Scenarios;

internal enum Duplex
{
    Half,
    Full,
}

internal enum Beam
{
    Isotropic,
    Steered,
}

internal sealed record AccessPointGroup : IGroup, IServer
{
    [Option("count", "Number of access points.", Min = 0, Max = Limits.AccessPoints)]
    public int Count { get; init; } = 5;

    [Option("positions", "[[x, y], …] or {file: …}, which then sets the count.", Unit = Unit.Metres, Min = -1e9, Max = 1e9)]
    public IReadOnlyList<Position>? Positions { get; init; }

    [Option("placement", "Where they stand without positions.")]
    public Placement Placement { get; init; } = Placement.Covering;

    [Option("height", "Its height above the devices, which enters every distance.", Unit = Unit.Metres, Min = 0, Max = 1e9)]
    public double HeightMetres { get; init; }

    [Option("antennas", "Its antennas (M), on a line along x and half a wavelength apart.", Min = 1, Max = 1024)]
    public int Antennas { get; init; } = 1;

    [Option(
        "beam",
        "The beam of a WPT window that names none: a signal of its own on each antenna, or one aimed at the emptiest batteries."
    )]
    public Beam Beam { get; init; }

    [Option("max_wpt_power", "Highest power of wireless power transfer.", Unit = Unit.Watts, Min = 0)]
    public double MaxWptWatts { get; init; } = 3;

    [Option("noise_power", "Noise power on the band (σ²), or a density such as -174 dBm/Hz.", Unit = Unit.Watts, Above = 0)]
    public double NoiseWatts { get; init; } = 1e-9;

    [Option("energy_per_cycle", "The edge server's energy per CPU cycle (η).", Unit = Unit.Joules, Min = 0)]
    public double JoulesPerCycle { get; init; } = 1e-9;

    [Option("cpu_frequency", "The speed of one core of the edge server.", Unit = Unit.Hertz, Above = 0, MayBeUnlimited = true)]
    public double CpuHertz { get; init; } = double.PositiveInfinity;

    [Option("cores", "The server's cores. A job runs on one.", Min = 1, MayBeUnlimited = true)]
    public double Cores { get; init; } = 1;

    [Option("sharing", "Who gets the cores: the oldest jobs, all jobs equally, each device's oldest equally, or as the scheduler says.")]
    public ServerSharing Sharing { get; init; }

    [Option("cpu_energy_coefficient", "The server's κ, such that a cycle at the speed f costs η + κf².", Min = 0)]
    public double CpuEnergyCoefficient { get; init; }

    [Option("backhaul", "Its link to the cloud and to the other access points' servers.")]
    public BackhaulSettings? Backhaul { get; init; }

    [Option(
        "forward_above",
        "An unplaced job that finds at least this much work at the server goes on to the cloud. 0 sends every job.",
        Unit = Unit.Seconds,
        Min = 0,
        MayBeUnlimited = true
    )]
    public double ForwardAboveSeconds { get; init; } = double.PositiveInfinity;

    [Option("download_power", "Power with which results are sent.", Unit = Unit.Watts, Min = 0)]
    public double DownloadWatts { get; init; } = 0.1;

    [Option("duplex", "full: it may receive during its own WPT.")]
    public Duplex Duplex { get; init; }

    [Option("self_interference", "The share of its WPT power that adds to its own noise.", Unit = Unit.Gain, Min = 0)]
    public double SelfInterference { get; init; }
}

internal sealed record BackhaulSettings
{
    [Option("rate", "It sends one job at a time at this rate.", Unit = Unit.BitsPerSecond, Above = 0, MayBeUnlimited = true)]
    public double BitsPerSecond { get; init; } = double.PositiveInfinity;

    [Option("latency", "The time that a job takes on its way there, and its result on the way back.", Unit = Unit.Seconds, Min = 0)]
    public double LatencySeconds { get; init; }

    [Option("energy_per_bit", "What it costs to send a bit of a job.", Unit = Unit.Joules, Min = 0)]
    public double JoulesPerBit { get; init; }
}

internal sealed record CloudSettings : IServer
{
    [Option("energy_per_cycle", "The cloud's energy per CPU cycle (η).", Unit = Unit.Joules, Min = 0)]
    public double JoulesPerCycle { get; init; } = 1e-9;

    [Option("cpu_frequency", "The speed of one core.", Unit = Unit.Hertz, Above = 0, MayBeUnlimited = true)]
    public double CpuHertz { get; init; } = double.PositiveInfinity;

    [Option("cores", "The server's cores. A job runs on one.", Min = 1, MayBeUnlimited = true)]
    public double Cores { get; init; } = 1;

    [Option("sharing", "Who gets the cores: the oldest jobs, all jobs equally, each device's oldest equally, or as the scheduler says.")]
    public ServerSharing Sharing { get; init; }

    [Option("cpu_energy_coefficient", "The server's κ, such that a cycle at the speed f costs η + κf².", Min = 0)]
    public double CpuEnergyCoefficient { get; init; }
}
