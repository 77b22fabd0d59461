namespace Wpmec.Plugins.Baselines;

public sealed record EarliestFinishOptions : PlainOptions
{
    [Option("react", "Also decides within the slot, whenever a task arrives or is dropped.")]
    public bool Reacts { get; init; }
}

[Model(
    "earliest-finish",
    "Places each task where it would finish soonest: on its own CPU, on the server of any access point, or in the cloud."
)]
public sealed class EarliestFinish : IScheduler
{
    // A result this much after its deadline is still in time.
    private const double Rounding = 1e-8;
    private const int MostBlockedSlots = 4;

    private readonly EarliestFinishOptions options;
    private readonly Network network;
    private readonly Timing timing;
    private readonly Charging charging;
    private readonly Radios radios;
    private readonly JobForecast jobs;
    private readonly TaskLine line;
    private readonly RunningPlan cpus;
    private readonly List<(WaitingTask Task, int AccessPoint)> uploads = [];
    private readonly List<WaitingTask> passedOver = [];

    // By device: its energy when the decision takes effect, its harvest, and the work that has been placed so far.
    private readonly double[] joules;
    private readonly double[] harvestWatts;
    private readonly (double CpuCycles, double RadioBits)[] placed;
    private SlotRest rest;

    // The oldest begun upload whose access point has no time for it, and for how many slots that has been so.
    private (long Task, int Slots) blocked;

    public EarliestFinish(EarliestFinishOptions options, RunContext context)
    {
        (this.options, network, timing) = (options, context.Network, context.Network.Timing);
        if (network.Devices.Any(device => device.IsSaturated || !device.HasTasks))
        {
            throw new InputException(
                "earliest-finish places tasks, so every device needs them: set offloading: binary or stop_when_done: true, and arrivals that are not saturated"
            );
        }

        charging = new Charging(network, mostSources: 1, options.WptSeconds(network));
        radios = new Radios(network, charging);
        (jobs, line, cpus) = (new JobForecast(network), new TaskLine(network.Devices.Count), new RunningPlan(network));
        (joules, harvestWatts) = (new double[network.Devices.Count], new double[network.Devices.Count]);
        placed = new (double, double)[network.Devices.Count];
    }

    public void Decide(Slot slot, Decision decision)
    {
        var isWoken = slot.Causes != WakeCauses.None;
        rest = new SlotRest(timing, slot.NowSeconds);
        line.Read(slot);
        jobs.Read(slot);
        Charge(slot, decision, isWoken);
        ReadEnergy(slot, isWoken);

        Array.Clear(placed);
        uploads.Clear();
        passedOver.Clear();
        radios.Rewind();
        foreach (var task in line.Begun)
        {
            Plan(slot, decision, task);
        }

        line.ForOthers(slot, task => Plan(slot, decision, task));
        foreach (var task in passedOver)
        {
            // An earlier place cannot be taken back, so the task goes to the back there.
            decision.Place(task.Id, task.AccessPoint, task.Server);
        }

        Book(slot, decision);
        decision.WakeOn = options.Reacts ? WakeCauses.Arrival | WakeCauses.Drop : WakeCauses.None;
    }

    private void Charge(Slot slot, Decision decision, bool isWoken)
    {
        if (isWoken)
        {
            foreach (var wpt in slot.Plan.WptWindows)
            {
                decision.WptWindows.Add(wpt);
            }

            return;
        }

        // A begun upload cannot go elsewhere, so a source that stays one must leave it some time.
        charging.Decide(slot, decision);
        var oldest = line.Begun.Where(task => task.AccessPoint is { } j && !radios.HasTime(task.Device, j)).Min(task => (long?)task.Id);
        blocked = oldest is { } id ? (id, id == blocked.Task ? blocked.Slots + 1 : 1) : default;
        if (blocked.Slots > MostBlockedSlots)
        {
            charging.Shorten(decision, options.WptShare * timing.RadioSeconds);
        }

        charging.SetStarts(decision);
    }

    private void ReadEnergy(Slot slot, bool isWoken)
    {
        slot.BatteryJoules.CopyTo(joules);
        radios.CarryOver(rest, isWoken, joules);
        for (var i = 0; i < joules.Length; i++)
        {
            var (device, (hertz, seconds)) = (network.Devices[i], isWoken ? cpus.Meanwhile(i, rest) : default);
            joules[i] = Math.Max(0, joules[i] - Physics.CpuJoules(device, hertz, seconds));
            harvestWatts[i] = Math.Max(0, charging.ExpectedJoules(slot, i) / timing.SlotSeconds + slot.AmbientWatts[i] - device.IdleWatts);
        }
    }

