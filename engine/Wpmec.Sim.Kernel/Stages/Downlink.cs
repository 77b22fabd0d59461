namespace Wpmec.Sim.Kernel;

/// <summary>
/// An access point sends its results, oldest first: in the window at each slot's end, or in windows that are booked for one device each.
/// A device that is out of range or off is passed over.
/// </summary>
internal sealed class Downlink(DeviceParts parts, int index, ChannelDraws channel) : Station(parts.Clock, Moment.DownloadEnds)
{
    private readonly Network network = parts.Network;

    // A queue per device, so that passing over one costs the same however much waits for it.
    private readonly Dictionary<int, Fifo> results = [];

    // Whether a download matters to a battery, so that the window at the slot's end cannot be opened ahead of time.
    private readonly bool isWatched = parts.Network.Devices.Any(device => device.PowerSplit > 0 || device.ReceiveWatts > 0);
    private Job? current;
    private long received;
    private long waiting;
    private double watts = parts.Network.AccessPoints[index].DownloadWatts;
    private (int Device, double Split)? bookedFor;
    private (int Device, double SplitWatts)? receiver;

    public override DropPlace Place => DropPlace.Download;

    public override IEnumerable<Job> Jobs => results.Values.SelectMany(queue => queue.Jobs());

    private TimedEvent WindowOpens => field ??= new TimedEvent(Clock, Moment.WindowsOpen, OpenForAll);

    private TimedEvent WindowEnds => field ??= new TimedEvent(Clock, Moment.DownloadWindowEnds, _ => Close());

    public override double UnbookedJoules(double now) => IsBusy ? watts * (Elapsed(now) - Since) : 0;

    public override double CyclesLeft(Job job, double now) => 0;

    public override void Receive(Job job, double now)
    {
        job.Remaining = job.Bits * network.DeviceArray[job.Device].ResultRatio;
        if (job.Remaining == 0)
        {
            parts.Jobs.Receive(job, now);
            return;
        }

        (job.Station, job.Order, waiting) = (this, received++, waiting + 1);
        (results.TryGetValue(job.Device, out var queue) ? queue : results[job.Device] = new Fifo()).Add(job);
        Resume(now);
    }

    public override void FinishWithin(Job job, double now, double graceSeconds)
    {
        if (IsBusy && current == job)
        {
            FinishWithin(now, graceSeconds);
        }

        if (IsBusy && current == job)
        {
            Advance(now);
        }
    }

    public override void Withdraw(Job job, double now)
    {
        if (current == job)
        {
            SetAside();
        }

        Remove(job);
        Resume(now);
    }

    public void Open(in Window window)
    {
        // The window before may overlap this one within the tolerance.
        Cut(window.Start);
        (watts, bookedFor) = (window.Level, (window.Device, window.Split));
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
            Close();
        }
    }

    public void BeginSlot()
    {
        if (isWatched)
        {
            Clock.At(network.Timing.RadioEndSeconds, WindowOpens);
        }
        else
        {
            OpenForAll(0);
        }
    }

    public void Close()
    {
        CloseWindow();
        NoteReceiver(null);
    }

    /// <summary>After a change of the gains or of a device's power, a download goes on at its new rate, or another takes its place.</summary>
    public void Reconsider(double now)
    {
        if (IsOpen)
        {
            Advance(now);
            SetAside();
            Resume(now);
        }
    }

    protected override void TakeNext()
    {
        Job? oldest = null;
        var queues = results.GetEnumerator();
        while (waiting > 0 && queues.MoveNext())
        {
            var (device, job) = (queues.Current.Key, queues.Current.Value.First);
            if (job is null || (bookedFor?.Device ?? device) != device || oldest?.Order < job.Order || parts.On[device] == 0)
            {
                continue;
            }

            // A receiver that only harvests takes the download's power and none of its bits.
            var rate = Physics.DownloadBitsPerSecond(network, device, index, watts, channel.OfDownload(device, index), SplitOf(device));
            (oldest, Rate) = rate > 0 || SplitOf(device) == 1 ? (job, rate) : (oldest, Rate);
        }

        if ((current = oldest) is not null)
        {
            Begin(current.Remaining);
        }

        NoteReceiver(oldest?.Device);
    }

    protected override void Worked(double amount, double from, double to)
    {
        current!.Remaining -= amount;
        parts.Journal.Downloaded(index, current.Device, TimeAt(from), TimeAt(to), amount, watts * (to - from));
    }

    protected override void Stalled(double from, double to) => Worked(0, from, to);

    protected override void Finished(double now)
    {
        var job = current!;
        Remove(job);
        job.Station = null;
        parts.Jobs.Receive(job, now);
    }

    private void Remove(Job job)
    {
        waiting--;
        results[job.Device].Remove(job);
    }

    private double SplitOf(int device) => bookedFor?.Split ?? network.DeviceArray[device].PowerSplit;

    private void OpenForAll(double now)
    {
        OpenWindow(network.Timing.RadioEndSeconds, network.Timing.DownloadWindowSeconds, network.Timing.SlotSeconds);
        Resume(now);
    }

    private void NoteReceiver(int? device)
    {
        (int Device, double SplitWatts)? next =
            device is { } i && (SplitOf(i) > 0 || network.DeviceArray[i].ReceiveWatts > 0)
                ? (i, SplitOf(i) * watts * channel.OfDownload(i, index))
                : null;
        if (next != receiver && receiver is { } ended)
        {
            parts.Receivers.Receiving(ended.Device, begins: false, ended.SplitWatts, TimeAt(Since));
        }

        if (next != receiver && next is { } begun)
        {
            parts.Receivers.Receiving(begun.Device, begins: true, begun.SplitWatts, TimeAt(Since));
        }

        receiver = next;
    }
}
