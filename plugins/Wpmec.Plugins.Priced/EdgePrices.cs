namespace Wpmec.Plugins.Priced;

/// <summary>Adds a toll to each edge server's energy per cycle, for the queues at its CPU and at its downloads.</summary>
internal sealed class EdgePrices(Network network)
{
    private readonly double cyclesPerBit = network.Devices.Average(device => device.CyclesPerBit);
    private readonly bool hasQueues =
        network.Timing.DownloadWindowSeconds > 0 || network.AccessPoints.Any(accessPoint => double.IsFinite(accessPoint.CpuHertz));
    private readonly double[] serverTolls = new double[network.AccessPoints.Count];
    private readonly double[] downloadTolls = new double[network.AccessPoints.Count];

    // A scheduler does not see the downloads, so their queue is reckoned from the uploads.
    private readonly double[] downloadSlots = new double[network.AccessPoints.Count];

    public void Set(Slot slot, WaitingPrice waiting, double[] cyclePrices)
    {
        for (var index = 0; index < cyclePrices.Length && hasQueues; index++)
        {
            var accessPoint = network.AccessPoints[index];
            var serverSlots = slot.EdgeBacklogCycles[index] / (accessPoint.CpuHertz * network.Timing.SlotSeconds);
            var perBit = Toll(ref serverTolls[index], serverSlots, waiting) + Toll(ref downloadTolls[index], downloadSlots[index], waiting);
            cyclePrices[index] = accessPoint.JoulesPerCycle + perBit / cyclesPerBit;
            downloadSlots[index] = Math.Max(0, downloadSlots[index] - 1);
        }
    }

    public void CountUpload(int device, int accessPoint, double bits, double downlinkGain)
    {
        if (bits * network.Devices[device].ResultRatio is > 0 and var result)
        {
            var watts = network.AccessPoints[accessPoint].DownloadWatts;
            var rate = Physics.BitsPerSecond(network, device, accessPoint, watts, downlinkGain);
            downloadSlots[accessPoint] += Math.Min(result / (rate * network.Timing.DownloadWindowSeconds), Tuning.Memory);
        }
    }

    /// <summary>The same law as for a device's queue: the learnt part rises by w while the server works, and falls while it idles.</summary>
    private static double Toll(ref double learnt, double slots, WaitingPrice waiting)
    {
        var (wait, busy) = (waiting.For(Splat(slots))[0], Math.Min(slots, 1));
        var toll = learnt + Math.Sqrt(learnt * wait * slots) + wait * slots;
        learnt += Tuning.Step * (wait * busy - learnt * (1 - busy));
        return toll;
    }
}
