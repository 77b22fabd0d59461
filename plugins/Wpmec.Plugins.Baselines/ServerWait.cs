namespace Wpmec.Plugins.Baselines;

/// <summary>How long an unplaced job takes beyond the radio, if the work that waits now goes first.</summary>
internal static class ServerWait
{
    /// <summary>The server to which an access point would now give it.</summary>
    public static int ServerFor(Slot slot, int accessPoint) =>
        slot.Network.AccessPoints[accessPoint] is var own
        && slot.EdgeBacklogCycles[accessPoint] / own.CpuHertz / own.Cores >= own.ForwardAboveSeconds
            ? Cloud.Server
            : accessPoint;

    public static double Seconds(Slot slot, int accessPoint, double bits, double cycles)
    {
        var own = slot.Network.AccessPoints[accessPoint];
        return ServerFor(slot, accessPoint) == Cloud.Server && (slot.Network.Cloud, own.Backhaul) is ({ } cloud, { } link)
            ? (slot.BackhaulBits[accessPoint] + bits) / link.BitsPerSecond
                + 2 * link.LatencySeconds
                + (slot.CloudBacklogCycles / cloud.Cores + cycles) / cloud.CpuHertz
            : (slot.EdgeBacklogCycles[accessPoint] / own.Cores + cycles) / own.CpuHertz;
    }
}
