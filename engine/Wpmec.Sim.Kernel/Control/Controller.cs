namespace Wpmec.Sim.Kernel;

/// <summary>Asks the scheduler, checks its decision, and carries that out once the decision delay has passed.</summary>
internal sealed class Controller
{
    private readonly RunSetup setup;
    private readonly EventClock clock;
    private readonly Plant plant;
    private readonly Journal journal;
    private readonly DecisionCheck check;
    private readonly TimedEvent takesEffect;

    // The tasks that the scheduler saw and dropped, and how many of them are each device's.
    private readonly List<WorkTask> doomed = [];
    private readonly int[] dropCounts;

    public Controller(RunSetup setup, EventClock clock, Plant plant, Referee referee, Journal journal)
    {
        (this.setup, this.clock, this.plant, this.journal) = (setup, clock, plant, journal);
        (Decision, dropCounts) = (new Decision(setup.Network.Devices.Count), new int[setup.Network.Devices.Count]);
        check = new DecisionCheck(setup, plant.Access, referee);
        takesEffect = new TimedEvent(clock, Moment.DecisionReady, Apply);
    }

    public Decision Decision { get; }

    public void Decide(Slot view, double now)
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

        check.Enforce(Decision);
        foreach (var device in Decision.Drops)
        {
            if (plant.Devices.WithTasks[device]!.Pick(dropCounts[device]++) is { } task)
            {
                doomed.Add(task);
            }
        }

        if (setup.Network.Timing.DecisionDelaySeconds is > 0 and var delay)
        {
            journal.Events?.Add(new PhaseRecord(Phase.Decide, now, now + delay));
            clock.At(now + delay, takesEffect);
        }
        else
        {
            Apply(now);
        }
    }

    private void Apply(double now)
    {
        if (Decision.Drops.Length > 0)
        {
            foreach (var task in doomed)
            {
                plant.Devices.WithTasks[task.Device]!.Drop(task, now, graceSeconds: 0, isChosen: true);
            }

            doomed.Clear();
            Array.Clear(dropCounts);
        }

        plant.Devices.StartComputing(Decision.Frequencies, now);
        plant.Charging.Start(Decision.WptWindows, now);
        plant.Uplink.Book(Decision.Uploads);
    }
}
