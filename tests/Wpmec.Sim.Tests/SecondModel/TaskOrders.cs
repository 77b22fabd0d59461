namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>Where a task is worked on: an access point and a server, or neither for its own CPU.</summary>
internal readonly record struct Site(int? AccessPoint, int? Server);

/// <summary>What a decision says of single tasks, by their numbers.</summary>
internal sealed record TaskOrders(long[] Drops, (long Task, Site Site)[] Places, (long Task, double Hertz)[] Speeds)
{
    public static TaskOrders None { get; } = new([], [], []);

    public static TaskOrders Draw(Random random, World world, State state)
    {
        var (network, tasks) = (world.Network, state.Jobs.FindAll(job => world.HasTasks(job.Device)));
        var oneIn = random.Pick(2, 6, 1000);
        (long, Site)[] places =
        [
            .. from job in tasks
            where job.MayBePlaced(job.Shown) && random.Next(oneIn) == 0
            orderby random.Next()
            let accessPoint = random.Next(network.AccessPoints.Count)
            let server = random.Pick(accessPoint, random.Pick(RandomServers.Reachable(network, accessPoint)))
            select (job.Number, job.Sites.Length > 0 ? job.Shown : random.Pick(default, new Site(accessPoint, server))),
        ];
        var servers = places.ToLookup(place => place.Item1, place => place.Item2.Server);
        var speeds = RandomServers.Speeds(random, network, tasks.ToDictionary(job => job.Number, job => job.Hertz), id =>
            servers[id].Append(TaskReadings.Shown(tasks.Find(job => job.Number == id)!, state).Server)
        );
        return new([.. tasks.Where(_ => random.Next(80) == 0).Select(job => job.Number)], places, [.. speeds]);
    }

    public void CarryOut(State state, Work work, Action resettle)
    {
        IEnumerable<Job> Open(long number) => state.Jobs.FindAll(job => job.Number == number);
        foreach (var job in Drops.SelectMany(Open))
        {
            work.Drop(job);
            resettle();
        }

        foreach (var (job, site) in Places.SelectMany(place => Open(place.Task).Select(job => (job, place.Site))))
        {
            state.Note(ServerSituation.PlacedTooLate, job.WaitingBits > 0 && !job.MayBePlaced(site));
            if (job.MayBePlaced(site))
            {
                state.Note(ServerSituation.PlacedAgain, job.Sites.Length > 0);
                state.Add("placings", 1);
                (job.Place, job.Turn) = (site, state["placings"]);
                work.Unsettled.Add(job.Device);
                work.Placed.Add(job.Device);
            }
        }

        foreach (var (job, hertz) in Speeds.SelectMany(speed => Open(speed.Task).Select(job => (job, speed.Hertz))))
        {
            job.Hertz = hertz;
        }
    }

    public void WriteTo(Decision decision)
    {
        Array.ForEach(Speeds, speed => decision.Serve(speed.Task, speed.Hertz));
        Array.ForEach(Places, place => decision.Place(place.Task, place.Site.AccessPoint, place.Site.Server));
        Array.ForEach(Drops, decision.DropTask);
    }

    public override string ToString() =>
        $"drop tasks [{string.Join(", ", Drops)}], place [{string.Join(", ", Places)}], serve [{string.Join(", ", Speeds)}]";
}
