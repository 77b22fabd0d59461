namespace Wpmec.Sim.Kernel;

/// <summary>Wireless power: some access points broadcast, and every device harvests their sum.</summary>
internal sealed class Charging
{
    private readonly RunSetup setup;
    private readonly EventClock clock;
    private readonly ChannelDraws channel;
    private readonly Accounts accounts;
    private readonly Journal journal;
    private readonly Flow harvest;
    private readonly TimedEvent ends;
    private readonly double[]?[] beamGains;

    // The next to end is the last. Times count from when the first opened, as a stage's do.
    private readonly List<Source> sending = [];
    private double origin;
    private double since;
    private bool isHarvesting;
    private bool hasChanged;

    // The devices whose harvest is worked out one by one, elsewhere.
    private readonly List<int> detached = [];

    public Charging(RunSetup setup, EventClock clock, ChannelDraws channel, Accounts accounts, Journal journal)
    {
        (this.setup, this.clock, this.channel, this.accounts, this.journal) = (setup, clock, channel, accounts, journal);
        harvest = accounts.Sources.Add(isInStep: true);
        beamGains = new double[]?[setup.Network.AccessPoints.Count];
        ends = new TimedEvent(clock, Moment.WptEnds, End);
    }

    /// <summary>The power that reaches the devices has changed.</summary>
    public event Action<double>? Changed;

    public BeamStore Beams { get; } = new();

    public double WattsOf(int accessPoint)
    {
        var watts = 0.0;
        foreach (var source in sending)
        {
            watts += source.AccessPoint == accessPoint ? source.Watts : 0;
        }

        return watts;
    }

    /// <summary>The power that reaches a device, before its harvester.</summary>
    public double IncidentWatts(int device)
    {
        var watts = 0.0;
        foreach (var source in sending)
        {
            watts += GainsOf(source)[device] * source.Watts;
        }

        return watts;
    }

    /// <summary>Leaves a device's harvest to the caller from now on.</summary>
    public void Detach(int device, double now)
    {
        Pause(now);
        detached.Add(device);
        Resume(now);
    }

    public double UnbookedJoules(double now)
    {
        var joules = 0.0;
        foreach (var source in sending)
        {
            joules += source.JoulesBy(now);
        }

        return joules;
    }

    /// <summary>Once all the changes of an instant are made, <see cref="Resume"/> must follow.</summary>
    public void Open(in Window window)
    {
        // The window before may overlap this one within the tolerance.
        Cut(window.AccessPoint, window.Start);
        (origin, since) = sending.Count == 0 ? (window.Start, 0) : (origin, since);
        var (until, place) = (window.Start - origin + window.Seconds, sending.Count);
        while (place > 0 && sending[place - 1].Until < until)
        {
            place--;
        }

        sending.Insert(place, new Source(window.AccessPoint, window.Level, window.Start, window.Seconds, until, window.End, window.Beams));
        Aim(sending[place]);
        journal.ChargingBegan(window.AccessPoint, sending.Count);
    }

    /// <summary>Ends an access point's window now, if it has one. <see cref="Resume"/> must follow.</summary>
    public void Cut(int accessPoint, double now)
    {
        Pause(now);
        hasChanged = true;
        for (var k = sending.Count - 1; k >= 0; k--)
        {
            if (sending[k] is var source && source.AccessPoint == accessPoint)
            {
                journal.Charged(accessPoint, source.Start, now, source.JoulesBy(now));
                sending.RemoveAt(k);
            }
        }
    }

    public void Resume(double now)
    {
        if (!isHarvesting && sending.Count > 0)
        {
            Harvest();
        }

        if (hasChanged)
        {
            hasChanged = false;
            Changed?.Invoke(now);
        }
    }

    public void GainsChanged(double now)
    {
        Pause(now);
        foreach (var source in sending)
        {
            Aim(source);
        }

        Resume(now);
    }

    private ReadOnlySpan<double> GainsOf(in Source source) =>
        source.Beams.Length == 0 ? channel.Downlink(source.AccessPoint) : beamGains[source.AccessPoint];

    /// <summary>Works out what a window's beams deliver over the present channel.</summary>
    private void Aim(in Source source)
    {
        if (source.Beams.Length > 0)
        {
            var vectors = new Amplitudes(channel.Vectors!.Downlink, setup.Network, source.AccessPoint);
            Sim.Beams.Gains(vectors, Beams[source.Beams], beamGains[source.AccessPoint] ??= new double[vectors.Devices]);
        }
    }

    private void End(double now)
    {
        StopAt(Math.Max(since, sending[^1].Until), now);
        for (; sending is [.., var source] && source.Until <= since; sending.RemoveAt(sending.Count - 1))
        {
            journal.Charged(source.AccessPoint, source.Start, now, source.Watts * source.Seconds);
        }

        Resume(now);
    }

    private void Pause(double now)
    {
        if (isHarvesting)
        {
            clock.Cancel(ends);
            StopAt(Math.Max(since, Math.Min(now - origin, sending[^1].Until)), now);
        }
    }

    private void StopAt(double elapsed, double now)
    {
        accounts.StopAll(harvest, elapsed - since, now);
        (since, isHarvesting, hasChanged) = (elapsed, false, true);
    }

    /// <summary>Sets every device's power until the next window ends.</summary>
    private void Harvest()
    {
        var (received, network) = (harvest.Watts, setup.Network);
        for (var k = 0; k < sending.Count; k++)
        {
            var downlink = GainsOf(sending[k]);
            var watts = sending[k].Watts;
            for (var i = 0; i < received.Length; i += Width)
            {
                Store(received, i, Load(received, i) + Load(downlink, i) * watts);
            }
        }

        var efficiencies = network.LinearEfficiencies;
        for (var i = 0; efficiencies is not null && i < received.Length; i += Width)
        {
            Store(received, i, Load(efficiencies, i) * Load(received, i));
        }

        for (var i = 0; efficiencies is null && i < network.DeviceArray.Length; i++)
        {
            received[i] = AskHarvester(i, received[i]);
        }

        foreach (var device in detached)
        {
            received[device] = 0;
        }

        isHarvesting = true;
        harvest.RunAll(origin + since, Math.Max(0, sending[^1].Until - since));
        clock.At(sending[^1].End, ends);
    }

    public double AskHarvester(int device, double received)
    {
        double watts;
        try
        {
            watts = setup.Network.DeviceArray[device].Harvester.HarvestedWatts(received);
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw($"{setup.HarvesterName(device)} of device {device}", clock.Slot, exception);
        }

        return watts >= 0 && watts <= received * (1 + Referee.Tolerance)
            ? watts
            : throw RunFailedException.Broke(
                setup.HarvesterName(device),
                clock.Slot,
                $"device {device} harvests {watts} W from {received} W; the output must be from 0 to the input"
            );
    }

    private readonly record struct Source(
        int AccessPoint,
        double Watts,
        double Start,
        double Seconds,
        double Until,
        double End,
        BeamPlace Beams
    )
    {
        public double JoulesBy(double now) => Watts * Math.Clamp(now - Start, 0, Seconds);
    }
}
