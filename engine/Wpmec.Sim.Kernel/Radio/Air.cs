namespace Wpmec.Sim.Kernel;

/// <summary>
/// Who is sending, and what each hears of the others. All the changes of one instant lead to one event, which sets the rates anew;
/// its cost grows with the senders, and not with the network.
/// </summary>
internal sealed class Air
{
    private readonly RunState state;
    private readonly TimedEvent ratesChange;
    private readonly Band[] bands;
    private readonly List<Band> busy = [];
    private readonly List<Transmission> affected = [];
    private bool isPending;
    private bool isAllStale;

    private Air(RunState state)
    {
        this.state = state;
        ratesChange = new TimedEvent(state.Clock, Moment.RatesChange, Retune);
        bands = [.. Enumerable.Range(0, state.Network.AccessPoints.Count).Select(accessPoint => new Band(accessPoint))];
    }

    /// <summary>Null where no rate can change within a window.</summary>
    public static Air? IfNeeded(RunState state) =>
        state.Network is { Access: MultipleAccess.Noma } or { SharesBand: true } or { Timing.ChannelUpdates: > 1 } ? new Air(state) : null;

    /// <summary>Senders join in the decision's order, which is that of decoding.</summary>
    public void Join(Transmission sender, double now)
    {
        var band = bands[sender.Window.AccessPoint];
        band.Senders.Add(sender);
        if (band.Senders.Count == 1)
        {
            busy.Add(band);
        }

        Change(band, now);
    }

    public void Leave(Transmission sender, double now)
    {
        var band = bands[sender.Window.AccessPoint];
        band.Senders.Remove(sender);
        if (band.Senders.Count == 0)
        {
            busy.Remove(band);
        }

        Change(band, now);
    }

    public void GainsChanged(double now) => Change(band: null, now);

    private void Change(Band? band, double now)
    {
        band?.IsStale = true;
        isAllStale |= band is null || state.Network.SharesBand;
        if (!isPending && busy.Count > 0)
        {
            isPending = true;
            state.Clock.At(now, ratesChange);
        }
    }

    private void Retune(double now)
    {
        // Catching up can leave a sender without bits, and so take it off the air.
        foreach (var band in busy)
        {
            if (isAllStale || band.IsStale)
            {
                affected.AddRange(band.Senders);
            }
        }

        foreach (var sender in affected)
        {
            sender.Advance(now);
        }

        foreach (var band in busy)
        {
            if (isAllStale || band.IsStale)
            {
                Tune(band);
            }
        }

        affected.Clear();
        (isPending, isAllStale) = (false, false);
    }

    private void Tune(Band band)
    {
        var (outside, inside) = (state.Network.SharesBand ? FromOtherBands(band) : 0, 0.0);
        for (var k = band.Senders.Count - 1; k >= 0; k--)
        {
            var sender = band.Senders[k];
            sender.Tune(sender.Window.Share * outside + inside);
            inside += state.Network.Access == MultipleAccess.Noma ? ReceivedWatts(sender, band) : 0;
        }

        band.IsStale = false;
    }

    private double FromOtherBands(Band band)
    {
        var watts = 0.0;
        foreach (var other in busy)
        {
            for (var k = 0; other != band && k < other.Senders.Count; k++)
            {
                watts += ReceivedWatts(other.Senders[k], band);
            }
        }

        return watts;
    }

    private double ReceivedWatts(Transmission sender, Band at) => sender.Window.Watts * state.Uplink(sender.Window.Device, at.AccessPoint);

    private sealed class Band(int accessPoint)
    {
        public int AccessPoint => accessPoint;

        public List<Transmission> Senders { get; } = [];

        public bool IsStale { get; set; }
    }
}
