namespace Wpmec.Sim.Scenarios;

internal sealed record NetworkSettings
{
    [Option("area", "Width and height of the rectangle in which things are placed.", Unit = Unit.Metres, Min = 1e-6, Max = 1e9)]
    public Position Area { get; init; } = new(10, 10);

    [Option("bandwidth", "Bandwidth of each access point (W).", Unit = Unit.Hertz, Above = 0)]
    public double BandwidthHertz { get; init; } = 1e5;

    [Option("swipt", "Whether devices can upload to one access point while another transfers power.")]
    public bool Swipt { get; init; } = true;

    [Option(
        "access",
        "How an access point's uploads share its band: in turn, on shares of it, by successive cancellation, or by its antennas."
    )]
    public MultipleAccess Access { get; init; }

    [Option(
        "combining",
        "How an access point weighs its antennas for an upload: for the best SINR, the strongest signal, or no interference."
    )]
    public Combining Combining { get; init; }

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

    [Option("cycles_per_bit", "The cycles that a bit of each task needs, in place of the device's.", Above = 0)]
    public RandomValue? CyclesPerBit { get; init; }

    [Option("deadline", "Each task's deadline, in place of the device's.", Unit = Unit.Seconds, Above = 0, MayBeUnlimited = true)]
    public RandomValue? DeadlineSeconds { get; init; }
}

/// <summary>A model with its bound options, and for arrivals the simulator's own.</summary>
internal sealed record ModelChoice(ModelInfo Model, object Options, ArrivalOptions? Common);
