namespace Wpmec.Sim.Kernel;

/// <summary>Wireless power: some access points broadcast, all from the same instant, and every device harvests their sum.</summary>
internal sealed class Charging
{
    private readonly RunSetup setup;
    private readonly EventClock clock;
    private readonly ChannelDraws channel;
    private readonly Accounts accounts;
    private readonly Journal journal;
    private readonly Flow harvest;
    private readonly TimedEvent ends;

    // Longest first, so that the next to end is the last.
    private readonly List<WptWindow> sending = [];

    // Times count from the start, as a stage's do.
    private double start;
    private double since;

    public Charging(RunSetup setup, EventClock clock, ChannelDraws channel, Accounts accounts, Journal journal)
    {
        (this.setup, this.clock, this.channel, this.accounts, this.journal) = (setup, clock, channel, accounts, journal);
        harvest = accounts.Sources.Add(isInStep: true);
        ends = new TimedEvent(clock, Moment.WptEnds, End);
    }

    public void Start(ReadOnlySpan<WptWindow> windows, double now)
    {
        if (windows is [var first, ..])
        {
            foreach (var window in windows)
            {
                sending.Add(window);
            }

            sending.Sort(static (a, b) => b.Seconds.CompareTo(a.Seconds) is not 0 and var order ? order : b.AccessPoint - a.AccessPoint);
            (start, since) = (now, 0);
            journal.ChargingBegan(first.AccessPoint, windows.Length);
            Harvest();
        }
    }

    public void GainsChanged(double now)
    {
        if (sending.Count > 0)
        {
            StopAt(Math.Clamp(now - start, since, sending[^1].Seconds), now);
            clock.Cancel(ends);
            Harvest();
        }
    }

    private void End(double now)
    {
        StopAt(sending[^1].Seconds, now);
        for (; sending is [.., var window] && window.Seconds == since; sending.RemoveAt(sending.Count - 1))
        {
            journal.Charged(window.AccessPoint, start, now, window.Watts * window.Seconds);
        }

        if (sending.Count > 0)
        {
            Harvest();
        }
    }

    private void StopAt(double elapsed, double now)
    {
        accounts.StopAll(harvest, elapsed - since, now);
        since = elapsed;
    }

    /// <summary>Sets every device's power until the next window ends.</summary>
    private void Harvest()
    {
        var (received, network, seconds) = (harvest.Watts, setup.Network, sending[^1].Seconds);
        for (var k = 0; k < sending.Count; k++)
        {
            var downlink = channel.Downlink(sending[k].AccessPoint);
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

        harvest.RunAll(start + since, seconds - since);
        clock.At(Math.Min(start + seconds, network.Timing.RadioEndSeconds), ends);
    }

    private double AskHarvester(int device, double received)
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
}
