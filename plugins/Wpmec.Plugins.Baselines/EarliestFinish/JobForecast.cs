namespace Wpmec.Plugins.Baselines;

/// <summary>Foresees what follows an upload: a backhaul, a server and the download. All times count from the start of this slot.</summary>
internal sealed class JobForecast(Network network)
{
    // Beyond this many offloaded tasks, each server counts as one queue, so that an overload does not slow the run without end.
    private const int MostListed = 256;

    private readonly double[] linkFree = new double[network.AccessPoints.Count];
    private readonly double[] linkBits = new double[network.AccessPoints.Count];
    private readonly ServerQueue[] edges =
    [
        .. network.AccessPoints.Select(one => new ServerQueue(one.CpuHertz, one.Cores, one.Sharing, network.Devices.Count)),
    ];
    private readonly ServerQueue? cloud = network.Cloud is { } one
        ? new(one.CpuHertz, one.Cores, one.Sharing, network.Devices.Count)
        : null;
    private readonly List<(ServerJob Job, int Server)> underWay = [];
    private double crowdedLoad = double.PositiveInfinity;

    public void Read(Slot slot)
    {
        var (now, load) = (slot.NowSeconds, slot.CloudBacklogCycles);
        cloud?.Reset(now, load);
        for (var j = 0; j < edges.Length; j++)
        {
            edges[j].Reset(now, slot.EdgeBacklogCycles[j]);
            linkBits[j] = slot.BackhaulBits[j];
            linkFree[j] = now + (network.AccessPoints[j].Backhaul is { } link ? linkBits[j] / link.BitsPerSecond : 0);
            load += slot.EdgeBacklogCycles[j] + linkBits[j] * network.Devices[0].CyclesPerBit;
        }

        if (load < crowdedLoad || load == 0)
        {
            crowdedLoad = slot.OffloadedTasks.Count > MostListed ? load : double.PositiveInfinity;
            List(slot.OffloadedTasks.Count > MostListed ? [] : slot.OffloadedTasks, now);
        }
    }

    /// <summary>The server that brings a task's result back first, its own among equals, and when. Later results need not be exact.</summary>
    public (int Server, double End) Best(Slot slot, WaitingTask task, int accessPoint, double sent, double tooLate)
    {
        var (best, link) = (accessPoint, network.AccessPoints[accessPoint].Backhaul);
        var ready = edges[accessPoint].End(JobOf(slot, task, sent), tooLate);
        if (link is not null)
        {
            var job = JobOf(slot, task, Forwarded(task, accessPoint, sent) + link.LatencySeconds);
            for (var j = 0; j < edges.Length + (cloud is null ? 0 : 1); j++)
            {
                var server = j < edges.Length ? j : Cloud.Server;
                var back = QueueOf(server).End(job, Math.Min(ready, tooLate) - link.LatencySeconds) + link.LatencySeconds;
                (best, ready) = j != accessPoint && IsSooner(back, ready) ? (server, back) : (best, ready);
            }
        }

        return (best, Downloaded(slot, task, accessPoint, ready));
    }

    public void Add(Slot slot, WaitingTask task, int accessPoint, int server, double sent)
    {
        if (server != accessPoint && sent < task.Due(slot.NowSeconds))
        {
            sent = Forwarded(task, accessPoint, sent);
            linkFree[accessPoint] = Math.Max(linkFree[accessPoint], Math.Min(sent, task.Due(slot.NowSeconds)));
            sent += network.AccessPoints[accessPoint].Backhaul!.LatencySeconds;
        }

        QueueOf(server).Add(JobOf(slot, task, sent));
    }

    /// <summary>Rounding must not decide between places that are equally good.</summary>
    public static bool IsSooner(double end, double other) => end < other * (1 - 1e-9);

    /// <summary>A job on a backhaul does not say how far it has come, so the link's bits are taken to be those of its newest jobs.</summary>
    private void List(IReadOnlyList<WaitingTask> tasks, double now)
    {
        underWay.Clear();
        for (var k = tasks.Count - 1; k >= 0; k--)
        {
            if (
                tasks[k] is { Place: TaskPlace.Backhaul, Cycles: > 0, AccessPoint: { } j, Server: { } server } task
                && network.AccessPoints[j].Backhaul is { } link
            )
            {
                var arrival = now + Math.Max(0, linkBits[j] / link.BitsPerSecond + link.LatencySeconds);
                underWay.Add((new ServerJob(arrival, task.Cycles, task.Device, task.Due(now)), server));
                linkBits[j] -= task.SizeBits;
            }
        }

        foreach (var task in tasks)
        {
            if (task is { Place: TaskPlace.Edge or TaskPlace.Cloud, Server: { } server })
            {
                QueueOf(server).List(new ServerJob(now, task.Cycles, task.Device, task.Due(now)));
            }
        }

        for (var k = underWay.Count - 1; k >= 0; k--)
        {
            QueueOf(underWay[k].Server).Add(underWay[k].Job);
        }
    }

    private ServerQueue QueueOf(int server) => server == Cloud.Server ? cloud! : edges[server];

    /// <summary>Under partial offloading, what was sent earlier has gone ahead as a job of its own.</summary>
    private double JobBits(WaitingTask task) => network.Devices[task.Device].OffloadsWholeTasks ? task.SizeBits : task.Bits;

    private ServerJob JobOf(Slot slot, WaitingTask task, double arrival) =>
        new(arrival, JobBits(task) * task.CyclesPerBit, task.Device, task.Due(slot.NowSeconds));

    private double Forwarded(WaitingTask task, int accessPoint, double sent) =>
        Math.Max(sent, linkFree[accessPoint]) + JobBits(task) / network.AccessPoints[accessPoint].Backhaul!.BitsPerSecond;

    private double Downloaded(Slot slot, WaitingTask task, int accessPoint, double ready)
    {
        var (device, timing) = (network.Devices[task.Device], network.Timing);
        if (device.ResultRatio == 0)
        {
            return ready;
        }

        var (watts, gain) = (network.AccessPoints[accessPoint].DownloadWatts, Antennas.DownloadGain(slot, task.Device, accessPoint));
        var rate = Physics.DownloadBitsPerSecond(network, task.Device, accessPoint, watts, gain, device.PowerSplit);
        var downloads = new Shift(timing.SlotSeconds - timing.DownloadWindowSeconds, timing.SlotSeconds, timing.SlotSeconds);
        return downloads.End(ready, JobBits(task) * device.ResultRatio / rate);
    }
}
