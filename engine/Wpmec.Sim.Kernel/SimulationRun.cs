namespace Wpmec.Sim.Kernel;

/// <summary>One run. It turns the clock, and tells the probes of each decision and each slot.</summary>
internal sealed class SimulationRun
{
    private readonly RunSetup setup;
    private readonly IProbe? probe;
    private readonly EventClock clock;
    private readonly Journal journal;
    private readonly Observer observer;
    private readonly Controller controller;
    private readonly Meter meter;
    private readonly TimedEvent slotEnds;
    private long finishedSlots;
    private bool isInSlot;
    private bool isDecisionDue;

    /// <param name="setup">The network and the models.</param>
    /// <param name="probe">Listens beside the meter.</param>
    /// <param name="events">The event log.</param>
    /// <param name="opening">The batteries and queues to start from, in place of the network's.</param>
    public SimulationRun(RunSetup setup, IProbe? probe = null, EventLog? events = null, Slot? opening = null)
    {
        (this.setup, this.probe) = (setup, probe);
        var (network, channel) = (setup.Network, new ChannelDraws(setup));

        // A device has at most five events pending (a window and a piece on each of its stages, and a deadline), and an access point eight.
        clock = new EventClock(network.Timing.SlotSeconds, 5 * network.Devices.Count + 8 * network.AccessPoints.Count + 20);
        var referee = new Referee(setup.Scheduler.Name, clock);
        View = new Slot(network, channel.SeenUplink, channel.SeenDownlink);
        View.Vectors = channel.SeenVectors is { } seen ? (seen.Uplink, seen.Downlink) : null;
        Report = new SlotReport(setup, View, channel, referee);
        journal = new Journal(Report, clock, events);
        Plant = new Plant(setup, clock, channel, referee, journal);
        (Report.HarvestedJoules, Report.SpentJoules) = (Plant.Accounts.Sources.Booked, Plant.Accounts.Consumers.Booked);
        Report.ArrivedBits = Plant.Arrivals.Bits;
        (opening is null ? null : Plant)?.StartFrom(opening!);
        (observer, controller) = (new Observer(Plant, Report), new Controller(setup, clock, Plant, referee, journal));
        meter = new Meter(Report);
        slotEnds = new TimedEvent(clock, Moment.SlotEnds, EndSlot);
    }

    /// <summary>The state at which the run has stopped. After a slot, it has that slot's gains.</summary>
    public Slot View { get; }

    /// <summary>What has been booked in the present slot.</summary>
    public SlotReport Report { get; }

    public Plant Plant { get; }

    /// <param name="progress">Told now and then how many more slots have finished.</param>
    /// <param name="cancellation">Stops the run before a decision.</param>
    public RunMetrics Run(Action<long>? progress = null, CancellationToken cancellation = default)
    {
        var slotsPerReport = Math.Clamp(200_000 / View.UplinkGains.Length, 1, 256);
        var reported = finishedSlots;
        while (finishedSlots < setup.Slots)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!RunUntilDecision() || finishedSlots - reported >= slotsPerReport)
            {
                progress?.Invoke(finishedSlots - reported);
                reported = finishedSlots;
            }
        }

        Plant.Backlogs.Release();
        return meter.Finish(Plant.DevicesWaiting()) with { Warnings = setup.RunWarnings() };
    }

    /// <summary>
    /// Runs on until the scheduler is next due, so that one thread can step many runs. It returns false after the last slot,
    /// and <see cref="Run"/> then gives the metrics.
    /// </summary>
    public bool RunUntilDecision()
    {
        DecideIfDue();
        while (isInSlot && !isDecisionDue)
        {
            Step();
        }

        if (!isInSlot && finishedSlots < setup.Slots)
        {
            BeginSlot();
        }

        return isDecisionDue;
    }

    /// <summary>Runs on to an instant before the present slot's end, and shows it in <see cref="View"/>.</summary>
    public void RunUntil(double seconds)
    {
        DecideIfDue();
        while (clock.HasEventBy(seconds))
        {
            Step();
            DecideIfDue();
        }

        observer.Show(seconds);
    }

    private void Step()
    {
        var alarm = Plant.Alarm;
        Plant.Switches?.Watch();
        if ((alarm.Wanted & WakeCauses.Full) != 0)
        {
            controller.WatchBatteries();
        }

        clock.Step();
        if (alarm.RungAt is { } now)
        {
            observer.ShowWake(now, alarm.Causes);
            controller.DescribePlan(now, View.Plan);
            isDecisionDue = true;
        }
    }

    private void DecideIfDue()
    {
        if (isDecisionDue)
        {
            isDecisionDue = false;
            controller.Decide(View);
            Report.Published.Take(controller.Decision);
            probe?.Decided(View, controller.Decision);
        }
    }

    private void BeginSlot()
    {
        clock.BeginSlot(finishedSlots);
        journal.BeginSlot(finishedSlots);
        meter.BeginSlot();
        Plant.BeginSlot();
        observer.ShowOpening();
        clock.At(setup.Network.Timing.SlotSeconds, slotEnds);
        (isInSlot, isDecisionDue) = (true, true);
    }

    private void EndSlot(double now)
    {
        Plant.EndSlot(now);
        observer.ShowClosing();
        journal.EndSlot();
        meter.EndSlot();
        probe?.SlotEnded(Report);
        observer.ForgetShown();
        (isInSlot, finishedSlots) = (false, finishedSlots + 1);
    }
}
