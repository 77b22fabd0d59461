namespace Wpmec.Sim.Tests;

/// <summary>Adds placements, speeds, drops and samples to the decisions of one run. They keep the rules and are otherwise arbitrary.</summary>
internal sealed class RandomTaskOrders(Random random)
{
    private readonly int placesOneIn = random.Pick(2, 4, 20);
    private Dictionary<long, double> speeds = [];

    public void Add(Slot slot, Decision decision)
    {
        var network = slot.Network;
        var waiting = Enumerable.Range(0, network.Devices.Count).SelectMany(slot.WaitingTasks).ToList();
        foreach (var task in waiting.Where(_ => random.Next(placesOneIn) == 0).OrderBy(_ => random.Next()))
        {
            Place(network, task, decision);
        }

        speeds = waiting.Concat(slot.OffloadedTasks).ToDictionary(task => task.Id, task => speeds.GetValueOrDefault(task.Id));
        var servers = decision
            .Placements.ToArray()
            .Select(place => (place.Task, Server: place.Server ?? place.AccessPoint))
            .Concat(waiting.Concat(slot.OffloadedTasks).Select(task => (Task: task.Id, task.Server)))
            .ToLookup(place => place.Task, place => place.Server);
        RandomServers.Speeds(random, network, speeds, id => servers[id]).ForEach(speed => decision.Serve(speed.Task, speed.Hertz));
        speeds.Keys.Where(_ => random.Next(60) == 0).ToList().ForEach(decision.DropTask);
        foreach (var (i, _) in network.Devices.Index().Where(device => device.Item.SamplesOnDemand && random.Next(3) == 0))
        {
            decision.Sample(i);
        }
    }

    private void Place(Network network, WaitingTask task, Decision decision)
    {
        if (!task.IsBegun && random.Next(3) > 0)
        {
            var accessPoint = random.Next(network.AccessPoints.Count);
            decision.Place(task.Id, accessPoint, random.Pick<int?>(null, random.Pick(RandomServers.Reachable(network, accessPoint))));
        }
        else if (!task.IsBegun || task.AccessPoint is null)
        {
            decision.Place(task.Id);
        }
        else if (!task.IsBegunLocally)
        {
            decision.Place(task.Id, task.AccessPoint, task.Server);
        }
    }
}
