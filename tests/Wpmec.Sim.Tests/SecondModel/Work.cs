namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>The rules by which bits pass from one place to the next. None of them takes time.</summary>
internal sealed class Work(World world, State state)
{
    /// <summary>Fewer bits or cycles than this are rounding dust.</summary>
    public const double Dust = 1e-7;

    private readonly Network network = world.Network;

    /// <summary>The task that each radio has begun in its open window.</summary>
    private readonly Job?[] onAir = new Job?[world.DeviceCount];

    public Packets Packets { get; } = new(world, state);

    /// <summary>What has happened since the scheduler was last called.</summary>
    public WakeCauses Events { get; set; }

    /// <summary>The time since the slot began.</summary>
    public double Now { get; set; }

    public bool Reached(double seconds) => Now > seconds - SlotRun.Instant;

    public double AgeSeconds(double arrivalSlot) => (state.Slot - arrivalSlot) * network.Timing.SlotSeconds + Now;

    public double SecondsToDeadline(Job job) =>
        world.HasTasks(job.Device) ? network.Devices[job.Device].DeadlineSeconds - AgeSeconds(job.ArrivalSlot) : double.PositiveInfinity;

    public void Admit(Arrival task, Window? cpu)
    {
        var job = new Job(task.Id, task.Device, task.Slot + task.Seconds / network.Timing.SlotSeconds) { FreeBits = task.Bits };
        state.Jobs.Add(job);
        state.Add("arrived_bits", task.Bits);
        state.Add($"arrived at {task.Device}", task.Bits);
        state.Add("tasks_arrived", world.HasTasks(task.Device) ? 1 : 0);
        Events |= WakeCauses.Arrival;
        if (cpu is not null)
        {
            Reserve(cpu, [job]);
        }

        state.Note(InsideSituation.ArrivalAtStart, task.Seconds == 0);
        state.Note(InsideSituation.ReservedOnArrival, job.ReservedBits > 0);
        state.Note(InsideSituation.SplitOnArrival, job is { ReservedBits: > 0, FreeBits: > 0 });
    }

    /// <summary>Lets a CPU window take as much of those jobs as it has time to spare for.</summary>
    public void Reserve(Window cpu, IEnumerable<Job> jobs)
    {
        var device = cpu.Device;
        var room = cpu.Level * (cpu.To - Now) / network.Devices[device].CyclesPerBit - state.Waiting(device).Sum(job => job.ReservedBits);
        foreach (var job in jobs.Where(job => room > Dust && !(IsBinary(device) && job.AccessPoint is not null)))
        {
            state.Note(InsideSituation.ReservedUnderUpload, job.SentBits > 0);
            job.ReservedBits = IsBinary(device) || job.FreeBits < room + Dust ? job.FreeBits : room;
            job.FreeBits -= job.ReservedBits;
            room -= job.ReservedBits;
        }
    }

    /// <summary>Ends a device's CPU window.</summary>
    public void Release(int device)
    {
        foreach (var job in state.Jobs.Where(job => job.Device == device))
        {
            (job.FreeBits, job.ReservedBits) = (job.FreeBits + job.ReservedBits, 0);
            FinishComputed(job);
        }
    }

    public void Begin(Job job) => onAir[job.Device] = world.HasTasks(job.Device) && job.FreeBits > 0 ? job : null;

    public Job? NextToCompute(int device) => state.Jobs.Find(job => job.Device == device && job.ReservedBits > 0);

    public Job? NextToSend(Window upload)
    {
        var free = state.Jobs.FindAll(job => job.Device == upload.Device && job.FreeBits > 0 && !Packets.IsPostponed(job));
        var next = free.Find(job =>
            !IsBinary(job.Device) || (!job.IsBegunLocally && (job.AccessPoint ?? upload.AccessPoint) == upload.AccessPoint)
        );
        state.Note(Situation.PassedOver, free.Count > 0 && next != free[0] && free[0].AccessPoint is not null);
        var begun = free.Find(job => ReferenceEquals(job, onAir[upload.Device]));
        state.Note(InsideSituation.FreedBehindUpload, begun is not null && begun != next);
        return begun ?? next;
    }

