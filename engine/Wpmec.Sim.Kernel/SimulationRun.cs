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
    private readonly AmbientProcess? ambient;
    private readonly SaturatedQueues? saturated;
    private readonly TaskDevices? tasks;
    private readonly Uplink uplink;
    private readonly Uploads uploads;
    private readonly EdgeServer[] servers;
    private readonly Downloader[] downloaders;
    private readonly Meter meter;
    private readonly TimedEvent slotStarts;
    private readonly TimedEvent channelDrawn;
    private readonly TimedEvent decisionReady;
    private readonly TimedEvent slotEnds;
    private long finishedSlots;
    private bool pausesForDecisions;
    private bool isPaused;
    private int drawsInSlot;

    public SimulationRun(RunSetup setup, ISlotObserver? observer = null, EventLog? events = null)
    {
        this.setup = setup;
        this.observer = observer;
        var network = setup.Network;
        var accessPoints = Enumerable.Range(0, network.AccessPoints.Count).ToArray();

        // A device has at most three events pending (its window, a task's part, a deadline), and an access point two.
        state = new RunState(
            setup,
            new EventClock(network.Timing.SlotSeconds, 3 * network.Devices.Count + 2 * accessPoints.Length + 8),
            events
        );
        decision = state.Decision;
        check = new DecisionCheck(state);
        channel = new ChannelProcess(state);
        ambient = setup.Ambient.Count > 0 ? new AmbientProcess(state) : null;
        saturated = setup.Arrivals.Any(source => source.Arrivals.Model.IsSaturated) ? new SaturatedQueues(state) : null;
        batteries = new Batteries(state);
        devices = new Devices(state);
        powerTransfer = new PowerTransfer(state, batteries);
        var allDownloaders = Array.ConvertAll(accessPoints, index => new Downloader(state, index));
        var allServers = Array.ConvertAll(accessPoints, index => new EdgeServer(state, index, allDownloaders[index]));
        uplink = new Uplink(state, batteries, allServers, Air.IfNeeded(state));
        tasks = setup.HasAnyTasks ? new TaskDevices(uplink, state.Tasks = new TaskLedger(state)) : null;
        uploads = new Uploads(uplink, devices, tasks);
        arrivals = new ArrivalProcess(state, tasks);

        // Only these can hold work from one slot to the next.
        servers = Array.FindAll(allServers, server => !server.IsUnlimited);
        downloaders = network.Timing.DownloadWindowSeconds > 0 ? allDownloaders : [];
        meter = new Meter(state);
        slotStarts = new TimedEvent(state.Clock, Moment.SlotStarts, BeginSlot);
        channelDrawn = new TimedEvent(state.Clock, Moment.ChannelDrawn, DrawChannel);
        decisionReady = new TimedEvent(state.Clock, Moment.DecisionReady, StartPhases);
        slotEnds = new TimedEvent(state.Clock, Moment.SlotEnds, EndSlot);
        state.Clock.At(0, slotStarts);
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
        return meter.Finish(accessPoint => uplink.Servers[accessPoint].DevicesWaiting) with { Warnings = setup.RunWarnings() };
    }

    /// <summary>
    /// Runs on until the scheduler is next due, so that one thread can step many runs. It returns false after the last slot,
    /// and <see cref="Run"/> then gives the metrics.
    /// </summary>
    public bool RunUntilDecision()
    {
        pausesForDecisions = true;
        if (isPaused)
        {
            isPaused = false;
            PlanSlot();
        }

        while (!isPaused && finishedSlots < setup.Slots)
        {
            state.Clock.Step();
        }

        return isPaused;
    }

    private void RunSlots(long count, CancellationToken cancellation)
    {
        for (; count > 0; count--)
        {
            cancellation.ThrowIfCancellationRequested();
            var slot = finishedSlots;
            while (finishedSlots == slot)
            {
                state.Clock.Step();
            }
        }
    }

    private void BeginSlot(double now)
    {
        state.BeginSlot(finishedSlots);
        meter.BeginSlot();
        ambient?.Draw();
        saturated?.Fill();
        drawsInSlot = 0;
        state.Clock.At(0, channelDrawn);
    }

    private void DrawChannel(double now)
    {
        powerTransfer.CatchUp(now);
        channel.Draw(drawsInSlot++);
        if (state.Timing.ChannelUpdates > 1)
        {
            state.Events?.Add(new PhaseRecord(Phase.Channel, now, now));
        }

        if (drawsInSlot < state.Timing.ChannelUpdates)
        {
            state.Clock.At(drawsInSlot * state.Timing.ChannelSeconds, channelDrawn);
        }

        if (drawsInSlot == 1)
        {
            isPaused = pausesForDecisions;
            if (!isPaused)
            {
                PlanSlot();
            }

            return;
        }

        uplink.Air!.GainsChanged(now);
        foreach (var downloader in downloaders)
        {
            downloader.GainsChanged(now);
        }
    }

    private void PlanSlot()
    {
        Decide();
        check.Enforce(decision);
        state.Clock.At(state.Timing.SlotSeconds, slotEnds);
        tasks?.BeginSlot();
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
        devices.StartComputing(tasks?.Start(decision, now) ?? decision.Frequencies);
        powerTransfer.Start(decision.WptWindows);
        uploads.Book(decision.Uploads, check.UploadOffsets, now);
    }

    private void EndSlot(double now)
    {
        foreach (var server in servers)
        {
            server.RunUntil(now);
        }

        tasks?.EndSlot(now);
        batteries.Settle();
        saturated?.Drain();
        arrivals.Draw();
        devices.AcceptArrivals();
        saturated?.CountTaken();
        state.View.PreviousEnergyJoules = state.Totals.AccessPointJoules;
        meter.EndSlot();
        observer?.SlotEnded(state);
        state.Events?.EndSlot();
        state.View.Index = ++finishedSlots;
        state.Clock.At(now, slotStarts);
    }
}
