namespace Wpmec.Sim.Studies;

/// <summary>Writes the true gains of every draw as the table that the channel <c>trace</c> replays, whose <c>slot</c> counts draws.</summary>
internal sealed class RecordedChannel : IChannel
{
    public const string FileName = "gains.csv";

    private readonly IChannel channel;
    private readonly CsvWriter csv;
    private readonly Network network;

    public RecordedChannel(IChannel channel, CsvWriter csv, Network network)
    {
        (this.channel, this.csv, this.network) = (channel, csv, network);
        csv.Header("slot", "device", "ap", "uplink", "downlink", "channel_updates");
    }

    /// <summary>A failure to write, which the kernel would take for the channel's own.</summary>
    public IOException? WriteFailure { get; private set; }

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        channel.Draw(slot, uplink, downlink);
        try
        {
            for (var pair = 0; pair < uplink.Length; pair++)
            {
                var (ap, device) = Math.DivRem(pair, network.Devices.Count);
                csv.Numbers(slot, device, ap, uplink[pair], downlink[pair], network.Timing.ChannelUpdates).EndRow();
            }
        }
        catch (IOException failure)
        {
            WriteFailure = failure;
            throw;
        }
    }
}
