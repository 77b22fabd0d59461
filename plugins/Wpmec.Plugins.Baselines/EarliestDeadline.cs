namespace Wpmec.Plugins.Baselines;

[Model(
    "edf",
    "Earliest deadline first: each CPU runs just fast enough for its deadlines, and the devices that cannot afford that upload, the most urgent first."
)]
public sealed class EarliestDeadline(PlainOptions options, RunContext context) : IScheduler
{
    private const double Nearly = 1 - 1e-9;

    private readonly Network network = context.Network;
    private readonly Timing timing = context.Network.Timing;
    private readonly Charging charging = new(context.Network, mostSources: 1, options.WptSeconds(context.Network));
    private readonly Turns turns = new(context.Network.Devices.Count);
    private readonly DeadlineDemand[] deadlines =
    [
        .. context.Network.Devices.Select(device => new DeadlineDemand(device, context.Network.Timing)),
    ];
    private readonly Demand[] demands = new Demand[context.Network.Devices.Count];
    private readonly bool[] isTaken = new bool[context.Network.AccessPoints.Count];
    private readonly List<(double Due, double MinusBits, long Ticket, int Device)> byUrgency = [];

    public void Decide(Slot slot, Decision decision)
    {
        charging.Decide(slot, decision);
        Array.Clear(isTaken);
        byUrgency.Clear();
        for (var i = 0; i < demands.Length; i++)
        {
            demands[i] = deadlines[i].Read(slot, i);
            if (demands[i].Hertz > 0)
            {
                byUrgency.Add((demands[i].FirstDue, -slot.BacklogBits[i], turns.Ticket(i), i));
            }
        }

        byUrgency.Sort();
        foreach (var (_, _, _, device) in byUrgency)
        {
            Serve(slot, decision, device);
        }
    }

    private void Serve(Slot slot, Decision decision, int index)
    {
        var (device, tasks, demand) = (network.Devices[index], slot.WaitingTasks(index), demands[index]);
        var isWhole = device.OffloadsWholeTasks && tasks.Count > 0;
        var first = isWhole ? demand.First : default;
        var battery = slot.BatteryJoules[index];
        var mayPlanAhead = demand.IsLone && first.AccessPoint is null;
        if (mayPlanAhead && LoneTask.SureHertz(device, timing, demand, battery) is { } sureHertz)
        {
            decision.CpuHertz[index] = sureHertz;
            return;
        }

        var split = BatterySplit.Of(slot, index, device, demand.Hertz);
        var keepsUp = split.AloneHertz >= demand.Hertz && !demand.IsLone;
        var hopedHertz = mayPlanAhead ? LoneTask.HertzOnHarvest(device, timing, demand, battery, HarvestJoules(slot, index)) : null;
        decision.CpuHertz[index] = hopedHertz ?? split.AloneHertz;
        if (first.IsBegunLocally || (keepsUp && first.AccessPoint is null))
        {
            return;
        }

        if (isWhole && hopedHertz is null)
        {
            // A running CPU would take the most urgent task from the radio, and for good. So it begins none that it cannot finish.
            var canFinish = split.AloneHertz * timing.CpuSecondsUntil(demand.FirstDue) >= demand.FirstBits * device.CyclesPerBit * Nearly;
            decision.CpuHertz[index] = canFinish ? split.AloneHertz : 0;
        }

        var radioAlone = new BatterySplit(0, 0, battery, demand.IsLone ? demand.FirstBits : slot.BacklogBits[index]);
        var plan =
            isWhole ? BestUpload(slot, index, radioAlone, first.AccessPoint)
            : demand.IsLone ? LoneUpload(slot, index, radioAlone)
            : BestUpload(slot, index, split);

        // An upload that falls short would bind a whole task to the radio, so a CPU that can live on the harvest comes first.
        if (plan.Bits > 0 && (hopedHertz is null || !isWhole || plan.LeftBits == 0))
        {
            var enough = new Link(slot, index, plan.AccessPoint).EnoughWatts(plan.Split.UnfinishedBits, plan.Seconds);
            isTaken[plan.AccessPoint] = true;
            turns.Serve(index);
            decision.CpuHertz[index] = plan.Split.SharedHertz;
            decision.Upload(index, plan.AccessPoint, Math.Min(enough, plan.Watts), plan.Seconds);
        }
    }

