namespace Wpmec.Plugins.Baselines;

/// <summary>What a scheduler that plans with scalar gains must still know of several antennas.</summary>
internal static class Antennas
{
    /// <summary>How many uploads without a start an access point can take. Zero forcing separates only as many as it has antennas.</summary>
    public static int MostUploads(Network network, int accessPoint) =>
        network is { Combining: Combining.Zf, Access: MultipleAccess.Noma or MultipleAccess.Sdma }
            ? network.AccessPoints[accessPoint].Antennas
            : int.MaxValue;

    /// <summary>A download is beamed at its device, so it has the gain ‖h‖² and not that of the WPT.</summary>
    public static double DownloadGain(Slot slot, int device, int accessPoint)
    {
        var (antennas, gain) = (slot.Network.AccessPoints[accessPoint].Antennas, 0.0);
        if (antennas == 1)
        {
            return slot.Downlink(accessPoint)[device];
        }

        for (var antenna = 0; antenna < antennas; antenna++)
        {
            var amplitude = slot.DownlinkVectors(accessPoint, antenna)[device];
            gain += amplitude.Real * amplitude.Real + amplitude.Imaginary * amplitude.Imaginary;
        }

        return gain;
    }
}
