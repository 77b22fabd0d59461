using System.Numerics;

namespace Wpmec.Plugins.Traces;

/// <summary>Amplitudes in the order of the draws, each of which is laid out as in <see cref="IVectorChannel.DrawVectors"/>.</summary>
internal sealed record StoredVectors(Complex[] Values)
{
    public bool HasGainAboveOne { get; } = Array.Exists(Values, value => Beams.Power(value) > 1);
}

/// <summary>Plays vectors back, whatever kind of file they came from.</summary>
internal sealed class VectorPlayer : IVectorChannel
{
    private readonly StoredVectors uplinks;
    private readonly StoredVectors downlinks;
    private readonly Playhead playhead;

    public VectorPlayer(ChannelTraceOptions options, RunContext context, StoredVectors uplinks, StoredVectors downlinks, Playhead playhead)
    {
        (this.uplinks, this.downlinks, this.playhead) = (uplinks, downlinks, playhead);
        var unused =
            options.GainUnit is not null ? "gain_unit"
            : options.TransmitWatts is not null ? "transmit_power"
            : options.DownlinkTransmitWatts is not null ? "downlink_transmit_power"
            : null;
        if (unused is not null)
        {
            throw new InputException($"the trace holds complex amplitudes, which take no {unused}; leave it out") { Option = unused };
        }

        if (uplinks.HasGainAboveOne || downlinks.HasGainAboveOne)
        {
            context.Warn("an amplitude is above 1, so more power arrives than is sent; the vectors must include the path loss");
        }
    }

    /// <summary>Holds the length of a trace's vectors to the network.</summary>
    public static void RefuseOtherLength(DataFile file, int antennas, Network network)
    {
        if (antennas != network.MostAntennas)
        {
            throw file.Error(
                $"its vectors are for {Spelling.Count(antennas, "antenna")}, but access_points.antennas is {network.MostAntennas}; make the counts agree"
            );
        }
    }

    public void DrawVectors(long slot, Span<Complex> uplink, Span<Complex> downlink)
    {
        var start = (int)playhead.At(slot) * uplink.Length;
        uplinks.Values.AsSpan(start, uplink.Length).CopyTo(uplink);
        downlinks.Values.AsSpan(start, downlink.Length).CopyTo(downlink);
    }

    public void Draw(long slot, Span<double> uplink, Span<double> downlink) =>
        throw new InvalidOperationException("This trace gives vectors.");
}
