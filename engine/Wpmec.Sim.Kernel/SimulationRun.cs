namespace Wpmec.Sim.Kernel;

/// <summary>One run: it builds the entities and holds the order of a slot.</summary>
internal sealed class SimulationRun
{
    private readonly RunSetup setup;
    private readonly ISlotObserver? observer;
    private readonly RunState state;
    private readonly Decision decision;
    private readonly DecisionCheck check;
    private readonly ChannelProcess channel;
    private readonly ArrivalProcess arrivals;
    private readonly Batteries batteries;
    private readonly Devices devices;
    private readonly PowerTransfer powerTransfer;
    private readonly AccessPointRadio[] radios;
    private readonly EdgeServer[] servers;
    private readonly Downloader[] downloaders;
    private readonly Meter meter;
    private readonly TimedEvent decisionReady;
    private readonly TimedEvent slotEnds;
    private long finishedSlots;

    public SimulationRun(RunSetup setup, ISlotObserver? observer = null, EventLog? events = null)
    {
        this.setup = setup;
        this.observer = observer;
        var network = setup.Network;
        var accessPoints = Enumerable.Range(0, network.AccessPoints.Count).ToArray();

        // An access point has at most one event pending for each of its radio, its server and its downloads.
        state = new RunState(setup, new EventClock(network.Timing.SlotSeconds, 3 * accessPoints.Length + 3), events);
        decision = new Decision(network.Devices.Count);
        check = new DecisionCheck(state);
        channel = new ChannelProcess(state);
        arrivals = new ArrivalProcess(state);
        batteries = new Batteries(state);
        devices = new Devices(state, batteries);
        powerTransfer = new PowerTransfer(state, batteries);
        var allDownloaders = Array.ConvertAll(accessPoints, index => new Downloader(state, index));
        var allServers = Array.ConvertAll(accessPoints, index => new EdgeServer(state, index, allDownloaders[index]));
        radios = Array.ConvertAll(accessPoints, index => new AccessPointRadio(state, index, devices, allServers[index]));

        // Only these can hold work from one slot to the next.
        servers = Array.FindAll(allServers, server => !server.IsUnlimited);
        downloaders = network.Timing.DownloadWindowSeconds > 0 ? allDownloaders : [];
        meter = new Meter(state);
        decisionReady = new TimedEvent(state.Clock, Moment.DecisionReady, StartPhases);
        slotEnds = new TimedEvent(state.Clock, Moment.SlotEnds, EndSlot);
    }

    /// <summary>The state that the next slot will start from, with the gains of the last.</summary>
    public Slot View => state.View;

    /// <param name="progress">Told now and then how many more slots have finished.</param>
    /// <param name="cancellation">Stops the run between two slots.</param>
    public RunMetrics Run(Action<long>? progress = null, CancellationToken cancellation = default)
    {
        var slotsPerReport = Math.Clamp(200_000 / state.View.UplinkGains.Length, 1, 256);
        while (finishedSlots < setup.Slots)
        {
            var slots = Math.Min(slotsPerReport, setup.Slots - finishedSlots);
            RunSlots(slots, cancellation);
            progress?.Invoke(slots);
        }

        devices.ReleaseQueues();
        return meter.Finish(accessPoint => radios[accessPoint].DevicesWaiting);
    }

    private void RunSlots(long count, CancellationToken cancellation)
    {
        for (; count > 0; count--)
        {
            cancellation.ThrowIfCancellationRequested();
            var slot = finishedSlots;
            BeginSlot(slot);
            while (finishedSlots == slot)
            {
                state.Clock.Step();
            }
        }
    }

    private void BeginSlot(long slot)
    {
        state.BeginSlot(slot);
        meter.BeginSlot();
        channel.Draw();
        Decide();
        check.Enforce(decision);
        state.Clock.At(state.Timing.SlotSeconds, slotEnds);
        foreach (var server in servers)
        {
            server.BeginSlot();
        }

        foreach (var downloader in downloaders)
        {
            downloader.BeginSlot();
        }

        if (state.Timing.DecisionDelaySeconds > 0)
        {
            state.Events?.Add(new PhaseRecord(Phase.Decide, 0, state.Timing.DecisionDelaySeconds));
            state.Clock.At(state.Timing.DecisionDelaySeconds, decisionReady);
        }
        else
        {
            StartPhases(0);
        }
    }

    private void Decide()
    {
        decision.Clear();
        try
        {
            setup.Scheduler.Model.Decide(state.View, decision);
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(setup.Scheduler.Name, state.Clock.Slot, exception);
        }
    }

    private void StartPhases(double now)
    {
        devices.TuneRadios(decision.Uploads);
        devices.StartComputing(decision.Frequencies);
        foreach (var window in decision.WptWindows)
        {
            powerTransfer.Start(window, now);
        }

        var uploads = decision.Uploads;
        for (var k = 0; k < uploads.Length; k++)
        {
            radios[uploads[k].AccessPoint].Book(uploads[k], now + check.UploadOffsets[k]);
        }
    }

    private void EndSlot(double now)
    {
        foreach (var server in servers)
        {
            server.RunUntil(now);
        }

        batteries.Settle();
        arrivals.Draw();
        devices.AcceptArrivals();
        state.View.PreviousEnergyJoules = state.Totals.AccessPointJoules;
        meter.EndSlot();
        observer?.SlotEnded(state);
        state.Events?.EndSlot();
        state.View.Index = ++finishedSlots;
    }
}
