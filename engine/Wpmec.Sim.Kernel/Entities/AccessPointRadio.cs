namespace Wpmec.Sim.Kernel;

/// <summary>
/// The offloading phase on one access point's band: uploads follow each other, and each goes to the edge server when its window ends.
/// </summary>
internal sealed class AccessPointRadio
{
    private readonly RunState state;
    private readonly Devices devices;
    private readonly EdgeServer server;
    private readonly TimedEvent uploadEnds;
    private readonly List<(UploadWindow Upload, double Start)> booked = [];
    private readonly Queue<EdgeJob> earlierJobs = new();
    private EdgeJob job;
    private int current;

    public AccessPointRadio(RunState state, int accessPoint, Devices devices, EdgeServer server)
    {
        this.state = state;
        this.devices = devices;
        this.server = server;
        uploadEnds = new TimedEvent(state.Clock, Moment.UploadEnds, EndUpload);
        job = new EdgeJob(accessPoint);
    }

    public IEnumerable<int> DevicesWaiting => earlierJobs.Where(earlier => earlier.Bits > 0).Select(earlier => earlier.Device);

    /// <summary>When a window ends on the clock. One that overruns within the tolerance ends with the radio time.</summary>
    public static double WindowEnd(Timing timing, double start, double seconds) =>
        Math.Min(start + seconds, timing.SlotSeconds - timing.DownloadWindowSeconds);

    public void Book(UploadWindow upload, double start)
    {
        booked.Add((upload, start));
        if (booked.Count == 1)
        {
            ScheduleNext();
        }
    }

    private void ScheduleNext()
    {
        var (upload, start) = booked[current];
        state.Clock.At(WindowEnd(state.Timing, start, upload.Seconds), uploadEnds);
    }

    private void EndUpload(double now)
    {
        var (upload, start) = booked[current++];
        devices.Upload(upload, Math.Min(start, now), now, job);
        if (job.Bits > 0)
        {
            server.Receive(job, now);
        }

        if (job.Bits > 0)
        {
            earlierJobs.Enqueue(job);
            job = earlierJobs.Peek().Bits == 0 ? earlierJobs.Dequeue() : new EdgeJob(job.AccessPoint);
        }

        if (current < booked.Count)
        {
            ScheduleNext();
        }
        else
        {
            booked.Clear();
            current = 0;
        }
    }
}
