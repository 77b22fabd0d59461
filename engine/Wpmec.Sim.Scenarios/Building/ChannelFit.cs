using Wpmec.Sim.Boundary;

namespace Wpmec.Sim.Scenarios;

/// <summary>Holds a channel to what the network needs of it, and gives the network the channel's own fields.</summary>
internal static class ChannelFit
{
    /// <exception cref="InputException">It does not fit.</exception>
    public static void Join(IChannel channel, Network network)
    {
        if (network.Timing.ChannelUpdates > 1 && !channel.SupportsUpdates)
        {
            throw new InputException(
                "it does not say that it can be drawn several times in a slot (IChannel.SupportsUpdates); set timing.channel_updates to 1"
            );
        }

        if (network.MostAntennas > 1 && channel is not IVectorChannel)
        {
            throw new InputException("it gives one gain for each pair, and no vectors (IVectorChannel); set access_points.antennas to 1");
        }

        if ((long)network.Devices.Count * network.AccessPoints.Count * network.MostAntennas > Limits.Pairs)
        {
            throw new InputException($"devices × access points × antennas is above the limit of {Limits.Pairs}");
        }

        network.HasVectors = network.MostAntennas > 1 || channel is IVectorChannel { AlwaysGivesVectors: true };
        network.Fields = Steered(channel) is { } steered ? ChannelFields.Of(steered, network) : network.Fields;
    }

    /// <summary>Null unless it has controls or observations.</summary>
    public static ISteeredChannel? Steered(IChannel channel) =>
        channel is ISteeredChannel steered && steered.Controls.Count + steered.Observations.Count > 0 ? steered : null;
}
