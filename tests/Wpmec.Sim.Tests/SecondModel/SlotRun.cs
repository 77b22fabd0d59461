namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>
/// One slot of a second implementation, written from the design without sight of the kernel. It jumps from each moment at which
/// anything changes to the next, and there works out every rate and power anew.
/// </summary>
internal sealed class SlotRun
{
    /// <summary>Times closer than this are the same.</summary>
    public const double Instant = 1e-13;

    private readonly World world;
    private readonly State state;
    private readonly Plan plan;
    private readonly Network network;
    private readonly Timing timing;
    private readonly Work work;
    private readonly List<(Upload Upload, double Start, double End)> windows;
    private readonly List<Stretch>[] stretches;
    private readonly List<Job> doomed;
    private bool isDecided;

    public SlotRun(World world, State before, Plan plan)
    {
        (this.world, this.plan) = (world, plan);
        (state, network, timing) = (before.Copy(), world.Network, world.Network.Timing);
        work = new Work(world, state);
        windows =
        [
            .. from upload in plan.Uploads let start = plan.StartSeconds(network, upload) select (upload, start, start + upload.Seconds),
        ];
        doomed = [.. plan.Drops.CountBy(device => device).SelectMany(drops => state.Waiting(drops.Key).Take(drops.Value))];
        stretches = [.. network.Devices.Select(_ => new List<Stretch>())];
    }

    private int Draw => state.Slot * timing.ChannelUpdates + (int)((work.Now + Instant) / timing.ChannelSeconds);

    /// <summary>The state after the slot, and by how much each battery fell short of the decision.</summary>
    public (State After, double[] ShortfallJoules) Run()
    {
        Settle();
        while (!Reached(timing.SlotSeconds))
        {
            Advance();
            Settle();
        }

        foreach (var job in state.Jobs)
        {
            (job.FreeBits, job.ReservedBits) = (job.FreeBits + job.ReservedBits, 0);
        }

        double[] shortfalls = [.. Enumerable.Range(0, world.DeviceCount).Select(CloseBattery)];
        Arrive();
        state.Slot++;
        return (state, shortfalls);
    }

    private bool Reached(double seconds) => work.Now > seconds - Instant;

    /// <summary>Does all that is due now: results first, so that one on its deadline is in time.</summary>
    private void Settle()
    {
        state
            .Jobs.FindAll(job => Reached(timing.SlotSeconds) || (world.HasTasks(job.Device) && job.ReservedBits == 0))
            .ForEach(work.FinishComputed);
        windows.FindAll(window => Reached(window.Start)).ForEach(window => work.HandOver(window.Upload, Reached(window.End)));
        windows.RemoveAll(window => Reached(window.End));
        work.Deliver();
        work.CompleteJobs();
        state.Jobs.FindAll(job => work.SecondsToDeadline(job) < Instant).ForEach(work.Drop);
        if (!isDecided && Reached(timing.DecisionDelaySeconds))
        {
            isDecided = true;
            foreach (var oldest in doomed.Where(state.Jobs.Contains))
            {
                state.Note(Situation.DroppedByScheduler);
                work.Drop(oldest);
            }

            foreach (var (device, hertz) in plan.Hertz.Index())
            {
                work.Reserve(device, hertz);
            }
        }
    }

    /// <summary>Lets time pass until the next change.</summary>
    private void Advance()
    {
        var workWatts = new double[world.DeviceCount];
        var broadcasts = Array.FindAll(plan.Broadcasts, sent => isDecided && !Reached(timing.DecisionDelaySeconds + sent.Seconds));
        state.Note(Situation.SeveralSources, broadcasts.Length > 1);
        List<Activity> activities = [.. Computing(workWatts), .. Uploading(workWatts), .. Serving(), .. Downloading()];
        var seconds = Breakpoints()
            .Where(time => !Reached(time))
            .Select(time => time - work.Now)
            .Concat(state.Jobs.Select(work.SecondsToDeadline))
            .Concat(activities.Select(activity => activity.SecondsLeft))
            .Min();
        activities.ForEach(activity => activity.Proceed(seconds));
        state.Add("wpt_j", seconds * broadcasts.Sum(broadcast => broadcast.Watts));
        foreach (var (i, device) in network.Devices.Index())
        {
            var received = broadcasts.Sum(broadcast => broadcast.Watts * world.Downlink(Draw, i, broadcast.AccessPoint));
            stretches[i]
                .Add(new Stretch(seconds, device.Harvester.HarvestedWatts(received) + world.AmbientWatts[state.Slot, i], workWatts[i]));
        }

        work.Now += seconds;
    }

    private IEnumerable<double> Breakpoints() =>
        [
            timing.DecisionDelaySeconds,
            timing.SlotSeconds - timing.DownloadWindowSeconds,
            .. Enumerable.Range(1, timing.ChannelUpdates).Select(draw => draw * timing.ChannelSeconds),
            .. plan.Broadcasts.Select(broadcast => timing.DecisionDelaySeconds + broadcast.Seconds),
            .. windows.SelectMany(window => new[] { window.Start, window.End }),
        ];

