namespace Wpmec.Sim.Tests;

/// <summary>Checks the event log of a run against its tasks, and against what its servers and backhauls can do.</summary>
internal sealed class ServerAudit(Observed run, TaskAudit atEnd, TaskAudit inCalls)
{
    private const double Instant = 1e-9;

    private readonly Network network = run.Network;

    public IEnumerable<string> Violations() => [.. Totals(), .. Tasks(), .. Capacities(), .. Places()];

    private static bool Differ(double one, double other) => !(Math.Abs(one - other) <= 1e-6 * Math.Abs(one) + 1e-9);

    private static int ServerOf(PhaseRecord record) => record.Phase == Phase.Cloud ? Cloud.Server : record.AccessPoint!.Value;

    private double Cycles(PhaseRecord record) =>
        record.Bits!.Value
        * (
            record.Task is not { } id ? network.Devices[record.Device!.Value].CyclesPerBit
            : atEnd.Ended.TryGetValue(id, out var task) ? task.Cycles / task.Bits
            : atEnd.Open[id].CyclesPerBit
        );

    private IEnumerable<string> Totals()
    {
        double Joules(Phase phase) => run.Of(phase).Sum(record => record.Joules!.Value) / run.Slots.Count;
        (string Metric, double Expected)[] totals =
        [
            ("edge_energy_per_slot_j", Joules(Phase.Edge)),
            ("cloud_energy_per_slot_j", Joules(Phase.Cloud)),
            ("backhaul_energy_per_slot_j", Joules(Phase.Backhaul)),
            ("tasks_arrived", atEnd.Open.Count + atEnd.Ended.Count),
            ("tasks_dropped", atEnd.Ended.Values.Count(task => task.IsDropped)),
            ("tasks_dropped", Enum.GetValues<DropPlace>().Sum(place => run.Metrics[DropMetric(place)] ?? 0)),
        ];
        return totals
            .Where(total => Differ(run.Metrics[total.Metric] ?? 0, total.Expected))
            .Select(total => $"{total} is {run.Metrics[total.Metric]}");
    }

    private static string DropMetric(DropPlace place) =>
        $"tasks_dropped_{(place >= DropPlace.Buffer ? "by" : "at")}_{place.ToString().ToLowerInvariant()}";

    /// <summary>A completed task has had all its cycles, another no more than those, and nothing is done for a task after its end.</summary>
    private IEnumerable<string> Tasks()
    {
        var records = run.Events.Where(entry => entry.Record.Task is not null).ToLookup(entry => entry.Record.Task!.Value);
        double Done(long id) =>
            records[id].Where(entry => entry.Record.Phase is Phase.Compute or Phase.Edge or Phase.Cloud).Sum(entry => Cycles(entry.Record));
        foreach (var task in atEnd.Ended.Values)
        {
            var last = records[task.Id].Max(entry => entry.Slot * network.Timing.SlotSeconds + entry.Record.EndSeconds);
            if (Differ(task.Cycles, task.IsDropped ? Math.Max(task.Cycles, Done(task.Id)) : Done(task.Id)) || last > task.EndSeconds + 1e-7)
            {
                yield return $"task {task.Id} of {task.Cycles} cycles ends at {task.EndSeconds} s, and has had {Done(task.Id)} by {last} s";
            }
        }

        foreach (var task in atEnd.Open.Values.Where(task => Differ(task.SizeBits * task.CyclesPerBit, task.Cycles + Done(task.Id))))
        {
            yield return $"task {task.Id} of {task.SizeBits * task.CyclesPerBit} cycles has had {Done(task.Id)}, and needs {task.Cycles}";
        }
    }

    private IEnumerable<string> Capacities()
    {
        var lanes =
            from entry in run.Events
            where entry.Record.Phase is Phase.Edge or Phase.Cloud or Phase.Backhaul
            group entry.Record by (entry.Slot, IsLink: entry.Record.Phase == Phase.Backhaul, Server: ServerOf(entry.Record));
        foreach (var lane in lanes)
        {
            var (server, link) = (
                network.ServerOf(lane.Key.Server),
                lane.Key.IsLink ? network.AccessPoints[lane.Key.Server].Backhaul : null
            );
            var (speed, cores, price) = link is null
                ? (server.CpuHertz, server.Cores, server.JoulesPerCycle)
                : (link.BitsPerSecond, 1, link.JoulesPerBit);
            var extra =
                link is null && server is { Sharing: ServerSharing.Scheduler, CpuEnergyCoefficient: > 0 }
                    ? server.CpuEnergyCoefficient * speed * speed
                    : 0;
            double Amount(PhaseRecord record) => link is null ? Cycles(record) : record.Bits!.Value;
            foreach (var record in lane)
            {
                var within = lane.Where(other => other.StartSeconds >= record.StartSeconds && other.EndSeconds <= record.EndSeconds);
                var most = speed * (record.EndSeconds - record.StartSeconds + 10 * Instant);
                var joules = record.Joules!.Value;
                if (Amount(record) > most || within.Sum(Amount) > cores * most)
                {
                    yield return $"slot {lane.Key.Slot}: too much is done during {record}";
                }

                if (Differ(joules, Math.Clamp(joules, price * Amount(record), (price + extra) * Amount(record))))
                {
                    yield return $"slot {lane.Key.Slot}: {record} has the wrong energy";
                }
            }
        }
    }

    private IEnumerable<string> Places() =>
        from entry in run.Events
        let record = entry.Record
        where record.Task is { } id && inCalls.Places.ContainsKey(id) && record.Bits > 0
        let place = inCalls.Places[record.Task!.Value]
        where entry.Slot * network.Timing.SlotSeconds + record.EndSeconds > place.Seconds + Instant
        where
            record.Phase switch
            {
                Phase.Compute => place.AccessPoint is not null,

                // Its earlier parts may have gone elsewhere.
                _ when place.WasBegun => false,
                Phase.Backhaul => record.AccessPoint != place.AccessPoint,
                Phase.Edge => record.AccessPoint != place.Server,
                Phase.Cloud => (record.AccessPoint, Cloud.Server) != (place.AccessPoint, place.Server),
                _ => false,
            }
        select $"slot {entry.Slot}: {record} is of a task placed at {place}";
}
