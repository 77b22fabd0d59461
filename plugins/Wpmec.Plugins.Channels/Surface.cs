using System.Numerics;
using System.Runtime.InteropServices;

namespace Wpmec.Plugins.Channels;

public sealed record SurfaceOptions
{
    [Option(
        "position",
        "Where it stands. Its elements lie on a line along x, half a wavelength apart.",
        Unit = Unit.Metres,
        Min = -1e9,
        Max = 1e9
    )]
    public required Position Position { get; init; }

    [Option("elements", "The number of its elements.", Min = 1, Max = 100_000)]
    public int Elements { get; init; } = 16;

    [Option("phase_bits", "A phase must be a multiple of 2π/2^bits.", Min = 0, Max = double.PositiveInfinity, MayBeUnlimited = true)]
    public double PhaseBits { get; init; } = double.PositiveInfinity;

    [Option("element_power", "What each element draws at all times.", Unit = Unit.Watts, Min = 0)]
    public double ElementWatts { get; init; }

    [Option("ap_gain", "Mean gain at 1 m between an antenna and an element.", Unit = Unit.Gain, Min = 0)]
    public double ApGain { get; init; } = 1e-3;

    [Option("ap_path_loss_exponent", "That gain falls with distance to this power.", Min = 0, Max = 10)]
    public double ApExponent { get; init; } = 2;

    [Option(
        "ap_k_factor",
        "That hop's K factor. By default, it fades as the direct path does.",
        Unit = Unit.Gain,
        Min = 0,
        MayBeUnlimited = true
    )]
    public double? ApKFactor { get; init; }

    [Option("device_gain", "Mean gain at 1 m between an element and a device.", Unit = Unit.Gain, Min = 0)]
    public double DeviceGain { get; init; } = 1e-3;

    [Option("device_path_loss_exponent", "That gain falls with distance to this power.", Min = 0, Max = 10)]
    public double DeviceExponent { get; init; } = 2;

    [Option(
        "device_k_factor",
        "That hop's K factor. By default, it fades as the direct path does.",
        Unit = Unit.Gain,
        Min = 0,
        MayBeUnlimited = true
    )]
    public double? DeviceKFactor { get; init; }
}

/// <summary>A reflecting surface. Each element adds the product of its two hops to the direct path, turned by its phase.</summary>
internal sealed class Surface : ISteering
{
    private const double Tolerance = 1e-7;

    private readonly SurfaceOptions options;
    private readonly Network network;
    private readonly PathLoss geometry;
    private readonly Complex[] turns;
    private readonly (int Devices, int AccessPoints, int Antennas, int Elements) count;

    // A hop to the access points lies as [ap, element, antenna], and one to the devices as [device, element].
    private readonly LinkAmplitudes apHops;
    private readonly LinkAmplitudes deviceHops;
    private Complex[] uplinkDirect = [];
    private Complex[] downlinkDirect = [];

    public Surface(SurfaceOptions options, PathLoss geometry, Fading? fading, Network network, SeededRandom random)
    {
        (this.options, this.geometry, this.network) = (options, geometry, network);
        count = (network.Devices.Count, network.AccessPoints.Count, network.MostAntennas, options.Elements);
        if (double.IsFinite(options.PhaseBits) && !(double.IsInteger(options.PhaseBits) && options.PhaseBits <= 20))
        {
            throw new InputException("phase_bits must be a whole number up to 20, or unlimited") { Option = "surface" };
        }

        if (
            fading is { CyclesPerDraw: > 0 }
            && (count.Devices + (long)count.AccessPoints * count.Antennas) * count.Elements > Jakes.MostLinks
        )
        {
            throw new InputException($"the surface's hops would need over 2 GB for more than {Jakes.MostLinks} links; use gauss-markov");
        }

        turns = [.. Enumerable.Repeat(Complex.One, options.Elements)];
        var isReciprocal = geometry.Options.IsReciprocal;
        apHops = new(FadingOf(options.ApKFactor), isReciprocal, random.Fork("surface to access points"));
        deviceHops = new(FadingOf(options.DeviceKFactor), isReciprocal, random.Fork("surface to devices"));
        var levels = double.IsFinite(options.PhaseBits) ? 1 << (int)options.PhaseBits : 0;
        Control = new("phases", "rad", "The phase of each element, which holds until it is changed.", ("element", options.Elements))
        {
            Min = levels > 0 ? 0 : -Math.PI,
            Max = levels > 0 ? Math.Tau - Math.Tau / levels : Math.PI,
            Levels = levels,
        };

        Fading? FadingOf(double? kFactor) =>
            kFactor switch
            {
                null => fading,
                double.PositiveInfinity => null,
                var k => (fading ?? new Fading(0, Correlation: 0)) with { KFactor = k.Value },
            };
    }

    public ChannelField Control { get; }

    public IEnumerable<ChannelField> Observations
    {
        get
        {
            var (device, ap, antenna) = (("device", count.Devices), ("ap", count.AccessPoints), ("antenna", count.Antennas));
            foreach (var direction in new[] { "uplink", "downlink" })
            {
                yield return new($"{direction}_direct", "", $"The {direction} without the surface.", device, ap, antenna)
                {
                    IsComplex = true,
                };
                yield return new(
                    $"{direction}_cascade",
                    "",
                    $"What each element adds to the {direction} at a phase of 0.",
                    device,
                    ap,
                    ("element", count.Elements),
                    antenna
                )
                {
                    IsComplex = true,
                };
            }
        }
    }

