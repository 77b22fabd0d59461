namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>
/// One slot of a second implementation, written from the design without sight of the kernel. It jumps from each moment at which
/// anything changes to the next, and there works out every rate and power anew.
/// </summary>
internal sealed class SlotRun
{
    /// <summary>Times closer than this are the same.</summary>
    public const double Instant = 1e-13;

    private readonly World world;
    private readonly State state;
    private readonly Func<Call, Orders> decide;
    private readonly Network network;
    private readonly Timing timing;
    private readonly Work work;
    private readonly Timetable timetable;
    private readonly Batteries batteries;
    private readonly Queue<Arrival> arrivals;

    /// <summary>The latest decision, whose request to be woken holds.</summary>
    private Orders? orders;

    /// <summary>That decision during its delay.</summary>
    private (double Effect, Window[] Windows, List<Job> Doomed)? coming;

    public SlotRun(World world, State before, Func<Call, Orders> decide)
    {
        (this.world, this.decide) = (world, decide);
        (state, network, timing) = (before.Copy(), world.Network, world.Network.Timing);
        work = new Work(world, state);
        timetable = new Timetable(world, state, work);
        batteries = new Batteries(world, state, work);
        arrivals = new(world.Arrivals.Where(task => task.Slot == state.Slot).OrderBy(task => task.Seconds));
    }

    private int Draw => world.DrawAt(state.Slot, work.Now);

    /// <summary>The state after the slot, and by how much each battery fell short of the decisions.</summary>
    public (State After, double[] ShortfallJoules) Run()
    {
        Settle();
        while (!work.Reached(timing.SlotSeconds))
        {
            Control();
            Advance();
            Settle();
        }

        double[] shortfalls = [.. Enumerable.Range(0, world.DeviceCount).Select(batteries.Close)];
        state.Add("summed_backlog_bits", Readings.BacklogBits(world, state));
        state.Slot++;
        return (state, shortfalls);
    }

    /// <summary>Does all that is due now: results first, so that one on its deadline is in time.</summary>
    private void Settle()
    {
        state.Jobs.FindAll(job => work.SecondsToDeadline(job) < Instant).ForEach(work.Servers.GiveGrace);
        EndWork();
        foreach (var job in state.Jobs.FindAll(job => work.SecondsToDeadline(job) < Instant).Where(state.Jobs.Contains))
        {
            var own = timetable.Running.FindAll(window => window.Device == job.Device);
            state.Note(
                InsideSituation.DroppedInGap,
                own.Count > 0 && !own.Exists(window => window.Covers(work.Now)) && job.AccessPoint is not null
            );
            work.Drop(job);
            work.Events |= WakeCauses.Drop;
            Resettle();
        }

        while (arrivals.TryPeek(out var task) && work.Reached(task.Seconds))
        {
            work.Admit(arrivals.Dequeue(), timetable.Open(WindowKind.Compute).Find(window => window.Device == task.Device));
            Resettle();
        }
    }

    private void Resettle()
    {
        work.Resettle(timetable.Open(WindowKind.Compute), timetable.Open(WindowKind.Upload));
        EndWork();
    }

    private void EndWork()
    {
        state.Jobs.FindAll(job => world.HasTasks(job.Device) && job.ReservedBits == 0).ForEach(work.FinishComputed);
        timetable.CloseDue();
        work.Deliver();
        work.CompleteJobs();
    }

    /// <summary>A decision takes effect, the scheduler is called, and windows open, until none of these is due.</summary>
    private void Control()
    {
        do
        {
            TakeEffect();
            if (IsCallDue())
            {
                CallScheduler();
                TakeEffect();
            }

            timetable.OpenDue();
            EndWork();
            SwitchDevices();
        } while (IsCallDue());
    }

    /// <summary>It comes last at an instant, because a window that opens then may keep a device on.</summary>
    private void SwitchDevices()
    {
        var again = !IsCallDue() && network.Devices.Any(device => device.RestartJoules is not null);
        while (again)
        {
            var activities = new Activities(world, state, work, timetable);
            activities.Current();
            again = false;
            foreach (var (i, load) in activities.Loads.Index())
            {
                again |= batteries.Switch(i, activities.HarvestedWatts(i), load);
            }
        }
    }

