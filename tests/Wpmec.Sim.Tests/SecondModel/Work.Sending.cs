namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>Which bits a radio sends, and when they are handed over.</summary>
internal sealed partial class Work
{
    /// <summary>The task that each radio has begun in its open window.</summary>
    private readonly Job?[] onAir = new Job?[world.DeviceCount];

    /// <summary>Notes that bits of a job go out in an upload.</summary>
    public void Begin(Job job, Window upload)
    {
        var site = job.Place ?? (job.AccessPoint == upload.AccessPoint ? job.LastSent : new Site(upload.AccessPoint, upload.AccessPoint));
        job.Sites = job.SentBits > 0 || !world.HasTasks(job.Device) ? job.Sites : [.. job.Sites, site];
        onAir[job.Device] = world.HasTasks(job.Device) && job.FreeBits > 0 ? job : null;
    }

    public Job? NextToSend(Window upload)
    {
        var (free, sendable) = (Free(upload.Device), Sendable(upload));
        var next = sendable.FirstOrDefault();
        state.Note(Situation.PassedOver, free.Count > 0 && next != free[0] && free[0].AccessPoint is not null);
        var begun = free.Find(job => ReferenceEquals(job, onAir[upload.Device]));
        state.Note(InsideSituation.FreedBehindUpload, begun is not null && begun != next);
        return begun ?? next;
    }

    /// <summary>Gives the edge server what is due to it from an upload, whose window is open or ends now.</summary>
    public void HandOver(Window upload, bool windowEnds)
    {
        Packets.EndDue(upload.Device, windowEnds);
        var sent = state.Jobs.FindAll(job => job.Device == upload.Device && job.SentBits > 0);
        if (world.HasTasks(upload.Device))
        {
            var isSent = sent.Exists(job => job.FreeBits == 0);
            Events |= isSent ? WakeCauses.Sent : WakeCauses.None;
            onAir[upload.Device] = isSent || windowEnds ? null : onAir[upload.Device];
            sent.FindAll(job => job.FreeBits == 0 || (windowEnds && !IsBinary(job.Device))).ForEach(job => Pack(upload, [job]));
        }
        else if (windowEnds && sent.Count > 0)
        {
            Pack(upload, sent);
        }
    }

    private List<Job> Free(int device) => state.Jobs.FindAll(job => job.Device == device && job.FreeBits > 0 && !Packets.IsPostponed(job));

    private IEnumerable<Job> Sendable(Window upload) =>
        from job in Free(upload.Device)
        where
            job.Place is { } site
                ? site.AccessPoint == upload.AccessPoint
                : !IsBinary(job.Device) || (!job.IsBegunLocally && (job.AccessPoint ?? upload.AccessPoint) == upload.AccessPoint)
        orderby job.Turn
        select job;

    private void Pack(Window upload, List<Job> jobs)
    {
        if (jobs is not [var first, ..])
        {
            return;
        }

        var bits = jobs.Sum(job => job.SentBits);
        var parcel = new Parcel(upload.Device, upload.AccessPoint, [.. jobs.Select(job => (job.Id, job.ArrivalSlot, job.SentBits))])
        {
            Number = state["parcels"],
            Cycles = bits * first.CyclesPerBit,
            ResultBits = bits * network.Devices[upload.Device].ResultRatio,
        };
        state.Add("parcels", 1);
        Servers.Receive(parcel, first.Place?.Server);
        jobs.ForEach(job => job.SentBits = 0);
        var last = Array.FindLastIndex(first.Sites, site => site.AccessPoint is not null);
        first.Sites = [.. first.Sites.Select((site, k) => k == last ? site with { Server = parcel.Server } : site)];
    }
}
