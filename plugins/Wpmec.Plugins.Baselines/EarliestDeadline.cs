namespace Wpmec.Plugins.Baselines;

public sealed record EarliestDeadlineOptions : PlainOptions
{
    [Option("react", "Also decides within the slot, whenever a task arrives, is completed or is dropped.")]
    public bool Reacts { get; init; }
}

[Model(
    "edf",
    "Earliest deadline first: each CPU runs just fast enough for its deadlines, and the devices that cannot afford that upload, the most urgent first."
)]
public sealed class EarliestDeadline(EarliestDeadlineOptions options, RunContext context) : IScheduler
{
    private const double Nearly = 1 - 1e-9;
    private const int FrontTasks = 8;

    private readonly Network network = context.Network;
    private readonly Timing timing = context.Network.Timing;
    private readonly Charging charging = new(context.Network, mostSources: 1, options.WptSeconds(context.Network));
    private readonly Turns turns = new(context.Network.Devices.Count);
    private readonly IDemandReader[] deadlines =
    [
        .. context.Network.Devices.Select<Device, IDemandReader>(device =>
            device.HasVariedTasks ? new VariedDemand(device, context.Network.Timing) : new DeadlineDemand(device, context.Network.Timing)
        ),
    ];
    private readonly Demand[] demands = new Demand[context.Network.Devices.Count];
    private readonly bool[] swipt = [.. context.Network.Devices.Select(device => device.Swipt)];
    private readonly bool[] isTaken = new bool[context.Network.AccessPoints.Count];
    private readonly List<(double Due, double MinusBits, long Ticket, int Device)> byUrgency = [];
    private readonly RunningPlan running = new(context.Network);
    private SlotRest rest;
    private bool isWoken;

    public void Decide(Slot slot, Decision decision)
    {
        (rest, isWoken) = (new SlotRest(timing, slot.NowSeconds), slot.Causes != WakeCauses.None);
        Array.Clear(isTaken);
        if (isWoken)
        {
            running.CarryOver(slot, rest, decision, isTaken);
        }
        else
        {
            running.BeginSlot();
            charging.Decide(slot, decision);

            // To react it must know when its uploads run, so it places every window itself.
            (options.Reacts ? charging : null)?.SetStarts(decision);
        }

        byUrgency.Clear();
        for (var i = 0; i < demands.Length; i++)
        {
            demands[i] = deadlines[i].Read(slot, i, running.Meanwhile(i, rest));
            if (running.IsKept(i))
            {
                continue;
            }

            running.NoteCpu(i, 0, 0);
            if (demands[i].Hertz > 0)
            {
                byUrgency.Add((demands[i].FirstDue, -demands[i].BacklogBits, turns.Ticket(i), i));
            }
        }

        byUrgency.Sort();
        foreach (var (_, _, _, device) in byUrgency)
        {
            var uploads = decision.UploadWindows.Count;
            Compute(decision, device, Serve(slot, decision, device));
            if (demands[device].Order is { } order)
            {
                int? to = decision.UploadWindows.Count > uploads ? decision.UploadWindows[^1].AccessPoint : null;
                decision.PlaceInOrder(order, to, to is null ? null : ServerWait.ServerFor(slot, to.Value));
            }
        }

        decision.WakeOn = options.Reacts ? WakeCauses.Arrival | WakeCauses.Done | WakeCauses.Drop : WakeCauses.None;
    }

    /// <summary>A plan may count on the CPU's stopping when it is done. A new task would keep it going, so its window then ends with the energy.</summary>
    private void Compute(Decision decision, int index, double hertz)
    {
        var device = network.Devices[index];
        var paidSeconds =
            device.HasArrivalsAtAnyTime || options.Reacts
                ? demands[index].Joules / Physics.CpuJoules(device, hertz, 1)
                : double.PositiveInfinity;
        if (Math.Min(paidSeconds, CpuSeconds(index)) is var seconds && seconds < rest.ComputeSeconds * Nearly)
        {
            decision.ComputeWindows.Add(new ComputeWindow(index, hertz, seconds));
            running.NoteCpu(index, hertz, rest.From + seconds);
        }
        else
        {
            decision.CpuHertz[index] = hertz;
            running.NoteCpu(index, hertz, timing.SlotSeconds);
        }
    }

    /// <summary>Books the device's upload, if it gets one, and returns its frequency.</summary>
    private double Serve(Slot slot, Decision decision, int index)
    {
        var (device, demand) = (network.Devices[index], demands[index]);
        var isWhole = (device.OffloadsWholeTasks || demand.Order is not null) && slot.WaitingTasks(index).Count > 0;
        var sentTo = isWhole ? demand.FirstSentTo : null;
        var mayPlanAhead = demand.IsLone && sentTo is null;
        if (mayPlanAhead && LoneTask.SureHertz(device, rest, demand, demand.Joules) is { } sureHertz)
        {
            return sureHertz;
        }

        var split = Split(index, demand.Hertz);
        var keepsUp = split.AloneHertz >= demand.Hertz && !demand.IsLone;
        var hopedHertz = mayPlanAhead ? LoneTask.HertzOnHarvest(device, rest, demand, demand.Joules, HarvestJoules(slot, index)) : null;
        var hertz = hopedHertz ?? split.AloneHertz;
        if (isWhole && (demand.First.IsBegunLocally || demand.HeadStartBits > 0))
        {
            return options.Reacts && double.IsInfinity(demand.FirstDue) && UploadsBehindFirst(slot, decision, index, split)
                ? split.SharedHertz
                : hertz;
        }

        if (keepsUp && sentTo is null)
        {
            return hertz;
        }

        if (isWhole && hopedHertz is null)
        {
            // A running CPU would take the most urgent task from the radio, and for good. So it begins none that it cannot finish.
            var canFinish = split.AloneHertz * rest.CpuSecondsUntil(demand.FirstDue) >= demand.FirstCycles * Nearly;
            hertz = canFinish ? split.AloneHertz : 0;
        }

        var radioAlone = new BatterySplit(0, 0, demand.Joules, demand.IsLone ? demand.FirstBits : demand.BacklogBits);
        var plan =
            isWhole ? BestUpload(slot, index, radioAlone, sentTo)
            : demand.IsLone ? LoneUpload(slot, index, radioAlone)
            : BestUpload(slot, index, split);

        // An upload that falls short would bind a whole task to the radio, so a CPU that can live on the harvest comes first.
        if (plan.Bits > 0 && (hopedHertz is null || !isWhole || plan.LeftBits == 0))
        {
            Book(slot, decision, index, plan);
            return plan.Split.SharedHertz;
        }

        return hertz;
    }

