namespace Wpmec.Sim.Kernel;

/// <summary>Everything physical in a run, wired together. It holds the order in which its parts open and close a slot.</summary>
internal sealed class Plant
{
    private readonly Timing timing;
    private readonly EventClock clock;
    private readonly Journal journal;
    private readonly TimedEvent channelDrawn;

    // Only these can hold work from one slot to the next.
    private readonly Server[] finiteServers;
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

        // A job's route, from its end: the device, the downlink, the server, the uplink.
        var jobs = new Jobs(clock, journal, tasks);
        var receivers = new Receivers(network, Charging, Accounts, journal);
        var parts = new DeviceParts(network, clock, journal, Backlogs, tasks, jobs, Accounts, Alarm, receivers);
        Downlinks = [.. network.AccessPoints.Select((_, index) => new Downlink(parts, index, channel))];
        usedDownlinks = timing.DownloadWindowSeconds > 0 ? Downlinks : [];
        Server[] servers = [.. Downlinks.Select((downlink, index) => new Server(network, index, clock, journal, downlink))];
        finiteServers = Array.FindAll(servers, server => !server.IsUnlimited);
        Uplink = new Uplink(parts, channel, Access, Charging, servers);
        Switches = network.Devices.Any(device => device.RestartJoules is not null) ? new PowerSwitches(Uplink, Downlinks) : null;
        Devices = new Devices(setup, Uplink);
        Arrivals = new Arrivals(setup, Uplink.Parts, Devices.WithTasks, referee);
        channelDrawn = new TimedEvent(clock, Moment.ChannelDrawn, DrawChannel);
    }

    public Alarm Alarm { get; }

    public Downlink[] Downlinks { get; }

    public ChannelDraws Channel { get; }

    public Accounts Accounts { get; }

    public Ambient? Ambient { get; }

    public Charging Charging { get; }

    public Access Access { get; }

    public Backlogs Backlogs { get; }

    public Uplink Uplink { get; }

    /// <summary>Null unless some device can go off.</summary>
    public PowerSwitches? Switches { get; }

    public Devices Devices { get; }

    public Arrivals Arrivals { get; }

    public bool HasFiniteServers => finiteServers.Length > 0;

    /// <summary>The devices that an access point owes a result.</summary>
    public IEnumerable<int> DevicesWaitingAt(int accessPoint) =>
        Uplink.Servers[accessPoint].Jobs.Concat(Downlinks[accessPoint].Jobs).Select(job => job.Device);

    /// <summary>What the access points have spent by now on work that is not booked yet.</summary>
    public double UnbookedJoules(double now)
    {
        var joules = Charging.UnbookedJoules(now);
        for (var j = 0; j < Downlinks.Length; j++)
        {
            joules += Uplink.Servers[j].UnbookedJoules(now) + Downlinks[j].UnbookedJoules(now);
        }

        return joules;
    }

    public void StartFrom(Slot opening)
    {
        opening.BatteryJoules.CopyTo(Accounts.Opening);
        Arrivals.StartFrom(opening);
        for (var i = 0; i < opening.Network.Devices.Count; i++)
        {
            (opening.IsOn(i) ? null : Switches)?.StartOff(i);
        }
    }

    public void BeginSlot()
    {
        Accounts.BeginSlot();
        Ambient?.BeginSlot(clock.Slot);
        Arrivals.BeginSlot();
        draws = 0;
        DrawChannel(0);
        Devices.BeginSlot();
        foreach (var server in finiteServers)
        {
            server.BeginSlot();
        }

        foreach (var downlink in usedDownlinks)
        {
            downlink.BeginSlot();
        }
    }

    public void EndSlot(double now)
    {
        Alarm.Set(WakeCauses.None, null, now);
        foreach (var server in finiteServers)
        {
            server.EndSlot();
        }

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
    }

    private void DrawChannel(double now)
    {
        Channel.Draw(clock.Slot, draws++);
        if (timing.ChannelUpdates == 1)
        {
            return;
        }

        journal.Events?.Add(new PhaseRecord(Phase.Channel, now, now));
        if (draws < timing.ChannelUpdates)
        {
            clock.At(draws * timing.ChannelSeconds, channelDrawn);
        }

        Charging.GainsChanged(now);
        Uplink.Air!.GainsChanged(now);
        foreach (var downlink in Downlinks)
        {
            downlink.Reconsider(now);
        }

        Alarm.Note(WakeCauses.Channel, now);
    }
}
