using System.Numerics;

namespace Wpmec.Sim;

/// <summary>A channel that gives an amplitude for each antenna. Only such a channel can serve access points with several.</summary>
public interface IVectorChannel : IChannel
{
    /// <summary>True if <see cref="DrawVectors"/> is to be called even where every access point has one antenna.</summary>
    bool AlwaysGivesVectors => false;

    /// <summary>
    /// Takes the place of <see cref="IChannel.Draw"/>. It writes every amplitude, with the path loss included, at the index
    /// <c>(antenna * accessPointCount + accessPoint) * deviceCount + device</c>. There are <see cref="Network.MostAntennas"/> antennas,
    /// and those that an access point lacks are passed over.
    /// </summary>
    void DrawVectors(long slot, Span<Complex> uplink, Span<Complex> downlink);
}
