using System.Numerics;

namespace Wpmec.Sim.Studies;

/// <summary>
/// Writes the true gains or vectors of every draw as the table that the channel <c>trace</c> replays, whose <c>slot</c> counts draws.
/// A control can change a draw, so each is written when the next one comes, as it was last.
/// </summary>
internal sealed class RecordedChannel : IVectorChannel
{
    public const string FileName = "gains.csv";

    private readonly IChannel channel;
    private readonly CsvWriter csv;
    private readonly Network network;

    // A scalar gain is kept as a real part.
    private readonly Complex[] uplinks;
    private readonly Complex[] downlinks;
    private long? unwritten;

    public RecordedChannel(IChannel channel, CsvWriter csv, Network network)
    {
        (this.channel, this.csv, this.network) = (channel, csv, network);
        uplinks = new Complex[network.Devices.Count * network.AccessPoints.Count * network.MostAntennas];
        downlinks = new Complex[uplinks.Length];
        string[] values = network.HasVectors
            ? ["antenna", "uplink_real", "uplink_imaginary", "downlink_real", "downlink_imaginary"]
            : ["uplink", "downlink"];
        csv.Header(["slot", "device", "ap", .. values, "channel_updates"]);
    }

    /// <summary>A failure to write, which the kernel would take for the channel's own.</summary>
    public IOException? WriteFailure { get; private set; }

    public void Draw(long slot, Span<double> uplink, Span<double> downlink)
    {
        channel.Draw(slot, uplink, downlink);
        Begin(slot);
        for (var pair = 0; pair < uplink.Length; pair++)
        {
            (uplinks[pair], downlinks[pair]) = (uplink[pair], downlink[pair]);
        }
    }

    public void DrawVectors(long slot, Span<Complex> uplink, Span<Complex> downlink)
    {
        ((IVectorChannel)channel).DrawVectors(slot, uplink, downlink);
        Begin(slot);
        uplink.CopyTo(uplinks);
        downlink.CopyTo(downlinks);
    }

    public void Finish() => Begin(null);

    private void Begin(long? draw)
    {
        try
        {
            if (unwritten is { } last && last != draw)
            {
                Write(last);
            }

            unwritten = draw;
        }
        catch (IOException failure)
        {
            WriteFailure = failure;
            throw;
        }
    }

    private void Write(long draw)
    {
        var pairs = uplinks.Length / network.MostAntennas;
        for (var k = 0; k < uplinks.Length; k++)
        {
            var (pair, antenna) = Math.DivRem(k, network.MostAntennas);
            var (ap, device) = Math.DivRem(pair, network.Devices.Count);
            var link = antenna * pairs + pair;
            var (up, down) = antenna < network.AccessPoints[ap].Antennas ? (uplinks[link], downlinks[link]) : default;
            csv.Numbers(draw, device, ap);
            (network.HasVectors ? csv.Numbers(antenna, up.Real, up.Imaginary, down.Real, down.Imaginary) : csv.Numbers(up.Real, down.Real))
                .Numbers(network.Timing.ChannelUpdates)
                .EndRow();
        }
    }
}