    /// <summary>
    /// Through a decision delay, a busy CPU goes on to the next task, so a scheduler that reacts would never find the first one free.
    /// The radio therefore takes the tasks behind it, and first the one that it has begun.
    /// </summary>
    private bool UploadsBehindFirst(Slot slot, Decision decision, int index, BatterySplit split)
    {
        var (tasks, demand) = (slot.WaitingTasks(index), demands[index]);
        var behindBits = demand.BacklogBits - Math.Max(0, demand.First.Bits - demand.HeadStartBits);
        var sentTo = tasks.Take(FrontTasks).FirstOrDefault(task => task is { IsBegun: true, AccessPoint: not null }).AccessPoint;
        var plan = BestUpload(slot, index, split with { UnfinishedBits = Math.Min(split.UnfinishedBits, behindBits) }, sentTo);
        if (tasks.Count < 2 || !(plan.Bits > 0))
        {
            return false;
        }

        Book(slot, decision, index, plan);
        return true;
    }

    private void Book(Slot slot, Decision decision, int index, UploadPlan plan)
    {
        // Haste is dear, so an upload in the slot's rest leaves its share of the bits to the next slot, if the deadline allows.
        var (accessPoint, start) = (plan.AccessPoint, timing.DecisionDelaySeconds + FreeFrom(index, plan.AccessPoint));
        var laterSeconds = isWoken
            ? Math.Min(timing.RadioSeconds, LatestEnd(slot, index, accessPoint) - timing.SlotSeconds)
                - charging.FreeFrom(accessPoint, swipt[index])
            : 0;
        var enough = new Link(slot, index, accessPoint).EnoughWatts(plan.Split.UnfinishedBits, plan.Seconds + Math.Max(0, laterSeconds));
        isTaken[accessPoint] = true;
        turns.Serve(index);
        running.NoteUpload(index, accessPoint, start, plan.Seconds);
        decision.UploadWindows.Add(
            new UploadWindow(index, accessPoint, Math.Min(enough, plan.Watts), plan.Seconds)
            {
                StartSeconds = options.Reacts ? start : null,
            }
        );
    }

    private BatterySplit Split(int index, double neededHertz) =>
        BatterySplit.Of(
            network.Devices[index],
            demands[index].Joules,
            demands[index].BacklogBits,
            CpuSeconds(index),
            neededHertz,
            demands[index].Weight
        );

    /// <summary>The time that a battery has to last for. A scheduler that reacts need not provide for tasks that have yet to come.</summary>
    private double CpuSeconds(int index) =>
        options.Reacts ? Math.Min(rest.ComputeSeconds, demands[index].UsefulSeconds) : rest.ComputeSeconds;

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

        var split = Split(index, demand.FirstCycles / timing.ComputeSeconds);
        var unfinished = demand.FirstBits - Physics.LocalBits(device, split.SharedHertz, rest.ComputeSeconds) / demand.Weight;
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
                && Math.Min(timing.RadioSeconds, LatestEnd(slot, index, accessPoint)) - FreeFrom(index, accessPoint) is > 0 and var most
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

    /// <summary>When an access point is free for a device's upload, in seconds after the slot's first decision takes effect.</summary>
    private double FreeFrom(int index, int accessPoint) =>
        Math.Max(
            charging.FreeFrom(accessPoint, swipt[index]),
            Math.Max(rest.Now, running.FreeFrom(accessPoint) - timing.DecisionDelaySeconds)
        );

    /// <summary>Likewise, when an upload must end to leave the edge server and the download their time for the most urgent task.</summary>
    private double LatestEnd(Slot slot, int index, int accessPoint)
    {
        var (device, server, demand) = (network.Devices[index], network.AccessPoints[accessPoint], demands[index]);
        var downloadSeconds = demand.FirstBits * device.ResultRatio is > 0 and var resultBits
            ? resultBits
                / Physics.BitsPerSecond(network, index, accessPoint, server.DownloadWatts, Antennas.DownloadGain(slot, index, accessPoint))
            : 0;
        var edgeSeconds = ServerWait.Seconds(slot, accessPoint, demand.FirstBits, demand.FirstCycles);
        return rest.LatestResult(demand.FirstDue, downloadSeconds) - timing.DecisionDelaySeconds - edgeSeconds;
    }

    /// <summary>An upload at the highest power that the split pays for, and the bits that it could carry.</summary>
    private readonly record struct UploadPlan(BatterySplit Split, int AccessPoint, double Bits, double Watts, double Seconds)
    {
        public double LeftBits => Math.Max(0, Split.UnfinishedBits - Bits);
    }
}
