using MathNet.Numerics.Distributions;
using Table = System.Collections.Generic.IReadOnlyList<System.Collections.Generic.IReadOnlyList<double>>;

namespace Wpmec.Plugins.Channels;

/// <summary>The mean gain of every pair: distance, range and shadowing, for devices and access points that may move.</summary>
internal sealed class PathLoss
{
    private readonly RunContext context;
    private readonly Table? givenUplink;
    private readonly Table? givenDownlink;
    private readonly Movement? movement;
    private double[]? shadowing;
    private bool hasWarnedOfGain;

    public PathLoss(GeometryOptions options, RunContext context, Table? uplink = null, Table? downlink = null)
    {
        (Options, this.context) = (options, context);
        givenUplink = Checked(uplink, "uplink", context.Network);
        givenDownlink = Checked(downlink, "downlink", context.Network);
        hasWarnedOfGain = HasGainAboveOne(uplink, options.UplinkGain) || HasGainAboveOne(downlink, options.DownlinkGain);
        if (hasWarnedOfGain)
        {
            context.Warn("a gain is above 1 (0 dB), so more power arrives than is sent; a path loss in dB takes a minus sign");
        }

        movement = Movement.Of(options.Mobility.Options, context);
        if (DevicesMove && (uplink ?? downlink) is not null)
        {
            context.Warn("gains that are given do not follow the distance, so mobility does not change them; leave one of the two out");
        }

        Devices = [.. context.Network.Devices.Select(device => device.Position)];
        AccessPoints = [.. context.Network.AccessPoints.Select(accessPoint => accessPoint.Position)];
        Flight = options.Flight is { } flight ? new Flight(flight, context.Network) { Devices = Devices } : null;
        if (Flight is not null && (uplink ?? downlink) is not null)
        {
            context.Warn("gains that are given do not follow the distance, so flight does not change them; leave one of the two out");
        }
    }

    public bool DevicesMove => movement is not null;

    public bool AnythingMoves => movement is not null || Flight is not null;

    public Network Network => context.Network;

    public Flight? Flight { get; }

    /// <summary>The positions at the last draw.</summary>
    public Position[] Devices { get; }

    public Position[] AccessPoints { get; }

    public GeometryOptions Options { get; }

    public double[] Uplink { get; private set; } = [];

    public double[] Downlink { get; private set; } = [];

    /// <summary>Brings the gains to the next draw. The arrays are made at the first, so that checking a scenario stays cheap.</summary>
    public void Update(long draw)
    {
        Flight?.Locate(draw, AccessPoints);
        if (Uplink.Length == 0)
        {
            Begin();
        }
        else if (AnythingMoves)
        {
            movement?.Advance(Devices);
        }
        else
        {
            return;
        }

        var pair = 0;
        for (var index = 0; index < AccessPoints.Length; index++)
        {
            for (var device = 0; device < Devices.Length; device++, pair++)
            {
                var distance = Distance(device, index);
                var counted = Math.Max(distance, Options.MinDistanceMetres);
                var loss = Options.PathLossExponent == 2 ? 1 / (counted * counted) : Math.Pow(counted, -Options.PathLossExponent);
                var shade = distance > Options.RangeMetres ? 0 : shadowing?[pair] ?? 1;
                Uplink[pair] = shade * (Given(givenUplink, device, index) ?? Options.UplinkGain * loss);
                Downlink[pair] = shade * (Given(givenDownlink, device, index) ?? Options.DownlinkGain * loss);
                if (!hasWarnedOfGain && (Uplink[pair] > 1 || Downlink[pair] > 1))
                {
                    hasWarnedOfGain = true;
                    context.Warn(
                        "a device near an access point has a mean gain above 1 (0 dB), so more power arrives than is sent; raise min_distance"
                    );
                }
            }
        }
    }

    /// <summary>Δx over the distance, which sets the phases along an access point's antennas.</summary>
    public double Cosine(int device, int accessPoint) =>
        Distance(device, accessPoint) is > 0 and var distance ? (Devices[device].X - AccessPoints[accessPoint].X) / distance : 0;

    private double Distance(int device, int accessPoint) =>
        (Devices[device].DistanceTo(AccessPoints[accessPoint]), context.Network.AccessPoints[accessPoint].HeightMetres) switch
        {
            (var level, 0) => level,
            var (level, height) => Math.Sqrt(level * level + height * height),
        };

    private void Begin()
    {
        Uplink = new double[Devices.Length * context.Network.AccessPoints.Count];
        Downlink = new double[Uplink.Length];
        shadowing = Options.ShadowingDecibels > 0 ? DrawShadowing() : null;
    }

    /// <summary>A stream per access point and a draw per device, so that adding either changes no other pair.</summary>
    private double[] DrawShadowing()
    {
        var decibels = Enumerable
            .Range(0, context.Network.AccessPoints.Count)
            .SelectMany(ap => Normal.Samples(context.Random.Fork($"shadowing {ap}"), 0, Options.ShadowingDecibels).Take(Devices.Length));
        return [.. decibels.Select(level => Math.Pow(10, level / 10))];
    }

    private static bool HasGainAboveOne(Table? given, double otherwise) => given?.Any(row => row.Any(gain => gain > 1)) ?? otherwise > 1;

    private static double? Given(Table? table, int device, int accessPoint) =>
        table?[table.Count == 1 ? 0 : device] is { } row ? row[row.Count == 1 ? 0 : accessPoint] : null;

    private static Table? Checked(Table? table, string option, Network network) =>
        table is null
        || (
            (table.Count == 1 || table.Count == network.Devices.Count)
            && table.All(row => row.Count == 1 || row.Count == network.AccessPoints.Count)
        )
            ? table
            : throw new InputException(
                $"{option} needs one row or {network.Devices.Count} (one per device), "
                    + $"each with one gain or {network.AccessPoints.Count} (one per access point)"
            )
            {
                Option = option,
            };
}
