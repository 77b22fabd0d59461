namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>What the radios are sending at fixed rates. A sender learns of a loss only at the packet's end.</summary>
internal sealed class Packets(World world, State state)
{
    private readonly Dictionary<int, Packet> onAir = [];

    /// <summary>The jobs that have lost a packet in their device's open window.</summary>
    private readonly HashSet<(int Device, int Job)> postponed = [];

    /// <summary>Whether a device that sends that job, or no bits at all, can no longer be decoded.</summary>
    public bool IsLost(int device, Job? job) => PacketOf(device, job).IsLost;

    public bool IsPostponed(Job job) => postponed.Contains((job.Device, job.Id));

    public double BitsOnAir(Job job) => onAir.GetValueOrDefault(job.Device)?.Parts.Sum(part => part.Job == job ? part.Bits : 0) ?? 0;

    public void Lose(int device, Job? job)
    {
        var packet = onAir[device] = PacketOf(device, job);
        state.Note(ReceiverSituation.LostMidway, !packet.IsLost && packet.Parts.Count > 0);
        packet.IsLost = true;
    }

    public void Add(Job job, double bits, double joules)
    {
        var packet = onAir[job.Device] = PacketOf(job.Device, job);
        packet.Parts.Add((job, bits));
        packet.Joules += joules;
    }

    /// <summary>Ends a device's packet if its task's last bit is out or its window ends. A lost one goes back to the queue.</summary>
    public void EndDue(int device, bool windowEnds)
    {
        if (onAir.TryGetValue(device, out var packet) && (windowEnds || (packet.Task?.FreeBits == 0)))
        {
            End(device, packet);
        }

        postponed.RemoveWhere(entry => windowEnds && entry.Device == device);
    }

    public void Abandon(Job job)
    {
        if (onAir.TryGetValue(job.Device, out var packet) && ReferenceEquals(packet.Task, job))
        {
            state.Note(ReceiverSituation.DroppedInPacket);
            End(job.Device, packet);
        }
    }

    public void Interrupt(Job job)
    {
        if (onAir.TryGetValue(job.Device, out var packet))
        {
            End(job.Device, packet);
        }
    }

    private Packet PacketOf(int device, Job? job)
    {
        var task = world.HasTasks(device) ? job : null;
        return onAir.TryGetValue(device, out var begun) && ReferenceEquals(begun.Task, task)
            ? begun
            : new Packet(task, task?.Sites.Count(site => site.AccessPoint is not null) ?? 0);
    }

    private void End(int device, Packet packet)
    {
        onAir.Remove(device);
        if (packet.Parts.Count == 0)
        {
            return;
        }

        state.Add("packets", 1);
        state.Note(ReceiverSituation.Packet(world.HasTasks(device), packet.IsLost));
        if (!packet.IsLost)
        {
            return;
        }

        state.Add("lost_packets", 1);
        state.Add("idle_j", packet.Joules);
        foreach (var (job, bits) in packet.Parts)
        {
            (job.FreeBits, job.SentBits) = (job.FreeBits + bits, Work.Less(job.SentBits, bits));
            job.Sites =
            [
                .. job.Sites.Where(site => site.AccessPoint is null),
                .. job.Sites.Where(site => site.AccessPoint is not null).Take(packet.FormerParts),
            ];
            postponed.Add((device, job.Id));
            state.Add("lost_bits", bits);
            state.Add("offloaded_bits", -bits);
            state.Add("arrived_bits", world.IsSaturated[device] ? -bits : 0);
        }
    }

    private sealed record Packet(Job? Task, int FormerParts)
    {
        public List<(Job Job, double Bits)> Parts { get; } = [];

        public double Joules { get; set; }

        public bool IsLost { get; set; }
    }
}
