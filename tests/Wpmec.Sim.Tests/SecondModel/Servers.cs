namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>A parcel's way from the access point that received it to its server and back. Every speed is worked out anew at every step.</summary>
internal sealed class Servers(Network network, State state)
{
    public double BacklogCycles(int server) => state.AtEdge.Sum(parcel => parcel.Server == server ? parcel.Cycles : 0);

    /// <summary>Takes what an upload hands over, and gives it the server that it was placed with, or else the one that it finds.</summary>
    public void Receive(Parcel parcel, int? placedServer)
    {
        Settle();
        var (index, accessPoint) = (parcel.AccessPoint, network.AccessPoints[parcel.AccessPoint]);
        var seconds = BacklogCycles(index) / (accessPoint.CpuHertz * accessPoint.Cores);
        var isForwarded = seconds > accessPoint.ForwardAboveSeconds - SlotRun.Instant;
        parcel.Server = placedServer ?? (isForwarded ? Cloud.Server : index);
        parcel.UnsentBits = parcel.Bits;
        (parcel.Server == index ? state.AtEdge : state.OnLinks).Add(parcel);
        state.Note(ServerSituation.Forwarded, placedServer is null && isForwarded && seconds > 0);
        state.Note(ServerSituation.KeptByPlacing, placedServer == index && isForwarded);
        state.Note(ServerSituation.OtherServer, parcel.Server >= 0 && parcel.Server != index);
    }

    public List<Activity> Current() =>
        [
            .. from parcel in state.OnLinks.DistinctBy(parcel => parcel.AccessPoint)
            let rate = LinkOf(parcel).BitsPerSecond
            select new Activity(parcel.UnsentBits / rate, seconds => Send(parcel, rate * seconds)),
            .. from parcel in state.OnTheirWay select new Activity(parcel.WaySeconds, seconds => parcel.WaySeconds -= seconds),
            .. from running in Speeds()
            select new Activity(running.Parcel.Cycles / running.Hertz, seconds => Run(running, running.Hertz * seconds)),
        ];

    /// <summary>Moves on whatever a link, a latency or a server is done with.</summary>
    public void Settle()
    {
        do
        {
            state
                .OnLinks.FindAll(parcel => double.IsInfinity(LinkOf(parcel).BitsPerSecond))
                .ForEach(parcel => Send(parcel, parcel.UnsentBits));
            Speeds().FindAll(running => double.IsInfinity(running.Hertz)).ForEach(running => Run(running, running.Parcel.Cycles));
        } while (
            Move(state.AtEdge, parcel => parcel.Cycles == 0, parcel => parcel.Server == parcel.AccessPoint ? state.Results : Travel(parcel))
            | Move(state.OnLinks, parcel => parcel.UnsentBits == 0, Travel)
            | Move(
                state.OnTheirWay,
                parcel => parcel.WaySeconds < SlotRun.Instant,
                parcel => parcel.Cycles > 0 ? state.AtEdge : state.Results
            )
        );
    }

    /// <summary>At a task's deadline, a server still finishes its part if that takes at most 1e-7 of the deadline.</summary>
    public void GiveGrace(Job job)
    {
        foreach (var running in Speeds().Where(running => running.Parcel.Holds(job)))
        {
            Run(running, running.Parcel.Cycles <= 1e-7 * job.DeadlineSeconds * running.Hertz ? running.Parcel.Cycles : 0);
        }
    }

    private static bool Move(List<Parcel> from, Predicate<Parcel> isDue, Func<Parcel, List<Parcel>> to)
    {
        var due = from.FindAll(isDue);
        from.RemoveAll(isDue);
        due.ForEach(parcel => to(parcel).Add(parcel));
        return due.Count > 0;
    }

    private Backhaul LinkOf(Parcel parcel) => network.AccessPoints[parcel.AccessPoint].Backhaul!;

    private List<Parcel> Travel(Parcel parcel)
    {
        parcel.WaySeconds = LinkOf(parcel).LatencySeconds;
        return state.OnTheirWay;
    }

    /// <summary>The parcels that run, each with its speed.</summary>
    private List<(Parcel Parcel, double Hertz)> Speeds() =>
        [.. state.AtEdge.GroupBy(parcel => parcel.Server).SelectMany(parcels => Share(network.ServerOf(parcels.Key), [.. parcels]))];

    private IEnumerable<(Parcel, double)> Share(IServer server, Parcel[] parcels)
    {
        Parcel[] turns = server.Sharing switch
        {
            ServerSharing.Fifo => [.. parcels.Where((_, k) => k < server.Cores)],
            ServerSharing.Tasks => parcels,
            ServerSharing.Devices => [.. parcels.DistinctBy(parcel => parcel.Device)],
            _ => [.. parcels.DistinctBy(parcel => parcel.Pieces[0].Job)],
        };
        state.Note(ServerSituation.Shared(server.Sharing), turns.Length > 1 && double.IsFinite(server.CpuHertz));
        state.Note(ServerSituation.SharedCores, server.Cores > 1 && turns.Length > server.Cores);
        return server.Sharing == ServerSharing.Scheduler
            ? turns.Select(parcel => (parcel, state.Jobs.Find(parcel.Holds)!.Hertz))
            : turns.Select(parcel => (parcel, server.CpuHertz * Math.Min(1, server.Cores / turns.Length)));
    }

    private void Send(Parcel parcel, double bits)
    {
        state.Add("backhaul_j", bits * LinkOf(parcel).JoulesPerBit);
        parcel.UnsentBits = Work.Less(parcel.UnsentBits, bits);
    }

    private void Run((Parcel Parcel, double Hertz) running, double cycles)
    {
        var (parcel, server) = (running.Parcel, network.ServerOf(running.Parcel.Server));
        var ofSpeed = server.Sharing == ServerSharing.Scheduler ? server.CpuEnergyCoefficient * running.Hertz * running.Hertz : 0;
        state.Add(parcel.Server == Cloud.Server ? "cloud_j" : "edge_j", cycles * (server.JoulesPerCycle + ofSpeed));
        parcel.Cycles = Work.Less(parcel.Cycles, cycles);
    }
}
