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
    private (EdgeJob Job, double Start, double Bits) sending;

    public Downloader(RunState state, int index)
    {
        this.state = state;
        this.index = index;
        watts = state.Network.AccessPoints[index].DownloadWatts;
        windowStart = state.Timing.SlotSeconds - state.Timing.DownloadWindowSeconds;
        windowOpens = new TimedEvent(state.Clock, Moment.DownloadWindowOpens, SendNext);
        downloadEnds = new TimedEvent(state.Clock, Moment.DownloadEnds, EndDownload);
    }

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
            sending = (job, now, state.Clock.IsBy(end, windowEnd) ? job.Remaining : rate * (windowEnd - now));
            state.Clock.At(Math.Min(end, windowEnd), downloadEnds);
        }
    }

    private void EndDownload(double now)
    {
        var (job, start, bits) = sending;
        var joules = watts * (now - start);
        state.Totals.DownloadJoules += joules;
        state.Events?.Add(
            new PhaseRecord(Phase.Download, start, now)
            {
                AccessPoint = index,
                Device = job.Device,
                Bits = bits,
                Joules = joules,
            }
        );
        job.Remaining -= bits;
        if (job.Remaining <= 0)
        {
            waiting--;
            state.Deliver(results[job.Device].Dequeue(), now);
        }

        SendNext(now);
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

    private double Rate(int device) => Physics.BitsPerSecond(state.Network, device, index, watts, state.View.Downlink(index)[device]);
}
