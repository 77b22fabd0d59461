namespace Wpmec.Sim.Kernel;

/// <summary>Everything physical in a run, wired together. It holds the order in which its parts open and close a slot.</summary>
internal sealed class Plant
{
    private readonly Timing timing;
    private readonly EventClock clock;
    private readonly Journal journal;
    private readonly TimedEvent channelDrawn;

    // Only these can hold work from one slot to the next.
    private readonly Downlink[] usedDownlinks;
    private int draws;

    public Plant(RunSetup setup, EventClock clock, ChannelDraws channel, Referee referee, Journal journal)
    {
        var network = setup.Network;
        Alarm = new Alarm(clock, network.Timing);
        var tasks = new OpenTasks(clock, journal, Alarm, network.Timing.SlotSeconds);
        (timing, this.clock, this.journal, Channel) = (network.Timing, clock, journal, channel);
        (Accounts, Backlogs) = (Accounts.For(network, referee, journal), new Backlogs(network.Devices.Count));
        Ambient = setup.Ambient.Count > 0 ? new Ambient(setup, Accounts, journal) : null;
        Charging = new Charging(setup, clock, channel, Accounts, journal);
        Access = Access.For(network, channel, referee);
        Steering = setup.Steered is { } steered ? new Steering(steered, setup.Channel.Name, network, clock, journal) : null;

        // A job's route, from its end: the device, the downlink, the server, the uplink.
        var jobs = new Jobs(clock, journal, tasks);
        var receivers = new Receivers(network, Charging, Accounts, journal);
        var parts = new DeviceParts(network, clock, journal, Backlogs, tasks, jobs, Accounts, Alarm, receivers);
        Downlinks = [.. network.AccessPoints.Select((_, index) => new Downlink(parts, index, channel))];
        usedDownlinks = timing.DownloadWindowSeconds > 0 ? Downlinks : [];
        Routes = new Routes(parts, Downlinks, referee);
        Uplink = new Uplink(parts, channel, Access, Charging, Routes, isSteered: Steering is not null);
        Switches = network.Devices.Any(device => device.RestartJoules is not null) ? new PowerSwitches(Uplink, Downlinks) : null;
        Devices = new Devices(setup, Uplink);
        Arrivals = new Arrivals(setup, Uplink.Parts, Devices.WithTasks, referee);
        channelDrawn = new TimedEvent(clock, Moment.ChannelDrawn, DrawChannel);
    }

    public Alarm Alarm { get; }

    public Downlink[] Downlinks { get; }

    public Routes Routes { get; }

    public ChannelDraws Channel { get; }

    public Accounts Accounts { get; }

    public Ambient? Ambient { get; }

    public Charging Charging { get; }

    public Access Access { get; }

    /// <summary>Null unless the channel has controls or observations.</summary>
    public Steering? Steering { get; }

    public Backlogs Backlogs { get; }

    public Uplink Uplink { get; }

    /// <summary>Null unless some device can go off.</summary>
    public PowerSwitches? Switches { get; }

    public Devices Devices { get; }

    public Arrivals Arrivals { get; }

    /// <summary>The devices that have bits in each of the queues beyond the radios.</summary>
    public ILookup<int, int> DevicesWaiting() =>
        Routes.Stations.SelectMany(station => station.Jobs).ToLookup(job => job.Queue, job => job.Device);

    /// <summary>What the access points have spent by now on work that is not booked yet.</summary>
    public double UnbookedJoules(double now) =>
        Charging.UnbookedJoules(now) + Routes.UnbookedJoules(now) + (Steering?.UnbookedJoules(now) ?? 0);

    public void StartFrom(Slot opening)
    {
        opening.BatteryJoules.CopyTo(Accounts.Opening);
        Arrivals.StartFrom(opening);
        for (var i = 0; i < opening.Network.Devices.Count; i++)
        {
            (opening.IsOn(i) ? null : Switches)?.StartOff(i);
        }
    }

    /// <summary>Puts an offloaded task of a slot of the user's making where that has it.</summary>
    public void Restore(WaitingTask seen, double now)
    {
        var task = Devices.WithTasks[seen.Device]!.Restore(seen, now);
        var job = Uplink.Parts.Jobs.Create(seen.AccessPoint!.Value, seen.Device, seen.Cycles / task.Bits);
        (job.Bits, job.Server) = (task.Bits, seen.Server!.Value);
        task.Link(job);
        Routes.Restore(job, seen.Place, isComputed: seen.Cycles == 0, now);
    }

    public void BeginSlot()
    {
        Accounts.BeginSlot();
        Ambient?.BeginSlot(clock.Slot);
        Arrivals.BeginSlot();
        draws = 0;
        DrawChannel(0);
        Steering?.BeginSlot();
        Charging.Beams.Clear();
        Devices.BeginSlot();
        Routes.BeginSlot();
        foreach (var downlink in usedDownlinks)
        {
            downlink.BeginSlot();
        }
    }

    public void EndSlot(double now)
    {
        Alarm.Set(WakeCauses.None, null, now);
        Routes.EndSlot();
        Steering?.EndSlot(now);
        foreach (var downlink in usedDownlinks)
        {
            downlink.Close();
        }

        Devices.EndSlot();
        Ambient?.EndSlot();
        Switches?.EndSlot(now);
        Accounts.EndSlot();
        Switches?.Restart(now);
        Arrivals.EndSlot(now);
        Uplink.Parts.Tasks.EndSlot();
    }

    /// <summary>A decision's controls take effect.</summary>
    public void Steer(Boundary.DecidedControls controls, double now)
    {
        if (Steering?.Apply(controls, now) == true)
        {
            Channel.DrawAgain();
            GainsChanged(now);
        }
    }

    private void DrawChannel(double now)
    {
        Channel.Draw(clock.Slot, draws++, Accounts.Opening);
        if (timing.ChannelUpdates == 1)
        {
            return;
        }

        journal.Events?.Add(new PhaseRecord(Phase.Channel, now, now));
        if (draws < timing.ChannelUpdates)
        {
            clock.At(draws * timing.ChannelSeconds, channelDrawn);
        }

        GainsChanged(now);
        Alarm.Note(WakeCauses.Channel, now);
    }

    private void GainsChanged(double now)
    {
        Charging.GainsChanged(now);
        Uplink.Air!.GainsChanged(now);
        foreach (var downlink in Downlinks)
        {
            downlink.Reconsider(now);
        }
    }
}
