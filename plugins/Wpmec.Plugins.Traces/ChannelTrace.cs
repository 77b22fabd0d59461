using System.Numerics;

namespace Wpmec.Plugins.Traces;

public sealed record ChannelTraceOptions : TraceOptions, IGainOptions
{
    [Option("random_start", Playhead.RandomStartHelp)]
    public bool? StartsAtRandom { get; init; }

    [Option("downlink_variable", "A second matrix, for the downlink. Without it, one serves both directions.")]
    public string? DownlinkVariable { get; init; }

    [Option("gain_unit", IGainOptions.UnitHelp)]
    public string? GainUnit { get; init; }

    [Option("transmit_power", IGainOptions.TransmitHelp, Unit = Unit.Watts, Above = 0)]
    public double? TransmitWatts { get; init; }

    [Option("downlink_transmit_power", IGainOptions.DownlinkTransmitHelp, Unit = Unit.Watts, Above = 0)]
    public double? DownlinkTransmitWatts { get; init; }

    /// <summary>Holds the trace's draws to the run's.</summary>
    internal Playhead PlayheadOver(int draws, RunContext context, int line = 1)
    {
        RefuseShort(draws, context.Slots * context.Network.Timing.ChannelUpdates, line);
        return new Playhead(this, StartsAtRandom, context, draws, context.Network.Timing.ChannelUpdates);
    }
}

[Model(
    "trace",
    "Gains from a matrix of slot × device × access point, or from a table: slot, device, ap, and gain or else uplink and downlink. A complex matrix with a fourth axis gives antennas their vectors."
)]
public sealed class ChannelTrace : IVectorChannel
{
    private readonly IChannel source;

    public ChannelTrace(ChannelTraceOptions options, RunContext context)
    {
        source =
            SlotMatrix.IsMeant(options) ? GainMatrices.Open(options, context)
            : options.DownlinkVariable is null ? GainTable.Open(options, context)
            : throw new InputException("downlink_variable is for a matrix, and this is a table; leave it out")
            {
                Option = "downlink_variable",
            };
        if (context.Network.MostAntennas > 1 && !AlwaysGivesVectors)
        {
            throw options.File.Error(
                "it has one gain for each pair, and several antennas need vectors; "
                    + "give a complex matrix of slot × device × access point × antenna, or set access_points.antennas to 1"
            );
        }
    }

    public bool SupportsUpdates => true;

    public bool AlwaysGivesVectors => source is IVectorChannel;

    public void Draw(long slot, Span<double> uplink, Span<double> downlink) => source.Draw(slot, uplink, downlink);

    public void DrawVectors(long slot, Span<Complex> uplink, Span<Complex> downlink) =>
        ((IVectorChannel)source).DrawVectors(slot, uplink, downlink);
}
