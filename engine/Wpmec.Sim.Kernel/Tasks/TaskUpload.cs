namespace Wpmec.Sim.Kernel;

/// <summary>The radio of a device with tasks. Each task's part goes to the edge server as its last bit comes in.</summary>
internal sealed class TaskUpload : Transmission
{
    private readonly TaskQueue queue;
    private readonly TimedEvent partSent;
    private int nextPlace;
    private double busySeconds;
    private double sentBits;

    public TaskUpload(Uplink uplink, int device, TaskQueue queue)
        : base(uplink, device)
    {
        this.queue = queue;
        partSent = new TimedEvent(State.Clock, Moment.TaskPartSent, now => CatchUp(now, Current, double.PositiveInfinity));
    }

    /// <summary>The task that is being sent.</summary>
    public WorkTask? Current { get; private set; }

    protected override bool ActsWithinWindow => true;

    /// <param name="now">The time to catch up to.</param>
    /// <param name="due">A task whose deadline it is.</param>
    /// <param name="graceSeconds">How late that task may still be sent.</param>
    public void CatchUp(double now, WorkTask? due, double graceSeconds)
    {
        if (Current is not null)
        {
            Advance(now);
            if (Current is { } task && task == due && task.FreeBits <= BitsPerSecond * graceSeconds)
            {
                Carry(task.FreeBits, now);
            }

            Plan();
        }
    }

    /// <summary>Goes on to the next task, if the one that was dropped was being sent.</summary>
    public void PassOver(WorkTask dropped, double now)
    {
        if (Current == dropped)
        {
            TakeNext(now);
            Plan();
        }
    }

    protected override bool Open(double now)
    {
        (nextPlace, sentBits) = (0, 0);
        TakeNext(now);
        return Current is not null || !Device.StopsWhenDone;
    }

    protected override void Plan()
    {
        State.Clock.Cancel(partSent);
        var seconds = Current is null ? double.PositiveInfinity : ElapsedSeconds + Current.FreeBits / BitsPerSecond;
        if (seconds < Window.Seconds)
        {
            State.Clock.At(Math.Min(Start + seconds, End), partSent, Rank);
        }
    }

    protected override void Carry(double bits, double now)
    {
        while (bits > 0 && Current is { } task)
        {
            var sent = task.FreeBits <= bits + task.CrumbBits ? task.FreeBits : bits;
            (task.FreeBits, task.SentBits, task.AccessPoint) = (task.FreeBits - sent, task.SentBits + sent, Window.AccessPoint);
            (bits, sentBits) = (bits - sent, sentBits + sent);
            CountSent(sent);
            if (task.FreeBits == 0)
            {
                HandOver(task, now);
                TakeNext(now);
            }
        }
    }

    protected override void Close(double now)
    {
        State.Clock.Cancel(partSent);
        busySeconds = Current is null ? busySeconds : Window.Seconds;
        if (Current is { SentBits: > 0 } task && !Device.OffloadsWholeTasks)
        {
            HandOver(task, now);
        }

        Current = null;
        var seconds = Device.StopsWhenDone ? busySeconds : Window.Seconds;
        if (seconds > 0 || sentBits > 0)
        {
            Pay(seconds, sentBits, usefulShare: sentBits > 0 && seconds > 0 ? busySeconds / seconds : 0);
        }
    }

    private void TakeNext(double now)
    {
        for (Current = null; Current is null && nextPlace < queue.Count; nextPlace++)
        {
            var task = queue.Reach(nextPlace);
            var isBoundElsewhere = task.IsBegunLocally || (task.AccessPoint >= 0 && task.AccessPoint != Window.AccessPoint);
            Current = task.FreeBits > 0 && !(Device.OffloadsWholeTasks && isBoundElsewhere) ? task : null;
        }

        busySeconds = ElapsedSeconds;
        if (Current is null && Device.StopsWhenDone)
        {
            FallSilent(now);
        }
    }

    private void HandOver(WorkTask task, double now)
    {
        var job = State.NewJob(Window.AccessPoint, Window.Device, task.SentBits);
        task.Link(job);
        task.SentBits = 0;
        Server.Receive(job, now);
    }
}
