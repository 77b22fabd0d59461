using MathNet.Numerics.Distributions;
using Table = System.Collections.Generic.IReadOnlyList<System.Collections.Generic.IReadOnlyList<double>>;

namespace Wpmec.Plugins.Channels;

/// <summary>The mean gain of every pair: distance, range and shadowing, for devices that may move.</summary>
internal sealed class PathLoss
{
    private readonly RunContext context;
    private readonly Table? givenUplink;
    private readonly Table? givenDownlink;
    private readonly Position[] positions;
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

        positions = [.. context.Network.Devices.Select(device => device.Position)];
    }

    public bool DevicesMove => movement is not null;

    public GeometryOptions Options { get; }

    public double[] Uplink { get; private set; } = [];

    public double[] Downlink { get; private set; } = [];

    /// <summary>Brings the gains to the next slot. The arrays are made at the first, so that checking a scenario stays cheap.</summary>
    public void Update()
    {
        if (Uplink.Length == 0)
        {
            Begin();
        }
        else if (movement is not null)
        {
            movement.Advance(positions);
        }
        else
        {
            return;
        }

        var pair = 0;
        foreach (var (index, accessPoint) in context.Network.AccessPoints.Index())
        {
            for (var device = 0; device < positions.Length; device++, pair++)
            {
                var distance = positions[device].DistanceTo(accessPoint.Position);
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

    private void Begin()
    {
        Uplink = new double[positions.Length * context.Network.AccessPoints.Count];
        Downlink = new double[Uplink.Length];
        shadowing = Options.ShadowingDecibels > 0 ? DrawShadowing() : null;
    }

    /// <summary>A stream per access point and a draw per device, so that adding either changes no other pair.</summary>
    private double[] DrawShadowing()
    {
        var decibels = Enumerable
            .Range(0, context.Network.AccessPoints.Count)
            .SelectMany(ap => Normal.Samples(context.Random.Fork($"shadowing {ap}"), 0, Options.ShadowingDecibels).Take(positions.Length));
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
