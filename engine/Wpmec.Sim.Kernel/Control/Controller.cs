namespace Wpmec.Sim.Kernel;

/// <summary>Asks the scheduler, at the start of a slot or when it is woken. It checks the decision, and applies it after the decision delay.</summary>
internal sealed class Controller
{
    // Calls that no task or draw of the channel caused, and so are not limited by the number of those.
    private const int MostOwnWakes = 10_000;

    private readonly RunSetup setup;
    private readonly EventClock clock;
    private readonly Plant plant;
    private readonly Referee referee;
    private readonly Journal journal;
    private readonly DecisionCheck check;
    private readonly Packing packing;
    private readonly RateMargin? margin;
    private readonly Timetable timetable;
    private readonly TimedEvent takesEffect;
    private readonly TimedEvent batteryFills;
    private bool isRegular;
    private int ownWakes;

    public Controller(RunSetup setup, EventClock clock, Plant plant, Referee referee, Journal journal)
    {
        (this.setup, this.clock, this.plant, this.referee, this.journal) = (setup, clock, plant, referee, journal);
        Decision = new Decision(setup.Network.Devices.Count);
        (check, packing) = (
            new DecisionCheck(setup, new BeamCheck(setup.Network, plant.Charging.Beams, referee), referee),
            new Packing(setup.Network, plant.Access, referee)
        );
        margin = setup.Network.RateMarginDecibels is { } decibels
            ? new RateMargin(setup.Network, plant.Access, plant.Charging.Beams, decibels)
            : null;
        timetable = new Timetable(clock, plant);
        takesEffect = new TimedEvent(clock, Moment.DecisionReady, Apply);
        batteryFills = new TimedEvent(clock, Moment.BatteryFills, now => plant.Alarm.Note(WakeCauses.Full, now));
    }

    public Decision Decision { get; }

    private TaskOrders Orders => field ??= new TaskOrders(setup.Network, plant, referee);

    private Past Past => field ??= new Past(setup.Network, plant.Access);

    private Collisions Collisions => field ??= new Collisions(setup.Network, plant.Access, referee);

    /// <summary>Writes what will be left of the running plan when a decision that is made now takes effect.</summary>
    public void DescribePlan(double now, Decision left)
    {
        left.Clear();
        timetable.Describe(now + setup.Network.Timing.DecisionDelaySeconds, left);
        (left.WakeOn, left.WakeAtSeconds) = (Decision.WakeOn, plant.Alarm.Causes.HasFlag(WakeCauses.Time) ? null : Decision.WakeAtSeconds);
    }

    public void Decide(Slot view)
    {
        var (now, delay) = (view.NowSeconds, setup.Network.Timing.DecisionDelaySeconds);
        isRegular = view.Causes == WakeCauses.None;
        ownWakes = isRegular ? 0 : ownWakes + ((view.Causes & ~(WakeCauses.Time | WakeCauses.Full)) == 0 ? 1 : 0);
        if (ownWakes > MostOwnWakes + Decision.CpuHertz.Length)
        {
            throw referee.Violation(
                $"it wakes itself without end: {ownWakes} calls have brought it to {now:G9} s in the slot; ask for a later wake_at_s, or for none"
            );
        }

        Ask(view);
        Check(now);
        margin?.Apply(timetable.Coming, view);
        plant.Alarm.Set(Decision.WakeOn, Decision.WakeAtSeconds, now);
        plant.Devices.ReportPromptly((Decision.WakeOn & WakeCauses.Done) != 0);
        if (delay > 0 || !isRegular || plant.Alarm.Wanted != 0)
        {
            journal.Events?.Add(new PhaseRecord(Phase.Decide, now, now + delay) { Causes = view.Causes });
        }

        if (delay > 0)
        {
            clock.At(now + delay, takesEffect);
        }
        else
        {
            Apply(now);
        }
    }

    /// <summary>Any event may have moved the time at which a battery fills.</summary>
    public void WatchBatteries()
    {
        if (!batteryFills.IsPending || clock.Tick(batteryFills.Seconds) > clock.Tick(clock.Seconds))
        {
            clock.Cancel(batteryFills);
            if (plant.Accounts.NextFull(clock.Seconds) is var seconds && seconds < setup.Network.Timing.SlotSeconds)
            {
                clock.At(seconds, batteryFills);
            }
        }
    }

    private void Ask(Slot view)
    {
        Decision.Clear();
        try
        {
            setup.Scheduler.Model.Decide(view, Decision);
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(setup.Scheduler.Name, clock.Slot, exception);
        }
    }

    private void Check(double now)
    {
        var plan = timetable.Coming;
        referee.CallSeconds = isRegular ? null : now;
        check.Read(Decision, now, isRegular, plan);
        if (!isRegular)
        {
            timetable.Recall(plan.From, Past);
        }
        else if (!plan.IsPlain)
        {
            Past.Clear();
        }

        packing.Place(plan, isRegular ? null : Past);
        if (plan.HasStarts || !isRegular)
        {
            Collisions.Check(plan, Past);
        }

        plant.Access.Check(plan.Uploads);
        (Decision.HasTaskOrders ? Orders : null)?.Read(Decision);
        if (Decision.ControlsIfAny is { } controls)
        {
            CheckControls(controls, plan.From);
        }

        referee.CallSeconds = null;
    }

    private void CheckControls(Boundary.DecidedControls controls, double from)
    {
        foreach (var (name, values) in controls.Given)
        {
            var steering = plant.Steering ?? throw referee.Violation($"it sets the control '{name}', but {setup.Channel.Name} has none");
            if (steering.Check(name, values, from) is { } problem)
            {
                throw referee.Violation(problem);
            }
        }
    }

    private void Apply(double now)
    {
        if (Decision.ControlsIfAny is { } controls)
        {
            plant.Steer(controls, now);
        }

        (Decision.HasTaskOrders ? Orders : null)?.Apply(now);

        // The old plan has ended first, so that only the new one takes the samples.
        timetable.Switch(Decision.Frequencies, isRegular);
        foreach (var device in Decision.Samples)
        {
            plant.Arrivals.Timed!.Sample(device, now);
        }
    }
}