    private IEnumerable<Activity> Computing(double[] workWatts)
    {
        foreach (var (i, device) in network.Devices.Index().Where(_ => isDecided))
        {
            var (watts, rate) = (device.CpuEnergyCoefficient * Math.Pow(plan.Hertz[i], 3), plan.Hertz[i] / device.CyclesPerBit);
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
        var open = windows.Where(window => Reached(window.Start)).Select(window => window.Upload).ToList();
        var senders = open.FindAll(upload => !network.Devices[upload.Device].StopsWhenDone || work.NextToSend(upload) is not null);
        state.Note(Situation.StoppedEarly, senders.Count > 0 && senders.Count < open.Count);
        foreach (var upload in senders)
        {
            var (watts, rate) = (upload.Watts + network.Devices[upload.Device].CircuitWatts, UploadRate(upload, senders));
            workWatts[upload.Device] += watts;
            yield return rate > 0 && work.NextToSend(upload) is { } job ? new Activity(job.FreeBits / rate, seconds =>
                {
                    job.FreeBits = Work.Less(job.FreeBits, rate * seconds);
                    job.SentBits += rate * seconds;
                    job.AccessPoint = upload.AccessPoint;
                    state.Add("offloaded_bits", rate * seconds);
                    state.Add("arrived_bits", world.IsSaturated[job.Device] ? rate * seconds : 0);
                    state.Note(Situation.LaterDraw, Draw % timing.ChannelUpdates > 0);
                }) : Wasting(watts);
        }
    }

    private double UploadRate(Upload upload, List<Upload> senders)
    {
        var later = senders.Skip(senders.IndexOf(upload) + 1).Where(other => other.AccessPoint == upload.AccessPoint);
        var inside = network.Access == MultipleAccess.Noma ? later.Sum(Heard) : 0;
        var outside = network.SharesBand ? senders.Where(other => other.AccessPoint != upload.AccessPoint).Sum(Heard) : 0;
        var share = plan.ShareOf(network, upload);
        state.Note(Situation.Inside, inside > 0);
        state.Note(Situation.Outside, outside > 0);
        state.Note(Situation.SplitBand, share < 1);
        var noise = network.AccessPoints[upload.AccessPoint].NoiseWatts;
        return share * Rate(upload.Device, Heard(upload) / (share * (noise + outside) + inside));

        double Heard(Upload sender) => sender.Watts * world.Uplink(Draw, sender.Device, upload.AccessPoint);
    }

    private double Rate(int device, double signalToNoise) =>
        network.BandwidthHertz / network.Devices[device].Overhead * Math.Log2(1 + signalToNoise);

    private IEnumerable<Activity> Serving() =>
        from parcel in state.AtEdge.DistinctBy(parcel => parcel.AccessPoint)
        let hertz = network.AccessPoints[parcel.AccessPoint].CpuHertz
        select new Activity(parcel.Cycles / hertz, seconds => work.RunCycles(parcel, hertz * seconds));

    private IEnumerable<Activity> Downloading() =>
        from parcel in state.Results.Where(parcel => DownloadRate(parcel) > 0).DistinctBy(parcel => parcel.AccessPoint)
        where Reached(timing.SlotSeconds - timing.DownloadWindowSeconds)
        select new Activity(parcel.ResultBits / DownloadRate(parcel), seconds =>
        {
            parcel.ResultBits = Work.Less(parcel.ResultBits, DownloadRate(parcel) * seconds);
            state.Add("download_j", network.AccessPoints[parcel.AccessPoint].DownloadWatts * seconds);
        });

    private double DownloadRate(Parcel parcel)
    {
        var sender = network.AccessPoints[parcel.AccessPoint];
        return Rate(parcel.Device, sender.DownloadWatts * world.Downlink(Draw, parcel.Device, parcel.AccessPoint) / sender.NoiseWatts);
    }

    private Activity Wasting(double watts) => new(double.PositiveInfinity, seconds => state.Add("idle_j", watts * seconds));

    private double CloseBattery(int i)
    {
        var (device, opening) = (network.Devices[i], state.BatteryJoules[i]);
        var battery = timing.HarvestUsableAtOnce
            ? Battery.AtOnce(device, opening, stretches[i])
            : Battery.NextSlot(device, opening, stretches[i]);
        var workJoules = stretches[i].Sum(stretch => stretch.Seconds * stretch.WorkWatts);
        state.BatteryJoules[i] = battery.Joules < 1e-15 ? 0 : battery.Joules;
        state.Add("harvested_j", stretches[i].Sum(stretch => stretch.Seconds * stretch.HarvestWatts));
        state.Add("ambient_j", world.AmbientWatts[state.Slot, i] * timing.SlotSeconds);
        state.Add("spent_j", workJoules + battery.IdleJoules);
        state.Add("idle_j", battery.IdleJoules);
        state.Add("unpaid_idle_j", device.IdleWatts * timing.SlotSeconds - battery.IdleJoules);
        state.Add("overflow_j", battery.OverflowJoules);
        state.Note(Situation.Overflow, battery.OverflowJoules > 0);
        state.Note(Situation.SpentHarvest, workJoules > opening);
        state.Note(Situation.IdleCutShort, battery.IdleJoules < 0.99 * device.IdleWatts * timing.SlotSeconds);
        return battery.ShortfallJoules;
    }

    private void Arrive()
    {
        foreach (var (id, (_, device, bits)) in world.Arrivals.Index().Where(entry => entry.Item.Slot == state.Slot))
        {
            state.Jobs.Add(new Job(id, device, state.Slot + 1) { FreeBits = bits });
            state.Add("arrived_bits", bits);
            state.Add("tasks_arrived", world.HasTasks(device) ? 1 : 0);
        }

        state.Add("summed_backlog_bits", Readings.BacklogBits(world, state));
    }

    /// <summary>Something that goes on at a constant rate, for at most that long.</summary>
    private sealed record Activity(double SecondsLeft, Action<double> Proceed);
}
