namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>Something that goes on at a constant rate, for at most that long.</summary>
internal sealed record Activity(double SecondsLeft, Action<double> Proceed);

/// <summary>What a device's present activities mean for its battery.</summary>
internal sealed class Load
{
    public double WorkWatts { get; set; }

    public bool IsComputing { get; set; }

    public bool IsReceiving { get; set; }

    public Window? Upload { get; set; }

    /// <summary>The power of downloads that goes to its harvester.</summary>
    public double SplitWatts { get; set; }
}

/// <summary>What the CPUs, radios and servers do at one moment, and how fast.</summary>
internal sealed class Activities(World world, State state, Work work, Timetable timetable)
{
    private readonly Network network = world.Network;
    private readonly Timing timing = world.Network.Timing;
    private readonly Links links = new(world, world.DrawAt(state.Slot, work.Now));
    private readonly List<Window> broadcasts = timetable.Open(WindowKind.Wpt);

    public Load[] Loads { get; } = [.. world.Network.Devices.Select(_ => new Load())];

    private int Draw => world.DrawAt(state.Slot, work.Now);

    /// <summary>All of them. It fills in the loads.</summary>
    public List<Activity> Current() =>
        [.. Uploading(), .. Computing(), .. work.Servers.Current(), .. timing.SchedulesDownloads ? Scheduled() : Downloading()];

    /// <summary>What a device harvests from the radio under its load.</summary>
    public double HarvestedWatts(int i)
    {
        var (device, load) = (network.Devices[i], Loads[i]);
        var received = (1 - (load.Upload?.Reflect ?? 0)) * links.WptWatts(i, broadcasts) + load.SplitWatts;
        var (lostToRadio, lostToCpu) = (
            load.Upload is not null && !device.HarvestsWhileSending,
            load.IsComputing && !device.HarvestsWhileComputing
        );
        state.Note(ReceiverSituation.HarvestLostToRadio, received > 0 && lostToRadio && !lostToCpu);
        state.Note(ReceiverSituation.HarvestLostToCpu, received > 0 && lostToCpu && !lostToRadio);
        state.Note(ReceiverSituation.SplitBesideWpt, load.SplitWatts > 0 && received > load.SplitWatts);
        return lostToRadio || lostToCpu ? 0 : device.Harvester.HarvestedWatts(received);
    }

    private IEnumerable<Activity> Computing()
    {
        foreach (var window in timetable.Open(WindowKind.Compute))
        {
            var (i, device) = (window.Device, network.Devices[window.Device]);
            var (watts, job) = (window.DeviceWatts(network), work.NextToCompute(i));
            var rate = window.Level / (job?.CyclesPerBit ?? 1);
            var (isPaused, isOff) = (Loads[i].Upload is not null && !device.ComputesWhileSending, state.Off.Contains(i));
            state.Note(ReceiverSituation.Paused(world.HasTasks(i)), isPaused && job is not null);
            if (job is not null && world.HasTasks(i) && (isPaused || isOff))
            {
                work.FinishComputed(job);
            }

            if (isPaused || isOff || (job is null && device.StopsWhenDone))
            {
                continue;
            }

            Loads[i].WorkWatts += watts;
            Loads[i].IsComputing = true;
            yield return job is null ? Wasting(watts) : new Activity(job.ReservedBits / rate, seconds =>
                {
                    job.ReservedBits = Work.Less(job.ReservedBits, rate * seconds);
                    job.ComputedBits += rate * seconds;
                    job.Sites = job.IsBegunLocally ? job.Sites : [default, .. job.Sites];
                    state.Add("local_bits", rate * seconds);
                    state.Add("arrived_bits", world.IsSaturated[i] ? rate * seconds : 0);
                });
        }
    }

    private IEnumerable<Activity> Uploading()
    {
        var open = timetable.Open(WindowKind.Upload).FindAll(upload => !state.Off.Contains(upload.Device));
        var senders = open.FindAll(upload => !network.Devices[upload.Device].StopsWhenDone || work.NextToSend(upload) is not null);
        var cancelled = new List<Window>();
        state.Note(Situation.StoppedEarly, senders.Count > 0 && senders.Count < open.Count);
        foreach (var upload in senders)
        {
            var others = senders.Where(other => other != upload && !(other.AccessPoint == upload.AccessPoint && cancelled.Contains(other)));
            var (capacity, job) = (Capacity(upload, others), work.NextToSend(upload));
            var isLost = work.Packets.IsLost(upload.Device, job) || capacity < upload.Rate * (1 - 1e-9);
            state.Note(
                ReceiverSituation.NotCancelled,
                isLost
                    && network.Access == MultipleAccess.Noma
                    && senders.FindLast(other => other.AccessPoint == upload.AccessPoint) != upload
            );
            cancelled.AddRange(isLost ? [] : [upload]);
            Loads[upload.Device].WorkWatts += upload.DeviceWatts(network);
            Loads[upload.Device].Upload = upload;
            var rate = upload.Rate ?? capacity;
            if (isLost)
            {
                yield return new Activity(double.PositiveInfinity, _ => work.Packets.Lose(upload.Device, job));
            }

            yield return rate > 0 && job is not null ? Sending(upload, job, rate, isLost) : Wasting(upload.DeviceWatts(network));
        }
    }