    /// <summary>Places a task, unless it would miss its deadline everywhere. Returns whether it keeps its device busy beyond this slot.</summary>
    private bool Plan(Slot slot, Decision decision, WaitingTask task)
    {
        var (index, due) = (task.Device, task.Due(rest.Now));
        var choice = task.IsBegun ? Kept(slot, task) : Soonest(slot, task);
        if (!task.IsBegun && !(double.IsFinite(choice.End) && choice.End <= due + Rounding * task.DeadlineSeconds))
        {
            (task.Place == TaskPlace.Device ? null : passedOver)?.Add(task);
            return double.IsInfinity(choice.End);
        }

        if (choice is { AccessPoint: { } accessPoint, Server: { } server })
        {
            radios.Take(task, accessPoint, choice.Sending);
            jobs.Add(slot, task, accessPoint, server, choice.Sending.End);
            uploads.Add((task, accessPoint));
            placed[index].RadioBits += task.Bits;
        }
        else
        {
            // The CPU leaves a task at its deadline.
            var mostCycles = double.IsFinite(due) ? network.Devices[index].MaxCpuHertz * rest.CpuSecondsUntil(due) : due;
            placed[index].CpuCycles += Math.Clamp(mostCycles - placed[index].CpuCycles, 0, task.Bits * task.CyclesPerBit);
        }

        (task.IsShared() ? null : decision)?.Place(task.Id, choice.AccessPoint, choice.Server);
        return (choice.AccessPoint is null ? choice.End : choice.Sending.End) > timing.SlotSeconds;
    }

    private Choice Kept(Slot slot, WaitingTask task) =>
        task is { IsBegunLocally: false, AccessPoint: { } accessPoint }
            ? new Choice(End: 0, accessPoint, task.Server, Send(slot, task, accessPoint, placed[task.Device].RadioBits + task.Bits))
            : default;

    /// <summary>Of equal places it takes the CPU, and then the first access point.</summary>
    private Choice Soonest(Slot slot, WaitingTask task)
    {
        var (cycles, bits) = placed[task.Device];
        var best = new Choice(CpuPace(task.Device, cycles + task.Bits * task.CyclesPerBit).End);
        for (var accessPoint = 0; accessPoint < network.AccessPoints.Count; accessPoint++)
        {
            if (
                radios.NextStart(task.Device, accessPoint) < best.End
                && Send(slot, task, accessPoint, bits + task.Bits) is var sending
                && sending.End < best.End
            )
            {
                var (server, end) = jobs.Best(slot, task, accessPoint, sending.End, tooLate: best.End);
                best = JobForecast.IsSooner(end, best.End) ? new Choice(end, accessPoint, server, sending) : best;
            }
        }

        return best;
    }

    private Sending Send(Slot slot, WaitingTask task, int accessPoint, double allBits) =>
        radios.Next(slot, task, accessPoint, allBits, SupplyOf(task.Device).SharedIf(placed[task.Device].CpuCycles > 0));

    /// <summary>The one frequency that finishes a CPU's cycles soonest, and when.</summary>
    private (double Hertz, double End) CpuPace(int index, double cycles)
    {
        var (device, shift, from) = (
            network.Devices[index],
            new Shift(timing.DecisionDelaySeconds, timing.SlotSeconds, timing.SlotSeconds),
            rest.From
        );
        return device.MaxCpuHertz > 0
            ? SupplyOf(index)
                .SharedIf(placed[index].RadioBits > 0)
                .Pace(hertz => (shift.End(from, cycles / hertz), Physics.CpuJoules(device, hertz, cycles / hertz)), 0, device.MaxCpuHertz)
            : (0, double.PositiveInfinity);
    }

    private Supply SupplyOf(int index) => new(joules[index], harvestWatts[index], timing.SlotSeconds);

    /// <summary>The speeds are found again, now that all the work is known. No window outlasts its work, or it would begin an unplaced task.</summary>
    private void Book(Slot slot, Decision decision)
    {
        var left = (double[])joules.Clone();
        for (var i = 0; i < placed.Length; i++)
        {
            var (device, cycles) = (network.Devices[i], placed[i].CpuCycles);
            var hertz = cycles > 0 ? CpuPace(i, cycles).Hertz : 0;
            var seconds = hertz > 0 ? Math.Min(cycles / hertz, rest.ComputeSeconds) : 0;
            if (seconds > 0)
            {
                hertz = Math.Min(hertz, Physics.AffordableHertz(device, SupplyOf(i).SharedIf(placed[i].RadioBits > 0).Joules, seconds));
                decision.ComputeWindows.Add(new ComputeWindow(i, hertz, seconds));
                left[i] -= Physics.CpuJoules(device, hertz, seconds);
            }

            cpus.NoteCpu(i, hertz, rest.From + seconds);
        }

        radios.Rewind();
        foreach (var (task, accessPoint) in uploads)
        {
            if (radios.NextStart(task.Device, accessPoint) < timing.SlotSeconds)
            {
                radios.Book(task, accessPoint, Send(slot, task, accessPoint, placed[task.Device].RadioBits), ref left[task.Device]);
            }
        }

        radios.WriteTo(decision);
    }

    /// <summary>A place, and when the task would finish there. Without an access point, it is the device's CPU.</summary>
    private readonly record struct Choice(double End, int? AccessPoint = null, int? Server = null, Sending Sending = default);
}
