namespace Wpmec.Sim.Kernel;

/// <summary>An access point sends its results, oldest first: in the window at each slot's end, or in windows that are booked for one device each.
/// A device out of range is passed over.</summary>
internal sealed class Downlink(Network network, int index, EventClock clock, ChannelDraws channel, Journal journal, IReceiver onward)
    : Station(clock, Moment.DownloadEnds, onward)
{
    // A queue per device, so that passing over one costs the same however much waits for it.
    private readonly Dictionary<int, Fifo> results = [];
    private long received;
    private long waiting;
    private double watts = network.AccessPoints[index].DownloadWatts;
    private int? onlyDevice;

    public override DropPlace Place => DropPlace.Download;

    public override IEnumerable<Job> Jobs => results.Values.SelectMany(queue => queue.Jobs());

    private TimedEvent WindowEnds => field ??= new TimedEvent(Clock, Moment.DownloadWindowEnds, _ => CloseWindow());

    public override double UnbookedJoules(double now) => IsBusy ? watts * DoneBy(now) / Rate : 0;

    public void Open(in Window window)
    {
        // The window before may overlap this one within the tolerance.
        Cut(window.Start);
        (watts, onlyDevice) = (window.Level, window.Device);
        OpenWindow(window.Start, window.Seconds, window.End);
        Clock.At(window.End, WindowEnds);
        Resume(window.Start);
    }

    public void Cut(double now)
    {
        if (IsOpen)
        {
            Clock.Cancel(WindowEnds);
            Shorten(now);
            CloseWindow();
        }
    }

    public void BeginSlot()
    {
        OpenWindow(network.Timing.RadioEndSeconds, network.Timing.DownloadWindowSeconds, network.Timing.SlotSeconds);
        Resume(0);
    }

    /// <summary>A download goes on at its new rate, and a device may have come into range.</summary>
    public void GainsChanged(double now)
    {
        if (IsOpen)
        {
            Advance(now);
            SetAside();
            Resume(now);
        }
    }

    protected override bool Admit(Job job, double now)
    {
        job.Remaining = job.Bits * network.DeviceArray[job.Device].ResultRatio;
        if (job.Remaining == 0)
        {
            return false;
        }

        (job.Order, waiting) = (received++, waiting + 1);
        (results.TryGetValue(job.Device, out var queue) ? queue : results[job.Device] = new Fifo()).Add(job);
        return true;
    }

    protected override void Remove(Job job)
    {
        waiting--;
        results[job.Device].Remove(job);
    }

    protected override void TakeNext()
    {
        Job? oldest = null;
        var queues = results.GetEnumerator();
        while (waiting > 0 && queues.MoveNext())
        {
            if (
                queues.Current.Value.First is { } job
                && (onlyDevice ?? job.Device) == job.Device
                && !(oldest?.Order < job.Order)
                && RateTo(job.Device) is > 0 and var rate
            )
            {
                (oldest, Rate) = (job, rate);
            }
        }

        Serve(oldest);
    }

    protected override void Worked(double amount, double from, double to)
    {
        Current!.Remaining -= amount;
        journal.Downloaded(index, Current.Device, TimeAt(from), TimeAt(to), amount, watts * (to - from));
    }

    private double RateTo(int device) => Physics.BitsPerSecond(network, device, index, watts, channel.Downlink(index)[device]);
}