    private Activity Sending(Window upload, Job job, double rate, bool isLost) => new(job.FreeBits / rate, seconds =>
        {
            var bits = rate * seconds;
            if (upload.Rate is not null)
            {
                work.Packets.Add(job, bits, upload.DeviceWatts(network) * seconds);
            }

            job.FreeBits = Work.Less(job.FreeBits, bits);
            work.Begin(job, upload);
            job.SentBits += bits;
            state.Note(
                InsideSituation.SentOnArrival,
                work.Now - upload.From > SlotRun.Instant && work.AgeSeconds(job.ArrivalSlot) < SlotRun.Instant
            );
            state.Add("offloaded_bits", bits);
            state.Add("arrived_bits", world.IsSaturated[job.Device] ? bits : 0);
            state.Note(Situation.LaterDraw, Draw % timing.ChannelUpdates > 0);
            state.Note(ReceiverSituation.Backscatter, upload.Reflect is not null && !isLost);
            state.Note(ReceiverSituation.LostAtMargin, network.RateMarginDecibels is not null && isLost);
        });

    private double Capacity(Window upload, IEnumerable<Window> uncancelled)
    {
        var disturbance = links.Disturbance(upload, uncancelled, broadcasts);
        var (reflects, isOwnSource) = (upload.Reflect is not null, broadcasts.Exists(source => source.AccessPoint == upload.AccessPoint));
        state.Note(Situation.Inside, disturbance.Inside > 0);
        state.Note(Situation.Outside, disturbance.Outside > 0);
        state.Note(Situation.SplitBand, upload.Share < 1);
        state.Note(ReceiverSituation.SelfInterference, disturbance.Own > 0);
        state.Note(ReceiverSituation.FullDuplex, isOwnSource && !reflects);
        state.Note(ReceiverSituation.SwiptAmongOthers, broadcasts.Count > 0 && !reflects && !network.Swipt);
        state.Note(ReceiverSituation.NothingToReflect, broadcasts.Count == 0 && reflects);
        return links.Capacity(upload, links.Heard(upload, upload.AccessPoint, broadcasts), disturbance);
    }

    private IEnumerable<Activity> Downloading() =>
        from parcel in state.Results.Where(CanReceive).DistinctBy(parcel => parcel.AccessPoint)
        where work.Reached(timing.SlotSeconds - timing.DownloadWindowSeconds)
        select Carrying(parcel, network.AccessPoints[parcel.AccessPoint].DownloadWatts, split: null);

    private IEnumerable<Activity> Scheduled()
    {
        foreach (var window in timetable.Open(WindowKind.Download))
        {
            var parcel = state.Results.Find(result => (result.Device, result.AccessPoint) == (window.Device, window.AccessPoint));
            state.Note(InsideSituation.EmptyDownload, parcel is null);
            if (parcel is not null && CanReceive(parcel))
            {
                state.Note(InsideSituation.ScheduledResult);
                state.Note(ReceiverSituation.OwnSplit, window.Split is not null);
                yield return Carrying(parcel, window.Level, window.Split);
            }
        }
    }

    private bool CanReceive(Parcel parcel)
    {
        state.Note(ReceiverSituation.ResultForOffDevice, state.Off.Contains(parcel.Device));
        return !state.Off.Contains(parcel.Device) && world.Downlink(Draw, parcel.Device, parcel.AccessPoint) > 0;
    }

    private Activity Carrying(Parcel parcel, double watts, double? split)
    {
        var (device, load) = (network.Devices[parcel.Device], Loads[parcel.Device]);
        var rate = links.DownloadRate(parcel, watts, split ?? device.PowerSplit);
        load.WorkWatts += load.IsReceiving ? 0 : device.ReceiveWatts;
        load.IsReceiving = true;
        load.SplitWatts += (split ?? device.PowerSplit) * watts * world.Downlink(Draw, parcel.Device, parcel.AccessPoint);
        state.Note(ReceiverSituation.NoisySplit, load.SplitWatts > 0 && device.ConversionNoiseWatts > 0);
        state.Note(ReceiverSituation.PaidToReceive, device.ReceiveWatts > 0);
        return new(parcel.ResultBits / rate, seconds =>
        {
            parcel.ResultBits = Work.Less(parcel.ResultBits, rate * seconds);
            state.Add("download_j", watts * seconds);
        });
    }

    private Activity Wasting(double watts) => new(double.PositiveInfinity, seconds => state.Add("idle_j", watts * seconds));
}