    private WakeCauses Causes() =>
        orders is null
            ? WakeCauses.None
            : (work.Events & orders.WakeOn) | (orders.WakeAt is { } time && work.Reached(time) ? WakeCauses.Time : WakeCauses.None);

    private bool IsCallDue()
    {
        var (isWoken, isTooLate) = (Causes() != WakeCauses.None, work.Reached(timing.SlotSeconds - timing.DecisionDelaySeconds));
        state.Note(InsideSituation.EventInDelay, isWoken && coming is not null && !isTooLate);
        state.Note(InsideSituation.TooLate, isWoken && isTooLate);
        return orders is null || (isWoken && coming is null && !isTooLate);
    }

    private void CallScheduler()
    {
        var effect = work.Now + timing.DecisionDelaySeconds;
        var call = new Call(state.Copy() with { BatteryJoules = [.. batteries.Levels] }, work.Now, Causes(), orders ?? new Orders([], []))
        {
            Effect = effect,
            Running = [.. timetable.Running],
            Begun = timetable.BegunBefore(effect),
        };
        (orders, work.Events) = (decide(call), WakeCauses.None);
        List<Job> doomed = [.. orders.Drops.CountBy(device => device).SelectMany(drops => state.Waiting(drops.Key).Take(drops.Value))];
        coming = (effect, new Links(world, Draw).WithMargin(new Layout(network, call).Place(orders.Windows)), doomed);

        var causes = Array.FindAll(ReceiverSituation.Causes, cause => call.Causes.HasFlag(cause));
        Array.ForEach(causes, cause => state.Note(InsideSituation.Woken(cause)));
        state.Note(InsideSituation.SeveralCauses, causes.Length > 1);
        state.Note(InsideSituation.DroppedAtWake, causes.Length > 0 && doomed.Count > 0);
        state.Note(InsideSituation.PackedAtWake, causes.Length > 0 && orders.Windows.Any(window => window.Start is null));
        state.Note(InsideSituation.PlanReturned, orders is { ReturnsPlan: true, Windows.Length: > 0 });
    }

    private void TakeEffect()
    {
        if (coming is var (effect, windows, doomed) && work.Reached(effect))
        {
            coming = null;
            foreach (var oldest in doomed.Where(state.Jobs.Contains))
            {
                state.Note(Situation.DroppedByScheduler);
                work.Drop(oldest);
                Resettle();
            }

            orders!.Tasks.CarryOut(state, work, Resettle);
            Resettle();
            timetable.Replace(windows);
            EndWork();
        }
    }

    /// <summary>Lets time pass until the next change.</summary>
    private void Advance()
    {
        var (activities, draw) = (new Activities(world, state, work, timetable), Draw);
        var broadcasts = timetable.Open(WindowKind.Wpt);
        state.Note(Situation.SeveralSources, broadcasts.Count > 1);
        var current = activities.Current();
        current.AddRange(activities.Loads.Select((load, i) => batteries.Charging(i, activities.HarvestedWatts(i), load)));
        var seconds = Breakpoints()
            .Where(time => !work.Reached(time))
            .Select(time => time - work.Now)
            .Concat(state.Jobs.Select(work.SecondsToDeadline))
            .Concat(current.Select(activity => activity.SecondsLeft))
            .Min();
        current.ForEach(activity => activity.Proceed(seconds));
        state.Add("wpt_j", seconds * broadcasts.Sum(broadcast => broadcast.Level));
        work.Now += seconds;
        work.Events |= Draw == draw ? WakeCauses.None : WakeCauses.Channel;
    }

    private IEnumerable<double> Breakpoints() =>
        [
            coming?.Effect ?? 0,
            orders?.WakeAt ?? 0,
            timing.SlotSeconds - timing.DownloadWindowSeconds,
            .. arrivals.Take(1).Select(task => task.Seconds),
            .. Enumerable.Range(1, timing.ChannelUpdates).Select(draw => draw * timing.ChannelSeconds),
            .. timetable.Running.SelectMany(window => new[] { window.From, window.To }),
        ];
}