    private double HarvestJoules(Slot slot, int index) =>
        charging.ExpectedJoules(slot, index) + slot.AmbientWatts[index] * timing.SlotSeconds;

    /// <summary>
    /// A lone task that the CPU is not sure to finish is hurried, whatever its deadline, so that a longer one never makes it start too slowly.
    /// The CPU helps unless the radio does better alone. It needs the whole slot for its part, so it cannot help with a task that is due sooner.
    /// </summary>
    private UploadPlan LoneUpload(Slot slot, int index, BatterySplit radioAlone)
    {
        var (device, demand, alone) = (network.Devices[index], demands[index], BestUpload(slot, index, radioAlone));
        if (demand.FirstDue < timing.SlotSeconds * Nearly)
        {
            return alone;
        }

        var split = BatterySplit.Of(slot, index, device, demand.FirstBits * device.CyclesPerBit / timing.ComputeSeconds);
        var unfinished = demand.FirstBits - Physics.LocalBits(device, split.SharedHertz, timing.ComputeSeconds);
        var helped = BestUpload(slot, index, split with { UnfinishedBits = unfinished });
        return helped.Bits > 0 && helped.LeftBits <= alone.LeftBits ? helped : alone;
    }

    private UploadPlan BestUpload(Slot slot, int index, BatterySplit split, int? boundTo = null)
    {
        var (device, best) = (network.Devices[index], new UploadPlan(split, AccessPoint: -1, 0, 0, 0));
        for (var accessPoint = 0; split.UnfinishedBits > 0 && accessPoint < isTaken.Length; accessPoint++)
        {
            if (
                !isTaken[accessPoint]
                && (boundTo ?? accessPoint) == accessPoint
                && WindowSeconds(slot, index, accessPoint) is > 0 and var most
            )
            {
                var link = new Link(slot, index, accessPoint);
                var seconds = link.FullestSeconds(split.SpareJoules, most);
                var watts = Link.MostWatts(device, split.SpareJoules, seconds);
                var bits = link.BitsPerSecond(watts) * seconds;
                best = bits > best.Bits ? new UploadPlan(split, accessPoint, bits, watts, seconds) : best;
            }
        }

        return best;
    }

    /// <summary>The longest upload that leaves the edge server and the download their time for the most urgent task.</summary>
    private double WindowSeconds(Slot slot, int index, int accessPoint)
    {
        var (device, server, demand) = (network.Devices[index], network.AccessPoints[accessPoint], demands[index]);
        var downloadSeconds = demand.FirstBits * device.ResultRatio is > 0 and var resultBits
            ? resultBits / Physics.BitsPerSecond(network, index, accessPoint, server.DownloadWatts, slot.Downlink(accessPoint)[index])
            : 0;
        var edgeSeconds = (slot.EdgeBacklogCycles[accessPoint] + demand.FirstBits * device.CyclesPerBit) / server.CpuHertz;
        var end = timing.LatestResult(demand.FirstDue, downloadSeconds) - timing.DecisionDelaySeconds - edgeSeconds;
        return Math.Min(timing.RadioSeconds, end) - charging.FreeFrom(accessPoint);
    }

    /// <summary>An upload at the highest power that the split pays for, and the bits that it could carry.</summary>
    private readonly record struct UploadPlan(BatterySplit Split, int AccessPoint, double Bits, double Watts, double Seconds)
    {
        public double LeftBits => Math.Max(0, Split.UnfinishedBits - Bits);
    }
}
