namespace Wpmec.Sim.Kernel;

/// <summary>A stop on a job's route.</summary>
internal interface IReceiver
{
    void Receive(Job job, double now);
}

/// <summary>A stage at which jobs wait their turn, and from which they go on to the next stop of their route.</summary>
internal abstract class Station : Stage, IReceiver
{
    private readonly IReceiver onward;

    protected Station(EventClock clock, Moment moment, IReceiver onward)
        : base(clock, moment) => (this.onward, IsPrompt, SlackSeconds) = (onward, true, clock.InstantSeconds);

    public abstract DropPlace Place { get; }

    public abstract IEnumerable<Job> Jobs { get; }

    /// <summary>The job that is worked on, while the station is busy.</summary>
    protected Job? Current { get; private set; }

    public void Receive(Job job, double now)
    {
        if (Admit(job, now))
        {
            job.Station = this;
            Resume(now);
        }
        else
        {
            onward.Receive(job, now);
        }
    }

    public void FinishWithin(Job job, double now, double graceSeconds)
    {
        if (IsBusy && Current == job)
        {
            FinishWithin(now, graceSeconds);
        }

        if (IsBusy && Current == job)
        {
            Advance(now);
        }
    }

    /// <summary>Takes a dropped job out, once its work has been booked. The energy that it has cost stays spent.</summary>
    public void Withdraw(Job job, double now)
    {
        if (Current == job)
        {
            SetAside();
        }

        Remove(job);
        Resume(now);
    }

    /// <summary>The energy of the work that is not booked yet.</summary>
    public abstract double UnbookedJoules(double now);

    /// <summary>Gives a job its work here and queues it. Returns false if it passes through at once.</summary>
    protected abstract bool Admit(Job job, double now);

    protected abstract void Remove(Job job);

    protected void Serve(Job? job)
    {
        Current = job;
        if (job is not null)
        {
            Begin(job.Remaining);
        }
    }

    protected override void Finished(double now)
    {
        var job = Current!;
        Remove(job);
        job.Station = null;
        onward.Receive(job, now);
    }
}
