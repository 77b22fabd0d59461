using Wpmec.Sim.Input;

namespace Wpmec.Plugins.Channels;

public record GeometryOptions
{
    [Option("uplink_gain", "Mean uplink gain at 1 m (θU).", Unit = Unit.Gain, Min = 0)]
    public double UplinkGain { get; init; } = 5e-4;

    [Option("downlink_gain", "Mean downlink gain at 1 m (θD).", Unit = Unit.Gain, Min = 0)]
    public double DownlinkGain { get; init; } = 1e-3;

    [Option("path_loss_exponent", "The mean gain falls with distance to this power.", Min = 0, Max = 10)]
    public double PathLossExponent { get; init; } = 2;

    [Option("min_distance", "Shorter distances count as this one.", Unit = Unit.Metres, Min = 1e-9)]
    public double MinDistanceMetres { get; init; } = 0.1;

    [Option("range", "Beyond this distance the gain is 0.", Unit = Unit.Metres, Min = 0, MayBeUnlimited = true)]
    public double RangeMetres { get; init; } = double.PositiveInfinity;

    [Option(
        "shadowing",
        "Standard deviation of log-normal shadowing: one draw per pair and run, for both directions.",
        Unit = Unit.Decibels,
        Min = 0,
        Max = 100
    )]
    public double ShadowingDecibels { get; init; }

    [Option("reciprocal", "Uplink and downlink share their fading.")]
    public bool IsReciprocal { get; init; }

    [Option("flight", "Lets the scheduler fly the access points, with the control velocity.")]
    public FlightOptions? Flight { get; init; }

    [Option("surface", "Adds a reflecting surface, whose control phases the scheduler sets.")]
    public SurfaceOptions? Surface { get; init; }

    [InlineOptions]
    internal MobilityKey Mobility { get; } = new();
}

public sealed record RicianOptions : GeometryOptions
{
    [Option("k_factor", "Line-of-sight power over scattered power (K).", Unit = Unit.Gain, Min = 0)]
    public double KFactor { get; init; } = 3;
}

public sealed record GaussMarkovOptions : GeometryOptions
{
    [Option("doppler", "Highest Doppler frequency fD: the speed over the wavelength.", Unit = Unit.Hertz, Min = 0, Max = 1e9)]
    public double DopplerHertz { get; init; } = 10;

    [Option("k_factor", "Line-of-sight power over scattered power (K); 0 is Rayleigh fading.", Unit = Unit.Gain, Min = 0)]
    public double KFactor { get; init; }
}

public sealed record FixedOptions : GeometryOptions
{
    [Option(
        "uplink",
        "Gains in place of the path loss: one for all pairs, or a row per device with one gain or one per access point.",
        Unit = Unit.Gain,
        Min = 0
    )]
    public IReadOnlyList<IReadOnlyList<double>>? Uplink { get; init; }

    [Option("downlink", "Likewise for the downlink.", Unit = Unit.Gain, Min = 0)]
    public IReadOnlyList<IReadOnlyList<double>>? Downlink { get; init; }
}
