namespace Wpmec.Sim.Kernel;

/// <summary>A stop on a job's route.</summary>
internal interface IReceiver
{
    void Receive(Job job, double now);
}

/// <summary>A stage at which jobs wait, and from which they go on to the next stop of their route.</summary>
internal abstract class Station : Stage, IReceiver
{
    protected Station(EventClock clock, Moment moment)
        : base(clock, moment) => (IsPrompt, SlackSeconds) = (true, clock.InstantSeconds);

    public abstract DropPlace Place { get; }

    public abstract IEnumerable<Job> Jobs { get; }

    public abstract void Receive(Job job, double now);

    /// <summary>At a deadline: lets a job end now if it would within the grace, and otherwise books its work.</summary>
    public abstract void FinishWithin(Job job, double now, double graceSeconds);

    /// <summary>Takes a dropped job out, once its work has been booked. The energy that it has cost stays spent.</summary>
    public abstract void Withdraw(Job job, double now);

    /// <summary>The cycles that one of its jobs still needs.</summary>
    public abstract double CyclesLeft(Job job, double now);

    /// <summary>The energy of the work that is not booked yet.</summary>
    public abstract double UnbookedJoules(double now);
}
