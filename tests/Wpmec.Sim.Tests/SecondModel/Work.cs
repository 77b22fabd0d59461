namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>The rules by which bits pass from one place to the next. None of them takes time.</summary>
internal sealed partial class Work(World world, State state)
{
    /// <summary>Fewer bits or cycles than this are rounding dust.</summary>
    public const double Dust = 1e-7;

    private readonly Network network = world.Network;

    public Packets Packets { get; } = new(world, state);

    public Servers Servers { get; } = new(world.Network, state);

    /// <summary>The devices whose CPUs are to reserve afresh.</summary>
    public HashSet<int> Unsettled { get; } = [];

    /// <summary>The devices of which a task has just been placed.</summary>
    public HashSet<int> Placed { get; } = [];

    /// <summary>What has happened since the scheduler was last called.</summary>
    public WakeCauses Events { get; set; }

    /// <summary>The time since the slot began.</summary>
    public double Now { get; set; }

    public bool Reached(double seconds) => Now > seconds - SlotRun.Instant;

    public double AgeSeconds(double arrivalSlot) => (state.Slot - arrivalSlot) * network.Timing.SlotSeconds + Now;

    public double SecondsToDeadline(Job job) => job.DeadlineSeconds - AgeSeconds(job.ArrivalSlot);

    public void Admit(Arrival task, Window? cpu)
    {
        var isTask = world.HasTasks(task.Device);
        var job = new Job(task.Id, task.Device, task.Slot + task.Seconds / network.Timing.SlotSeconds)
        {
            Number = isTask ? (long)state["tasks_arrived"] : -1,
            FreeBits = task.Bits,
            CyclesPerBit = task.CyclesPerBit,
            DeadlineSeconds = task.DeadlineSeconds,
        };
        state.Jobs.Add(job);
        state.Add("arrived_bits", task.Bits);
        state.Add($"arrived at {task.Device}", task.Bits);
        state.Add("tasks_arrived", isTask ? 1 : 0);
        Events |= WakeCauses.Arrival;
        foreach (var excess in Buffers.Excess(network.Devices[task.Device], [.. state.Waiting(task.Device)], Packets.BitsOnAir))
        {
            state.Note(excess == job ? ServerSituation.RefusedByBuffer : ServerSituation.Displaced);
            state.Add("tasks_dropped_by_buffer", 1);
            Unsettled.UnionWith(excess.ReservedBits > 0 ? [task.Device] : []);
            Drop(excess);
            Events |= WakeCauses.Drop;
        }

        if (cpu is not null && state.Jobs.Contains(job) && !Unsettled.Contains(task.Device))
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
        var cycles = cpu.Level * (cpu.To - Now) - state.Waiting(device).Sum(job => job.ReservedBits * job.CyclesPerBit);
        var allowed = jobs.Where(job => job.Place?.AccessPoint is null && !(IsBinary(device) && job.AccessPoint is not null));
        foreach (var job in allowed.OrderBy(job => job.Turn).Where(job => cycles / job.CyclesPerBit > Dust))
        {
            var room = cycles / job.CyclesPerBit;
            state.Note(InsideSituation.ReservedUnderUpload, job.SentBits > 0);
            job.ReservedBits = IsBinary(device) || job.FreeBits < room + Dust ? job.FreeBits : room;
            job.FreeBits -= job.ReservedBits;
            cycles -= job.ReservedBits * job.CyclesPerBit;
        }
    }

    /// <summary>Lets a CPU whose tasks were placed or taken from it reserve afresh, and a radio turn to a task that was placed.</summary>
    public void Resettle(List<Window> cpus, List<Window> uploads)
    {
        foreach (var cpu in cpus.Where(cpu => Unsettled.Contains(cpu.Device)))
        {
            var before = NextToCompute(cpu.Device);
            Release(cpu.Device);
            Reserve(cpu, state.Waiting(cpu.Device));
            state.Note(
                ServerSituation.CpuPreempted,
                before is not null && NextToCompute(cpu.Device) is { Place: not null } next && next != before
            );
        }

        foreach (var upload in uploads.Where(upload => Placed.Contains(upload.Device)))
        {
            if (
                onAir[upload.Device] is { FreeBits: > 0 } begun
                && Sendable(upload).FirstOrDefault() is { Place: not null } next
                && next != begun
            )
            {
                state.Note(ServerSituation.RadioPreempted);
                Packets.Interrupt(begun);
                onAir[upload.Device] = null;
                Pack(upload, begun.SentBits > 0 && !IsBinary(begun.Device) ? [begun] : []);
            }
        }

        Unsettled.Clear();
        Placed.Clear();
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

    public Job? NextToCompute(int device) => state.Jobs.Where(job => job.Device == device && job.ReservedBits > 0).MinBy(job => job.Turn);

    public void FinishComputed(Job job)
    {
        Finish(job.Device, job.ArrivalSlot, job.ComputedBits);
        job.ComputedBits = 0;
    }

    /// <summary>Moves on whatever the servers and the downloads are done with.</summary>
    public void Deliver()
    {
        Servers.Settle();
        foreach (var parcel in state.Results.Where(parcel => parcel.ResultBits == 0))
        {
            Array.ForEach(parcel.Pieces, piece => Finish(parcel.Device, piece.ArrivalSlot, piece.Bits));
        }

        state.Results.RemoveAll(parcel => parcel.ResultBits == 0);
    }

    public void CompleteJobs()
    {
        foreach (var job in state.Jobs.FindAll(job => UnfinishedBits(job) == 0))
        {
            End(job, isDropped: false);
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
        state.Note(ServerSituation.DroppedOnLink, state.OnLinks.Exists(parcel => parcel.Holds(job)));
        state.Note(ServerSituation.DroppedOnWay, state.OnTheirWay.Exists(parcel => parcel.Holds(job)));
        state.Note(ServerSituation.DroppedInCloud, state.AtEdge.Exists(parcel => parcel.Holds(job) && parcel.Server == Cloud.Server));
        Packets.Abandon(job);
        onAir[job.Device] = onAir[job.Device] == job ? null : onAir[job.Device];
        FinishComputed(job);
        state.Add("dropped_bits", UnfinishedBits(job));
        state.Add($"dropped of {job.Device}", UnfinishedBits(job));
        state.Add("tasks_dropped", 1);
        var hasPlaced = state.Waiting(job.Device).Any(one => one.Place is { AccessPoint: null });
        Unsettled.UnionWith(job.ReservedBits > 0 && hasPlaced ? [job.Device] : []);
        End(job, isDropped: true);
        Array.ForEach([state.OnLinks, state.OnTheirWay, state.AtEdge, state.Results], parcels =>
            parcels.RemoveAll(parcel => parcel.Holds(job))
        );
    }

    public static double Less(double amount, double taken) => amount - taken < Dust ? 0 : amount - taken;

    private bool IsBinary(int device) => world.HasTasks(device) && network.Devices[device].OffloadsWholeTasks;

    private double UnfinishedBits(Job job) =>
        job.FreeBits
        + job.ReservedBits
        + job.ComputedBits
        + job.SentBits
        + state.Parcels.SelectMany(parcel => parcel.Pieces).Sum(piece => piece.Job == job.Id ? piece.Bits : 0);

    private void End(Job job, bool isDropped)
    {
        state.Jobs.Remove(job);
        if (world.HasTasks(job.Device))
        {
            state.Ended.Add(
                new()
                {
                    Id = job.Number,
                    EndSeconds = AgeSeconds(0),
                    IsDropped = isDropped,
                }
            );
        }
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
