namespace Wpmec.Sim.Kernel;

/// <summary>The download phase of one access point: results go out first in first out, in the window at each slot's end.</summary>
internal sealed class Downloader
{
    private readonly RunState state;
    private readonly int index;
    private readonly double watts;
    private readonly double windowStart;
    private readonly TimedEvent windowOpens;
    private readonly TimedEvent downloadEnds;

    // A queue per device, so that passing over one that is out of range costs the same however much waits for it.
    private readonly Dictionary<int, Queue<EdgeJob>> results = [];
    private long received;
    private long waiting;
    private bool isBusy;
    private (EdgeJob Job, double Start, double BitsPerSecond, double Bits)? sending;

    public Downloader(RunState state, int index)
    {
        this.state = state;
        this.index = index;
        watts = state.Network.AccessPoints[index].DownloadWatts;
        windowStart = state.Timing.SlotSeconds - state.Timing.DownloadWindowSeconds;
        windowOpens = new TimedEvent(state.Clock, Moment.DownloadWindowOpens, SendNext);
        downloadEnds = new TimedEvent(state.Clock, Moment.DownloadEnds, EndDownload);
    }

    public IEnumerable<int> DevicesWaiting => results.Where(device => device.Value.Count > 0).Select(device => device.Key);

    public void BeginSlot() => Wake(0);

    public void Receive(EdgeJob job, double now)
    {
        job.Remaining = job.Bits * state.Network.DeviceArray[job.Device].ResultRatio;
        if (job.Remaining == 0)
        {
            state.Deliver(job, now);
            return;
        }

        if (!results.TryGetValue(job.Device, out var queue))
        {
            results[job.Device] = queue = new Queue<EdgeJob>();
        }

        job.ResultOrder = received++;
        waiting++;
        queue.Enqueue(job);
        Wake(now);
    }

    /// <summary>A download goes on at its new rate, and a device may have come into range.</summary>
    public void GainsChanged(double now)
    {
        Pause(now);
        Wake(now);
    }

    public void FinishIfNear(EdgeJob job, double now, double graceSeconds)
    {
        if (sending?.Job == job)
        {
            Pause(now);
        }

        if (now >= windowStart && job.Remaining <= Rate(job.Device) * graceSeconds && results[job.Device].Peek() == job)
        {
            Deliver(job, now);
        }

        Wake(now);
    }

    public void Withdraw(EdgeJob job, double now)
    {
        if (sending?.Job == job)
        {
            Pause(now);
        }

        waiting--;
        RemoveDropped(results[job.Device]);
        Wake(now);
    }

    private static void RemoveDropped(Queue<EdgeJob> queue)
    {
        while (queue.TryPeek(out var first) && first.IsDropped)
        {
            queue.Dequeue();
        }
    }

    private void Wake(double now)
    {
        if (waiting > 0 && !isBusy)
        {
            isBusy = true;
            state.Clock.At(Math.Max(now, windowStart), windowOpens);
        }
    }

    private void SendNext(double now)
    {
        var windowEnd = state.Timing.SlotSeconds;
        var job = now < windowEnd ? OldestInRange() : null;
        isBusy = job is not null;
        if (job is not null)
        {
            var rate = Rate(job.Device);
            var end = now + job.Remaining / rate;
            var bits = state.Clock.IsBy(end, windowEnd) ? job.Remaining : rate * (windowEnd - now);
            sending = (job, now, rate, bits);
            state.Clock.At(Math.Min(end, windowEnd), downloadEnds);
        }
    }

    private void EndDownload(double now)
    {
        var job = sending!.Value.Job;
        Account(sending.Value.Bits, now);
        if (job.Remaining <= 0)
        {
            Deliver(job, now);
        }

        SendNext(now);
    }

    private void Pause(double now)
    {
        if (sending is var (job, start, rate, _))
        {
            state.Clock.Cancel(downloadEnds);
            Account(Math.Clamp(rate * (now - start), 0, job.Remaining), Math.Max(start, now));
            isBusy = false;
        }
    }

    private void Account(double bits, double now)
    {
        var (job, start, _, _) = sending!.Value;
        var joules = watts * (now - start);
        sending = null;
        job.Remaining -= bits;
        state.Totals.DownloadJoules += joules;
        if (bits > 0)
        {
            state.Events?.Add(
                new PhaseRecord(Phase.Download, start, now)
                {
                    AccessPoint = index,
                    Device = job.Device,
                    Bits = bits,
                    Joules = joules,
                }
            );
        }
    }

    private void Deliver(EdgeJob job, double now)
    {
        var queue = results[job.Device];
        waiting--;
        state.Deliver(queue.Dequeue(), now);
        RemoveDropped(queue);
    }

    private EdgeJob? OldestInRange()
    {
        EdgeJob? oldest = null;
        foreach (var (device, queue) in results)
        {
            if (queue.TryPeek(out var job) && (oldest is null || job.ResultOrder < oldest.ResultOrder) && Rate(device) > 0)
            {
                oldest = job;
            }
        }

        return oldest;
    }

    private double Rate(int device) => Physics.BitsPerSecond(state.Network, device, index, watts, state.Downlink(index)[device]);
}
