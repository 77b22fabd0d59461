namespace Wpmec.Plugins.Priced;

/// <summary>What a job meets behind each access point: its energy per cycle with a toll for the queues on its way, and the time that they take.</summary>
/// <param name="network">The network.</param>
/// <param name="cyclePrices">Receives the price of a cycle at each access point.</param>
internal sealed class EdgePrices(Network network, double[] cyclePrices)
{
    private readonly double cyclesPerBit = network.Devices.Average(device => device.CyclesPerBit);
    private readonly bool hasQueues =
        network.Timing.DownloadWindowSeconds > 0
        || network.Cloud is not null
        || network.AccessPoints.Any(accessPoint => double.IsFinite(accessPoint.CpuHertz));
    private readonly double[] serverTolls = new double[network.AccessPoints.Count];
    private readonly double[] downloadTolls = new double[network.AccessPoints.Count];
    private readonly double[] cloudTolls = new double[network.AccessPoints.Count];
    private readonly double[] serverSlots = new double[network.AccessPoints.Count];
    private readonly double[] cloudSlots = new double[network.AccessPoints.Count];

    // A scheduler does not see the downloads, so their queue is reckoned from the uploads.
    private readonly double[] downloadSlots = new double[network.AccessPoints.Count];

    public double CyclePrice(int accessPoint) => cyclePrices[accessPoint];

    /// <summary>Where a new job runs, by the access point's own rule of forwarding.</summary>
    public int ServerOf(int accessPoint) =>
        serverSlots[accessPoint] * network.Timing.SlotSeconds >= network.AccessPoints[accessPoint].ForwardAboveSeconds
            ? Cloud.Server
            : accessPoint;

    public void Set(Slot slot, WaitingPrice waiting)
    {
        var slotSeconds = network.Timing.SlotSeconds;
        for (var index = 0; index < cyclePrices.Length && hasQueues; index++)
        {
            var accessPoint = network.AccessPoints[index];
            serverSlots[index] = slot.EdgeBacklogCycles[index] / (accessPoint.CpuHertz * accessPoint.Cores * slotSeconds);
            var (toll, download) = (
                Toll(ref serverTolls[index], serverSlots[index], waiting),
                Toll(ref downloadTolls[index], downloadSlots[index], waiting)
            );
            cyclePrices[index] = accessPoint.JoulesPerCycle + (toll + download) / cyclesPerBit;
            downloadSlots[index] = Math.Max(0, downloadSlots[index] - 1);
            if (double.IsFinite(accessPoint.ForwardAboveSeconds) && (network.Cloud, accessPoint.Backhaul) is ({ } cloud, { } backhaul))
            {
                cloudSlots[index] =
                    Math.Max(slot.CloudBacklogCycles / (cloud.CpuHertz * cloud.Cores), slot.BackhaulBits[index] / backhaul.BitsPerSecond)
                    / slotSeconds;
                var perBit = backhaul.JoulesPerBit + Toll(ref cloudTolls[index], cloudSlots[index], waiting) + download;
                var inCloud = cloud.JoulesPerCycle + perBit / cyclesPerBit;

                // A server that passes its overflow on is never worth more than the cloud.
                cyclePrices[index] =
                    ServerOf(index) == Cloud.Server ? inCloud : Math.Min(cyclePrices[index], Math.Max(inCloud, accessPoint.JoulesPerCycle));
            }
        }
    }

    /// <summary>The time from now by which a job must have arrived, for its result to be back within some time.</summary>
    public double LatestUpload(int device, int accessPoint, int server, double bits, double cycles, double seconds)
    {
        if (!hasQueues || double.IsInfinity(seconds))
        {
            return seconds;
        }

        var (timing, receiver) = (network.Timing, network.AccessPoints[accessPoint]);
        if (network.Devices[device].ResultRatio > 0)
        {
            var slots = Math.Floor(seconds / timing.SlotSeconds - downloadSlots[accessPoint] + 1e-9);
            seconds = slots * timing.SlotSeconds - timing.DownloadWindowSeconds;
        }

        // A queue counts twice, for the jobs that join it meanwhile.
        return server == Cloud.Server && (network.Cloud, receiver.Backhaul) is ({ } cloud, { } backhaul)
            ? seconds
                - 2 * cloudSlots[accessPoint] * timing.SlotSeconds
                - bits / backhaul.BitsPerSecond
                - 2 * backhaul.LatencySeconds
                - cycles / cloud.CpuHertz
            : seconds - 2 * serverSlots[accessPoint] * timing.SlotSeconds - cycles / receiver.CpuHertz;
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
