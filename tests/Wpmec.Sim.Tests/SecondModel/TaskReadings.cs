namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>The readings of single tasks, wherever they are, and of the backhauls and the cloud.</summary>
internal static class TaskReadings
{
    /// <summary>Adds what the kernel shows a scheduler.</summary>
    public static void Add(Dictionary<string, double?> view, Slot slot)
    {
        var open = Enumerable.Range(0, slot.Network.Devices.Count).SelectMany(slot.WaitingTasks).Concat(slot.OffloadedTasks);
        Add(view, [.. open], slot.EndedTasks, slot.BackhaulBits.ToArray(), slot.CloudBacklogCycles);
    }

    /// <summary>Adds what it should show.</summary>
    public static void Add(Dictionary<string, double?> view, World world, State state, State previous)
    {
        var open = state.Jobs.Where(job => world.HasTasks(job.Device)).Select(job => Shown(job, state));
        var links = world.Network.AccessPoints.Select(
            (_, j) => state.OnLinks.Sum(parcel => parcel.AccessPoint == j ? parcel.UnsentBits : 0)
        );
        Add(
            view,
            [.. open],
            state.Ended[previous.Ended.Count..],
            [.. links],
            new Servers(world.Network, state).BacklogCycles(Cloud.Server)
        );
    }

    public static WaitingTask Shown(Job job, State state)
    {
        var parts = state.Parcels.Where(parcel => parcel.Holds(job)).ToList();
        var last = job.WaitingBits > 0 ? null : parts.MaxBy(parcel => parcel.Number);
        return new()
        {
            Id = job.Number,
            Device = job.Device,
            Bits = job.WaitingBits,
            Cycles = (job.WaitingBits + job.SentBits) * job.CyclesPerBit + parts.Sum(parcel => parcel.Cycles),
            AccessPoint = last?.AccessPoint ?? job.Shown.AccessPoint,
            Server = last?.Server ?? job.Shown.Server,
            IsBegun = job.Sites.Length > 0,
            Place = (last, job.Place) switch
            {
                (null, null) => TaskPlace.Device,
                (null, { AccessPoint: null }) => TaskPlace.Cpu,
                (null, _) => TaskPlace.Radio,
                _ when state.Results.Contains(last) => TaskPlace.Download,
                _ when state.AtEdge.Contains(last) => last.Server == Cloud.Server ? TaskPlace.Cloud : TaskPlace.Edge,
                _ => TaskPlace.Backhaul,
            },
        };
    }

    private static void Add(
        Dictionary<string, double?> view,
        WaitingTask[] open,
        IReadOnlyList<EndedTask> ended,
        double[] links,
        double cloud
    )
    {
        foreach (var task in open)
        {
            (view[$"task {task.Id} device"], view[$"task {task.Id} bits"]) = (task.Device, task.Bits);
            (view[$"task {task.Id} megacycles"], view[$"task {task.Id} begun"]) = (task.Cycles / 1e6, task.IsBegun ? 1 : 0);
            (view[$"task {task.Id} ap"], view[$"task {task.Id} server"]) = (task.AccessPoint, task.Server);
            view[$"task {task.Id} place"] = (int)task.Place;
        }

        foreach (var task in ended)
        {
            (view[$"task {task.Id} end_s"], view[$"task {task.Id} dropped"]) = (task.EndSeconds, task.IsDropped ? 1 : 0);
        }

        foreach (var (j, bits) in links.Index())
        {
            view[$"backhaul {j} bits"] = bits;
        }

        (view["open tasks"], view["ended tasks"], view["cloud megacycles"]) = (open.Length, ended.Count, cloud / 1e6);
    }
}
