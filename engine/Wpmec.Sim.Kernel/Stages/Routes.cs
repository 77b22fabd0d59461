namespace Wpmec.Sim.Kernel;

/// <summary>
/// The stations beyond the radios, wired into routes. A job goes to its access point's server and downlink, or else over that access
/// point's backhaul to another server and back.
/// </summary>
internal sealed class Routes : IReceiver
{
    private readonly Network network;
    private readonly Journal journal;
    private readonly Transit?[] waysBack;

    // Only these can hold work from one slot to the next.
    private readonly SharedStation[] holding;

    public Routes(DeviceParts parts, Downlink[] downlinks, Referee referee)
    {
        (network, journal, Downlinks) = (parts.Network, parts.Journal, downlinks);
        var (home, toServer, toDownlink) = (new Stop(SendHome), new Stop(HandToServer), new Stop(HandToDownlink));
        Servers =
        [
            .. network.AccessPoints.Select(
                (accessPoint, j) => new Server(accessPoint, j, parts, referee) { Onward = network.HasBackhaul ? home : downlinks[j] }
            ),
        ];
        Cloud = network.Cloud is { } cloud ? new Server(cloud, Sim.Cloud.Server, parts, referee) { Onward = home } : null;
        var waysThere = Each((backhaul, _) => new Transit(backhaul, parts, carriesResults: false) { Onward = toServer });
        Links = Each((backhaul, j) => new Link(backhaul, parts) { Onward = waysThere[j]! });
        waysBack = Each((backhaul, _) => new Transit(backhaul, parts, carriesResults: true) { Onward = toDownlink });
        SharedStation?[] all = [.. Links, .. waysThere, .. Servers, Cloud, .. waysBack];
        holding = [.. all.OfType<SharedStation>().Where(station => !station.IsInstant)];

        T?[] Each<T>(Func<Backhaul, int, T> make)
            where T : class => [.. network.AccessPoints.Select((accessPoint, j) => accessPoint.Backhaul is { } one ? make(one, j) : null)];
    }

    public Server[] Servers { get; }

    public Server? Cloud { get; }

    public Link?[] Links { get; }

    public Downlink[] Downlinks { get; }

    public bool CanHoldWork => holding.Length > 0;

    public IEnumerable<Station> Stations => holding.Concat<Station>(Downlinks);

    public Server ServerAt(int index) => index == Sim.Cloud.Server ? Cloud! : Servers[index];

    /// <summary>All of a job has reached its access point.</summary>
    public void Receive(Job job, double now)
    {
        var accessPoint = job.AccessPoint;
        if (Links[accessPoint] is { } link && Choose(job, now) != accessPoint)
        {
            journal.Received(job.Queue = Servers.Length + accessPoint, job.Bits);
            link.Receive(job, now);
        }
        else
        {
            job.Task?.Route = (accessPoint, accessPoint);
            journal.Received(accessPoint, job.Bits);
            Servers[accessPoint].Receive(job, now);
        }
    }

    public void BeginSlot()
    {
        foreach (var station in holding)
        {
            station.BeginSlot();
        }
    }

    public void EndSlot()
    {
        foreach (var station in holding)
        {
            station.EndSlot();
        }
    }

    public double UnbookedJoules(double now)
    {
        var joules = 0.0;
        foreach (var station in holding)
        {
            joules += station.UnbookedJoules(now);
        }

        foreach (var downlink in Downlinks)
        {
            joules += downlink.UnbookedJoules(now);
        }

        return joules;
    }

    /// <summary>Puts a job of a slot of the user's making where that has it. One on a backhaul starts that way afresh.</summary>
    public void Restore(Job job, TaskPlace place, bool isComputed, double now)
    {
        journal.Received(job.Queue, job.Bits);
        IReceiver stop = place switch
        {
            TaskPlace.Download => Downlinks[job.AccessPoint],
            TaskPlace.Backhaul => isComputed ? waysBack[job.AccessPoint]! : Links[job.AccessPoint]!,
            _ => ServerAt(job.Server),
        };
        stop.Receive(job, now);
    }

    private int Choose(Job job, double now)
    {
        var limit = network.AccessPointArray[job.AccessPoint].ForwardAboveSeconds;
        job.Server =
            job.Task is { PlacedWith: >= 0 } placed ? placed.Route.Server
            : Servers[job.AccessPoint].BacklogSeconds(now) >= limit * (1 - Referee.Tolerance) ? Sim.Cloud.Server
            : job.AccessPoint;
        job.Task?.Route = (job.AccessPoint, job.Server);
        return job.Server;
    }

    private void HandToServer(Job job, double now)
    {
        Move(job, job.Server == Sim.Cloud.Server ? 2 * Servers.Length : job.Server);
        ServerAt(job.Server).Receive(job, now);
    }

    private void SendHome(Job job, double now) =>
        (job.Server == job.AccessPoint ? (IReceiver)Downlinks[job.AccessPoint] : waysBack[job.AccessPoint]!).Receive(job, now);

    private void HandToDownlink(Job job, double now)
    {
        Move(job, job.AccessPoint);
        Downlinks[job.AccessPoint].Receive(job, now);
    }

    private void Move(Job job, int queue)
    {
        journal.Released(job.Queue, job.Bits);
        journal.Received(job.Queue = queue, job.Bits);
    }

    private sealed class Stop(Action<Job, double> receive) : IReceiver
    {
        public void Receive(Job job, double now) => receive(job, now);
    }
}