    public void FinishComputed(Job job)
    {
        Finish(job.Device, job.ArrivalSlot, job.ComputedBits);
        job.ComputedBits = 0;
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

    /// <summary>Moves on whatever the edge servers and the downloads are done with.</summary>
    public void Deliver()
    {
        foreach (var parcel in state.AtEdge.Where(parcel => double.IsInfinity(network.AccessPoints[parcel.AccessPoint].CpuHertz)))
        {
            RunCycles(parcel, parcel.Cycles);
        }

        state.Results.AddRange(state.AtEdge.Where(parcel => parcel.Cycles == 0));
        state.AtEdge.RemoveAll(parcel => parcel.Cycles == 0);
        foreach (var parcel in state.Results.Where(parcel => parcel.ResultBits == 0))
        {
            Array.ForEach(parcel.Pieces, piece => Finish(parcel.Device, piece.ArrivalSlot, piece.Bits));
        }

        state.Results.RemoveAll(parcel => parcel.ResultBits == 0);
    }

    public void RunCycles(Parcel parcel, double cycles)
    {
        state.Add("edge_j", cycles * network.AccessPoints[parcel.AccessPoint].JoulesPerCycle);
        parcel.Cycles = Less(parcel.Cycles, cycles);
    }

    /// <summary>At a task's deadline, a server still finishes its part if that takes at most 1e-7 of the deadline.</summary>
    public void GiveGrace(Job job)
    {
        var seconds = 1e-7 * network.Devices[job.Device].DeadlineSeconds;
        foreach (var parcel in state.AtEdge.DistinctBy(parcel => parcel.AccessPoint).Where(parcel => parcel.Holds(job)))
        {
            RunCycles(parcel, parcel.Cycles <= seconds * network.AccessPoints[parcel.AccessPoint].CpuHertz ? parcel.Cycles : 0);
        }
    }

    public void CompleteJobs()
    {
        foreach (var job in state.Jobs.FindAll(job => UnfinishedBits(job) == 0))
        {
            state.Jobs.Remove(job);
            if (world.HasTasks(job.Device))
            {
                Events |= WakeCauses.Done;
                state.TaskDelays.Add(AgeSeconds(job.ArrivalSlot));
                state.Note(Situation.ResultOnDeadline, SecondsToDeadline(job) < SlotRun.Instant);
            }
        }
    }

    public void Drop(Job job)
    {
        state.Note(Situation.DroppedComputing, job.ComputedBits > 0);
        state.Note(Situation.DroppedSending, job.SentBits > 0);
        state.Note(Situation.DroppedAtEdge, state.AtEdge.Exists(parcel => parcel.Holds(job)));
        state.Note(Situation.DroppedResult, state.Results.Exists(parcel => parcel.Holds(job)));
        Packets.Abandon(job);
        FinishComputed(job);
        state.Add("dropped_bits", UnfinishedBits(job));
        state.Add($"dropped of {job.Device}", UnfinishedBits(job));
        state.Add("tasks_dropped", 1);
        state.Jobs.Remove(job);
        state.AtEdge.RemoveAll(parcel => parcel.Holds(job));
        state.Results.RemoveAll(parcel => parcel.Holds(job));
    }

    public static double Less(double amount, double taken) => amount - taken < Dust ? 0 : amount - taken;

    private bool IsBinary(int device) => world.HasTasks(device) && network.Devices[device].OffloadsWholeTasks;

    private double UnfinishedBits(Job job) =>
        job.FreeBits
        + job.ReservedBits
        + job.ComputedBits
        + job.SentBits
        + state.AtEdge.Concat(state.Results).SelectMany(parcel => parcel.Pieces).Sum(piece => piece.Job == job.Id ? piece.Bits : 0);

    private void Pack(Window upload, List<Job> jobs)
    {
        var (device, bits) = (network.Devices[upload.Device], jobs.Sum(job => job.SentBits));
        state.AtEdge.Add(
            new Parcel(upload.Device, upload.AccessPoint, [.. jobs.Select(job => (job.Id, job.ArrivalSlot, job.SentBits))])
            {
                Cycles = bits * device.CyclesPerBit,
                ResultBits = bits * device.ResultRatio,
            }
        );
        jobs.ForEach(job => job.SentBits = 0);
    }

    private void Finish(int device, double arrivalSlot, double bits)
    {
        state.FinishedBits[device] += bits;
        if (!world.IsSaturated[device])
        {
            state.Add("timed_bits", bits);
            state.Add("bit_seconds", bits * AgeSeconds(arrivalSlot));
        }
    }
}
