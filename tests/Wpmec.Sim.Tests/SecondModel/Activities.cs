namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>Something that goes on at a constant rate, for at most that long.</summary>
internal sealed record Activity(double SecondsLeft, Action<double> Proceed);

/// <summary>What the CPUs, radios and servers do at present, and how fast.</summary>
internal sealed class Activities(World world, State state, Work work, Timetable timetable)
{
    private readonly Network network = world.Network;
    private readonly Timing timing = world.Network.Timing;

    private int Draw => world.DrawAt(state.Slot, work.Now);

    /// <summary>All of them. It adds what each device draws for them.</summary>
    public List<Activity> Current(double[] workWatts) =>
        [.. Computing(workWatts), .. Uploading(workWatts), .. Serving(), .. timing.SchedulesDownloads ? Scheduled() : Downloading()];

    private IEnumerable<Activity> Computing(double[] workWatts)
    {
        foreach (var window in timetable.Open(WindowKind.Compute))
        {
            var (i, device) = (window.Device, network.Devices[window.Device]);
            var (watts, rate) = (window.DeviceWatts(network), window.Level / device.CyclesPerBit);
            if (work.NextToCompute(i) is { } job)
            {
                workWatts[i] += watts;
                yield return new Activity(job.ReservedBits / rate, seconds =>
                {
                    job.ReservedBits = Work.Less(job.ReservedBits, rate * seconds);
                    job.ComputedBits += rate * seconds;
                    job.IsBegunLocally = true;
                    state.Add("local_bits", rate * seconds);
                    state.Add("arrived_bits", world.IsSaturated[i] ? rate * seconds : 0);
                });
            }
            else if (!device.StopsWhenDone)
            {
                workWatts[i] += watts;
                yield return Wasting(watts);
            }
        }
    }

    private IEnumerable<Activity> Uploading(double[] workWatts)
    {
        var open = timetable.Open(WindowKind.Upload);
        var senders = open.FindAll(upload => !network.Devices[upload.Device].StopsWhenDone || work.NextToSend(upload) is not null);
        state.Note(Situation.StoppedEarly, senders.Count > 0 && senders.Count < open.Count);
        foreach (var upload in senders)
        {
            var (watts, rate) = (upload.DeviceWatts(network), UploadRate(upload, senders));
            workWatts[upload.Device] += watts;
            yield return rate > 0 && work.NextToSend(upload) is { } job ? new Activity(job.FreeBits / rate, seconds =>
                {
                    job.FreeBits = Work.Less(job.FreeBits, rate * seconds);
                    job.SentBits += rate * seconds;
                    job.AccessPoint = upload.AccessPoint;
                    work.Begin(job);
                    state.Note(
                        InsideSituation.SentOnArrival,
                        work.Now - upload.From > SlotRun.Instant && work.AgeSeconds(job.ArrivalSlot) < SlotRun.Instant
                    );
                    state.Add("offloaded_bits", rate * seconds);
                    state.Add("arrived_bits", world.IsSaturated[job.Device] ? rate * seconds : 0);
                    state.Note(Situation.LaterDraw, Draw % timing.ChannelUpdates > 0);
                }) : Wasting(watts);
        }
    }

    private double UploadRate(Window upload, List<Window> senders)
    {
        var later = senders.Skip(senders.IndexOf(upload) + 1).Where(other => other.AccessPoint == upload.AccessPoint);
        var inside = network.Access == MultipleAccess.Noma ? later.Sum(Heard) : 0;
        var outside = network.SharesBand ? senders.Where(other => other.AccessPoint != upload.AccessPoint).Sum(Heard) : 0;
        var share = upload.Share ?? 1;
        state.Note(Situation.Inside, inside > 0);
        state.Note(Situation.Outside, outside > 0);
        state.Note(Situation.SplitBand, share < 1);
        var noise = network.AccessPoints[upload.AccessPoint].NoiseWatts;
        return share * Rate(upload.Device, Heard(upload) / (share * (noise + outside) + inside));

        double Heard(Window sender) => sender.Level * world.Uplink(Draw, sender.Device, upload.AccessPoint);
    }

    private double Rate(int device, double signalToNoise) =>
        network.BandwidthHertz / network.Devices[device].Overhead * Math.Log2(1 + signalToNoise);

    private IEnumerable<Activity> Serving() =>
        from parcel in state.AtEdge.DistinctBy(parcel => parcel.AccessPoint)
        let hertz = network.AccessPoints[parcel.AccessPoint].CpuHertz
        select new Activity(parcel.Cycles / hertz, seconds => work.RunCycles(parcel, hertz * seconds));

    private IEnumerable<Activity> Downloading() =>
        from parcel in state.Results.Where(parcel => DownloadRate(parcel, FullWatts(parcel)) > 0).DistinctBy(parcel => parcel.AccessPoint)
        where work.Reached(timing.SlotSeconds - timing.DownloadWindowSeconds)
        select Carrying(parcel, FullWatts(parcel));

    private IEnumerable<Activity> Scheduled()
    {
        foreach (var window in timetable.Open(WindowKind.Download))
        {
            var parcel = state.Results.Find(result => (result.Device, result.AccessPoint) == (window.Device, window.AccessPoint));
            state.Note(InsideSituation.EmptyDownload, parcel is null);
            if (parcel is not null && DownloadRate(parcel, window.Level) > 0)
            {
                state.Note(InsideSituation.ScheduledResult);
                yield return Carrying(parcel, window.Level);
            }
        }
    }

    private Activity Carrying(Parcel parcel, double watts) => new(parcel.ResultBits / DownloadRate(parcel, watts), seconds =>
        {
            parcel.ResultBits = Work.Less(parcel.ResultBits, DownloadRate(parcel, watts) * seconds);
            state.Add("download_j", watts * seconds);
        });

    private double FullWatts(Parcel parcel) => network.AccessPoints[parcel.AccessPoint].DownloadWatts;

    private double DownloadRate(Parcel parcel, double watts) =>
        Rate(
            parcel.Device,
            watts * world.Downlink(Draw, parcel.Device, parcel.AccessPoint) / network.AccessPoints[parcel.AccessPoint].NoiseWatts
        );

    private Activity Wasting(double watts) => new(double.PositiveInfinity, seconds => state.Add("idle_j", watts * seconds));
}
