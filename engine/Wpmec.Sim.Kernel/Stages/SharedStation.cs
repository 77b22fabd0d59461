namespace Wpmec.Sim.Kernel;

/// <summary>
/// A station that is always open, and serves all the jobs that have their turn side by side. It counts their common progress once, and each
/// job keeps the progress at which it ends. The stage's piece is the way to the nearest of those, so an event touches only a heap.
/// </summary>
internal abstract class SharedStation(EventClock clock, Journal journal, double slotSeconds, Turns turns)
    : Station(clock, Moment.EdgeJobEnds)
{
    private readonly Fifo queue = new();
    private readonly JobHeap running = new();
    private double progress;
    private double backlog;
    private long received;

    // What the running jobs cost for one unit of progress.
    private double joules;

    public override IEnumerable<Job> Jobs => queue.Jobs();

    /// <summary>The next stop of every job.</summary>
    public IReceiver Onward { get; set; } = null!;

    /// <summary>Whether jobs take no time here.</summary>
    public abstract bool IsInstant { get; }

    protected Journal Journal => journal;

    /// <summary>The sum of the running jobs' speeds.</summary>
    protected double Speeds { get; private set; }

    protected IEnumerable<Job> Running => Jobs.Where(job => job.HeapPlace >= 0);

    /// <summary>The work that its jobs have left.</summary>
    public double Backlog(double now) => queue.First is null ? 0 : Math.Max(0, backlog - Speeds * DoneBy(now));

    public override double UnbookedJoules(double now) => joules * DoneBy(now);

    public void BeginSlot()
    {
        for (var k = 0; journal.Events is not null && k < running.Count; k++)
        {
            (running[k].Remaining, running[k].BookedAt) = (WorkLeft(running[k], 0), 0);
        }

        OpenWindow(0, slotSeconds, slotSeconds);
        Resume(0);
    }

    public void EndSlot()
    {
        CloseWindow();
        for (var k = 0; journal.Events is not null && k < running.Count; k++)
        {
            Book(running[k], slotSeconds);
        }
    }

    public override void Receive(Job job, double now)
    {
        job.Remaining = WorkOf(job);
        if (IsInstant)
        {
            Spend(job.Remaining * JoulesPerWork(1));
            journal.Events?.Add(Stretch(job, now, now, job.Remaining, job.Remaining * JoulesPerWork(1)));
            Onward.Receive(job, now);
            return;
        }

        if (turns.HasRoomFor(job))
        {
            Pause(now);
        }

        backlog = (queue.First is null ? 0 : backlog) + job.Remaining;
        (job.Station, job.Order, job.HasTurn) = (this, received++, false);
        queue.Add(job);
        if (turns.Join(job))
        {
            Run(job, now);
            Resume(now);
        }
    }

    public override void FinishWithin(Job job, double now, double graceSeconds)
    {
        // Those that end before it are within the grace too.
        var before = -1L;
        while (IsRunning(job) && running.Top.Order != before && job.EndsAt - progress <= Rate * (now + graceSeconds - Since))
        {
            before = running.Top.Order;
            FinishWithin(now, graceSeconds);
        }

        if (IsRunning(job))
        {
            Advance(now);
        }
    }

    public override void Withdraw(Job job, double now)
    {
        if (job.HasTurn)
        {
            Pause(now);
        }

        Remove(job, now);
        Resume(now);
    }

    /// <summary>Lets a job go on at the speed that it has now.</summary>
    public void Respeed(Job job, double now)
    {
        Pause(now);
        if (job.Station == this && job.HasTurn)
        {
            Halt(job, now);
            Run(job, now);
        }

        Resume(now);
    }

    protected abstract double WorkOf(Job job);

    /// <summary>The progress per second while so many jobs run.</summary>
    protected abstract double RateWith(int jobs);

    /// <summary>The work that a job does for one unit of progress.</summary>
    protected virtual double SpeedOf(Job job) => 1;

    protected abstract double JoulesPerWork(double speed);

    protected abstract void Spend(double spentJoules);

    /// <summary>The record of some work on a job, for the event log.</summary>
    protected abstract PhaseRecord Stretch(Job job, double start, double end, double work, double spentJoules);

    /// <param name="job">One of its jobs.</param>
    /// <param name="unbooked">The progress since the last booking.</param>
    protected double WorkLeft(Job job, double unbooked) =>
        job.HeapPlace < 0 ? job.Remaining : Math.Max(0, job.EndsAt - progress - unbooked) * job.Speed;

    protected override void TakeNext()
    {
        if (running.Count > 0)
        {
            Rate = RateWith(running.Count);
            Begin(double.MaxNative(0, running.Top.EndsAt - progress));
        }
    }

    protected override void Worked(double amount, double from, double to)
    {
        // A lone job counts down instead, so that no rounding builds up while the station stays busy.
        if (running.Count == 1 && progress == 0)
        {
            running.Top.EndsAt -= amount;
        }
        else
        {
            progress += amount;
        }

        backlog -= Speeds * amount;
        Spend(joules * amount);
    }

    protected override void Finished(double now)
    {
        var job = running.Top;
        progress = Math.Max(progress, job.EndsAt);
        Remove(job, now);
        Onward.Receive(job, now);
    }

    private bool IsRunning(Job job) => IsBusy && job.Station == this && job.HeapPlace >= 0;

    private void Pause(double now)
    {
        if (IsBusy)
        {
            Advance(now);
            SetAside();
        }
    }

    private void Run(Job job, double now)
    {
        (job.HasTurn, job.Speed, job.BookedAt) = (true, SpeedOf(job), now);

        // A speed that a softmax has left may be too small to divide by.
        if (double.IsFinite(job.Remaining / job.Speed))
        {
            job.EndsAt = progress + job.Remaining / job.Speed;
            (Speeds, joules) = (Speeds + job.Speed, joules + job.Speed * JoulesPerWork(job.Speed));
            running.Add(job);
        }
    }

    private void Halt(Job job, double now)
    {
        if (job.HeapPlace >= 0)
        {
            Book(job, now);
            running.Remove(job);
            (Speeds, joules, progress) =
                running.Count == 0 ? (0, 0, 0) : (Speeds - job.Speed, joules - job.Speed * JoulesPerWork(job.Speed), progress);
        }
    }

    private void Remove(Job job, double now)
    {
        var next = turns.Leave(job);
        Halt(job, now);
        queue.Remove(job);
        (backlog, job.Station) = (backlog - job.Remaining, null);
        if (next is not null)
        {
            Run(next, now);
        }
    }

    private void Book(Job job, double now)
    {
        var left = WorkLeft(job, 0);
        if (journal.Events is { } events && job.Remaining - left is > 0 and var work)
        {
            events.Add(Stretch(job, job.BookedAt, now, work, work * JoulesPerWork(job.Speed)));
        }

        (job.Remaining, job.BookedAt) = (left, now);
    }
}
