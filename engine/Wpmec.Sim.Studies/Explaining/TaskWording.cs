namespace Wpmec.Sim.Studies;

/// <summary>The tasks that a scheduler saw, and what it decided for them, in words. Long lists are cut short.</summary>
/// <param name="device">The one device to tell of, or null for all.</param>
internal sealed class TaskWording(int? device)
{
    public const int MostListed = 20;
    private const int MostOfEachDevice = 3;

    // An order names only its task, so this says whose each open one is.
    private readonly Dictionary<long, int> owners = [];

    public List<string> Seen(Slot slot)
    {
        var waiting = Enumerable.Range(0, slot.Network.Devices.Count).Select(slot.WaitingTasks).ToList();
        owners.Clear();
        foreach (var task in waiting.SelectMany(own => own).Concat(slot.OffloadedTasks))
        {
            owners[task.Id] = task.Device;
        }

        var most = device is null ? MostOfEachDevice : MostListed;
        return
        [
            .. waiting.SelectMany((own, i) => IsShown(i) ? Cut(own, Open, $"at device {i}", most) : []),
            .. Cut(slot.OffloadedTasks.Where(task => IsShown(task.Device)), Open, "had been uploaded"),
            .. Cut(slot.EndedTasks.Where(task => IsShown(task.Device)), Ended, "had ended"),
        ];
    }

    /// <summary>In the order in which they take effect.</summary>
    public List<string> Decided(Decision decision) =>
        [
            .. Cut(decision.DroppedTasks.ToArray().Where(IsShown), id => $"Drop {Name(id)}.", "to drop"),
            .. Cut(
                decision.Placements.ToArray().Where(one => IsShown(one.Task)),
                one => $"Place {Name(one.Task)} {Route(one.AccessPoint, one.Server)}.",
                "to place"
            ),
            .. Cut(
                decision.Speeds.ToArray().Where(one => IsShown(one.Task)),
                one => $"Serve {Name(one.Task)} at {Wording.Amount(one.Hertz, "Hz")}.",
                "to serve"
            ),
        ];

    /// <summary>The devices whose tasks a decision names.</summary>
    public IEnumerable<int> DevicesIn(Decision decision) =>
        decision
            .DroppedTasks.ToArray()
            .Concat(decision.Placements.ToArray().Select(one => one.Task))
            .Concat(decision.Speeds.ToArray().Select(one => one.Task))
            .Where(owners.ContainsKey)
            .Select(id => owners[id]);

    private static IEnumerable<string> Cut<T>(IEnumerable<T> items, Func<T, string> line, string ending, int most = MostListed)
    {
        var all = items.ToList();
        return all.Count <= most + 1
            ? all.Select(line)
            : all.Take(most).Select(line).Append($"And {all.Count - most} more tasks {ending}.");
    }

    private static string Route(int? accessPoint, int? server) =>
        accessPoint is null && server is null ? "on its own CPU"
        : (server ?? accessPoint) == accessPoint ? $"on {ServerName(accessPoint)}"
        : accessPoint is null ? $"on {ServerName(server)}, through no access point"
        : $"on {ServerName(server)}, through access point {accessPoint}";

    private static string ServerName(int? server) => server == Cloud.Server ? "the cloud" : $"the server of access point {server}";

    private static string Open(WaitingTask task)
    {
        var where = task.Place switch
        {
            TaskPlace.Device => task.IsBegun ? "was begun without a place" : "had no place",
            TaskPlace.Cpu => $"was placed {Route(null, null)}",
            TaskPlace.Radio => $"was placed {Route(task.AccessPoint, task.Server)}",
            TaskPlace.Backhaul => $"was on the backhaul between access point {task.AccessPoint} and {ServerName(task.Server)}",
            TaskPlace.Download => $"awaited its download from access point {task.AccessPoint}",
            _ => $"was on {ServerName(task.Server)}",
        };
        string?[] facts =
        [
            $"{Wording.Amount(task.SizeBits, "bit")}{(task.Bits > 0 && task.Bits < task.SizeBits ? $" with {Wording.Amount(task.Bits, "bit")} at the device" : "")}",
            $"{Wording.Amount(Math.Round(task.Cycles), "")} cycles left",
            $"age {Wording.Amount(task.AgeSeconds, "s")}",
            double.IsFinite(task.DeadlineSeconds) ? $"deadline {Wording.Amount(task.DeadlineSeconds, "s")}" : null,
        ];
        return $"Task {task.Id} of device {task.Device} {where} ({string.Join(", ", facts.OfType<string>())}).";
    }

    private static string Ended(EndedTask task) =>
        $"Task {task.Id} of device {task.Device} had been {(task.IsDropped ? "dropped" : "done")}, "
        + $"{Wording.Amount(task.EndSeconds - task.ArrivalSeconds, "s")} after it arrived.";

    private bool IsShown(int owner) => (device ?? owner) == owner;

    /// <summary>An id that is nobody's is always shown, as it fails the run.</summary>
    private bool IsShown(long id) => !owners.TryGetValue(id, out var owner) || IsShown(owner);

    private string Name(long id) => owners.TryGetValue(id, out var owner) ? $"task {id} of device {owner}" : $"task {id}";
}