    public double Watts => options.ElementWatts * options.Elements;

    /// <summary>Draws the hops that go with new direct paths.</summary>
    public void Draw(Complex[] uplink, Complex[] downlink)
    {
        if (uplinkDirect.Length == 0 || geometry.AnythingMoves)
        {
            Lay();
        }

        (uplinkDirect, downlinkDirect) = (uplink, downlink);
        apHops.Draw();
        deviceHops.Draw();
    }

    /// <summary>Writes the direct paths with what the elements add.</summary>
    public void Combine(Span<Complex> uplink, Span<Complex> downlink)
    {
        Combine(uplinkDirect, apHops.Uplink, deviceHops.Uplink, uplink);
        Combine(downlinkDirect, apHops.Downlink, deviceHops.Downlink, downlink);
    }

    public string? Check(ReadOnlySpan<double> values, double seconds)
    {
        var step = Math.Tau / Math.Pow(2, options.PhaseBits);
        for (var element = 0; step > 0 && element < values.Length; element++)
        {
            if (Math.Abs(Math.IEEERemainder(values[element], step)) > Tolerance * Math.Tau)
            {
                return FormattableString.Invariant(
                    $"element {element} has the phase {values[element]}; with {options.PhaseBits} phase_bits it must be a multiple of {step:G9}"
                );
            }
        }

        return null;
    }

    public bool Steer(ReadOnlySpan<double> values, double seconds)
    {
        var hasChanged = false;
        for (var element = 0; element < turns.Length; element++)
        {
            var turn = Complex.FromPolarCoordinates(1, values[element]);
            (hasChanged, turns[element]) = (hasChanged || turn != turns[element], turn);
        }

        return hasChanged;
    }

    public void Observe(string name, double seconds, Span<double> values)
    {
        var isUplink = name.StartsWith("uplink", StringComparison.Ordinal);
        var observed = MemoryMarshal.Cast<double, Complex>(values);
        if (name.EndsWith("direct", StringComparison.Ordinal))
        {
            (isUplink ? uplinkDirect : downlinkDirect).CopyTo(observed);
            return;
        }

        var (toAps, toDevices) = isUplink ? (apHops.Uplink, deviceHops.Uplink) : (apHops.Downlink, deviceHops.Downlink);
        for (var hop = 0; hop < toAps.Length; hop++)
        {
            var ofElement = toDevices.AsSpan(hop / count.AccessPoints % count.Elements * count.Devices, count.Devices);
            for (var device = 0; device < ofElement.Length; device++)
            {
                observed[hop * count.Devices + device] = toAps[hop] * ofElement[device];
            }
        }
    }

    private void Combine(Complex[] direct, Complex[] toAps, Complex[] toDevices, Span<Complex> sums)
    {
        direct.CopyTo(sums);
        for (var hop = 0; hop < toAps.Length; hop++)
        {
            var (rest, accessPoint) = Math.DivRem(hop, count.AccessPoints);
            var (antenna, element) = Math.DivRem(rest, count.Elements);
            var turned = toAps[hop] * turns[element];
            var ofAntenna = sums.Slice((antenna * count.AccessPoints + accessPoint) * count.Devices, count.Devices);
            var ofElement = toDevices.AsSpan(element * count.Devices, count.Devices);
            for (var device = 0; device < ofAntenna.Length; device++)
            {
                ofAntenna[device] += turned * ofElement[device];
            }
        }
    }

    /// <summary>Gives each hop its mean gain and the phase of its line of sight.</summary>
    private void Lay()
    {
        apHops.Lay(count.AccessPoints * count.Elements * count.Antennas, hop =>
        {
            var (rest, accessPoint) = Math.DivRem(hop, count.AccessPoints);
            var (antenna, element) = Math.DivRem(rest, count.Elements);
            var (gain, cosine) = Hop(
                geometry.AccessPoints[accessPoint],
                network.AccessPoints[accessPoint].HeightMetres,
                options.ApGain,
                options.ApExponent
            );

            // The access point sees the surface in the opposite direction.
            return antenna < network.AccessPoints[accessPoint].Antennas ? (gain, gain, (element - antenna) * cosine) : default;
        });
        deviceHops.Lay(count.Devices * count.Elements, hop =>
        {
            var (gain, cosine) = Hop(geometry.Devices[hop % count.Devices], height: 0, options.DeviceGain, options.DeviceExponent);
            return (gain, gain, hop / count.Devices * cosine);
        });
    }

    private (double Gain, double Cosine) Hop(Position end, double height, double gainAtOneMetre, double exponent)
    {
        var distance = double.Hypot(end.DistanceTo(options.Position), height);
        var gain = gainAtOneMetre * Math.Pow(Math.Max(distance, geometry.Options.MinDistanceMetres), -exponent);
        return (gain, distance > 0 ? (end.X - options.Position.X) / distance : 0);
    }
}
