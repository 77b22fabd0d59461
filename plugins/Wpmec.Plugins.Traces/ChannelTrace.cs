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
}

[Model(
    "trace",
    "Gains from a matrix of slot × device × access point, or from a table: slot, device, ap, and gain or else uplink and downlink."
)]
public sealed class ChannelTrace(ChannelTraceOptions options, RunContext context) : IChannel
{
    private readonly IChannel source =
        SlotMatrix.IsMeant(options) ? new GainMatrices(options, context)
        : options.DownlinkVariable is null ? new GainTable(options, context)
        : throw new InputException("downlink_variable is for a matrix, and this is a table; leave it out") { Option = "downlink_variable" };

    public bool SupportsUpdates => true;

    public void Draw(long slot, Span<double> uplink, Span<double> downlink) => source.Draw(slot, uplink, downlink);
}
