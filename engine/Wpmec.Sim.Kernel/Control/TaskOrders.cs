using System.Runtime.InteropServices;

namespace Wpmec.Sim.Kernel;

/// <summary>
/// What a decision says of single tasks. It is checked against the tasks that the scheduler saw, and carried out after the decision delay
/// on those that are still open: first the drops, then the places, and then the speeds.
/// </summary>
internal sealed class TaskOrders(Network network, Plant plant, Referee referee)
{
    private readonly OpenTasks tasks = plant.Uplink.Parts.Tasks;
    private readonly TaskDevice?[] devices = plant.Devices.WithTasks;
    private readonly int[] dropCounts = new int[network.Devices.Count];
    private readonly List<WorkTask> doomed = [];
    private readonly List<Binding>?[] bindings = new List<Binding>?[network.Devices.Count];
    private readonly List<int> placing = [];
    private readonly List<(WorkTask Task, double Hertz)> speeds = [];
    private readonly Server[] steered = [.. plant.Routes.Servers.Append(plant.Routes.Cloud).OfType<Server>().Where(one => one.IsSteered)];

    private Dictionary<long, WorkTask> ById =>
        tasks.ById ??= devices
            .SelectMany(device => device?.Tasks ?? [])
            .Concat(plant.Routes.Stations.SelectMany(station => station.Jobs).Select(job => job.Task).OfType<WorkTask>())
            .Distinct()
            .ToDictionary(task => task.Id);

    public void Read(Decision decision)
    {
        foreach (var device in decision.Drops)
        {
            if (devices[device]!.Pick(dropCounts[device]++) is { } task)
            {
                doomed.Add(task);
            }
        }

        foreach (var device in decision.Drops)
        {
            dropCounts[device] = 0;
        }

        foreach (var id in decision.DroppedTasks)
        {
            doomed.Add(Find(id, "dropped"));
        }

        foreach (var (id, accessPoint, server) in decision.Placements)
        {
            var binding = Bind(Find(id, "placed"), accessPoint, server);
            var own = bindings[binding.Task.Device] ??= [];
            placing.AddRange(own.Count == 0 ? [binding.Task.Device] : []);
            own.Add(binding);
        }

        foreach (var (id, hertz) in decision.Speeds)
        {
            speeds.Add((CheckSpeed(Find(id, "served"), hertz), hertz));
        }
    }

    public void Apply(double now)
    {
        foreach (var task in doomed)
        {
            devices[task.Device]!.Drop(task, now, graceSeconds: 0, DropCause.Scheduler);
        }

        foreach (var device in placing)
        {
            devices[device]!.Place(CollectionsMarshal.AsSpan(bindings[device]), now);
            bindings[device]!.Clear();
        }

        foreach (var (task, hertz) in speeds)
        {
            task.ServedHertz = hertz;
            for (var job = task.FirstJob; job is not null; job = job.NextOfTask)
            {
                (job.Station is Server { IsSteered: true } server ? server : null)?.Respeed(job, now);
            }
        }

        foreach (var server in speeds.Count > 0 ? steered : [])
        {
            server.CheckFit();
        }

        doomed.Clear();
        placing.Clear();
        speeds.Clear();
    }

    private WorkTask Find(long id, string verb) =>
        ById.GetValueOrDefault(id)
        ?? throw (
            id >= 0 && id < tasks.Opened ? referee.Violation($"task {id} is {verb}, but it has already ended")
            : tasks.Opened > 0
                ? referee.Violation($"task {id} is {verb}, but there is no such task; the ids so far run from 0 to {tasks.Opened - 1}")
            : referee.Violation($"task {id} is {verb}, but there is no such task; none has arrived at a device with tasks")
        );

    private Binding Bind(WorkTask task, int? accessPoint, int? server)
    {
        var last = network.AccessPoints.Count - 1;
        var problem = (accessPoint, server ?? accessPoint) switch
        {
            (null, null) => null,
            (null, _) => "a server, but no ap through which to reach it",
            var (ap, _) when ap < 0 || ap > last => $"AP {ap}; the indexes run from 0 to {last}",
            (_, Cloud.Server) when network.Cloud is null => "the cloud, but the scenario has none",
            (_, not Cloud.Server and var at) when at < 0 || at > last => $"server {at}; the indexes run from 0 to {last}",
            var (ap, at) when ap != at && network.AccessPoints[ap!.Value].Backhaul is null =>
                $"{plant.Routes.ServerAt(at!.Value).Name}, but AP {ap} has no backhaul",
            _ => null,
        };
        if (problem is not null)
        {
            throw referee.Violation($"task {task.Id} is placed with {problem}");
        }

        var binding = new Binding(task, accessPoint ?? WorkTask.OwnCpu, server ?? accessPoint ?? -1);
        return devices[task.Device]!.View.MayBePlaced(task, binding.Place, binding.Server)
            ? binding
            : throw referee.Violation($"task {task.Id} has been begun, so it cannot be placed elsewhere");
    }

    private WorkTask CheckSpeed(WorkTask task, double hertz)
    {
        if (!(hertz >= 0 && double.IsFinite(hertz)))
        {
            throw referee.Violation($"task {task.Id} is served at {hertz} Hz; a speed must be finite and at least 0");
        }

        // A task that is still at its device may yet go anywhere.
        var server = task is { BitsAtDevice: 0, FirstJob: { NextOfTask: null } only } ? plant.Routes.ServerAt(only.Server) : null;
        if (steered.Length == 0 || server?.IsSteered == false)
        {
            throw referee.Violation(
                $"task {task.Id} is given a speed, but that needs sharing: scheduler at {server?.Name ?? "some server"}"
            );
        }

        server?.CheckSpeed(task, hertz);
        return task;
    }
}
