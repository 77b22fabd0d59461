namespace Wpmec.Sim.Kernel;

/// <summary>
/// Who is sending, and what each hears of the others. All the changes of one instant lead to one event, which sets the rates anew;
/// its cost grows with the senders, and not with the network.
/// </summary>
internal sealed class Air
{
    private readonly Network network;
    private readonly EventClock clock;
    private readonly ChannelDraws channel;
    private readonly Access access;
    private readonly Charging charging;
    private readonly TimedEvent ratesChange;
    private readonly Band[] bands;
    private readonly List<Band> busy = [];
    private readonly List<ISender> affected = [];
    private readonly Combiner? combiner;
    private readonly List<Heard> heard = [];
    private bool isPending;
    private bool isAllStale;

    public Air(Network network, EventClock clock, ChannelDraws channel, Access access, Charging charging)
    {
        (this.network, this.clock, this.channel, this.access, this.charging) = (network, clock, channel, access, charging);
        combiner = channel.Vectors is { } vectors ? new Combiner(network, vectors.Uplink) : null;
        ratesChange = new TimedEvent(clock, Moment.RatesChange, Retune);
        bands = [.. Enumerable.Range(0, network.AccessPoints.Count).Select(accessPoint => new Band(accessPoint))];
    }

    /// <summary>Senders are kept in the decision's order, which is that of decoding.</summary>
    public void Join(ISender sender, double now)
    {
        var band = bands[sender.Window.AccessPoint];
        var place = band.Senders.Count;
        while (place > 0 && band.Senders[place - 1].Window.Rank > sender.Window.Rank)
        {
            place--;
        }

        band.Senders.Insert(place, sender);
        if (band.Senders.Count == 1)
        {
            busy.Add(band);
        }

        Change(band, now);
    }

    public void Leave(ISender sender, double now)
    {
        var band = bands[sender.Window.AccessPoint];
        band.Senders.Remove(sender);
        if (band.Senders.Count == 0)
        {
            busy.Remove(band);
        }

        Change(band, now);
    }

    /// <summary>A new decision may have put the uploads that go on in another order.</summary>
    public void Reorder(double now)
    {
        foreach (var band in busy)
        {
            for (var k = 1; k < band.Senders.Count; k++)
            {
                if (band.Senders[k - 1].Window.Rank > band.Senders[k].Window.Rank)
                {
                    band.Senders.Sort(static (a, b) => a.Window.Rank - b.Window.Rank);
                    Change(band, now);
                }
            }
        }
    }

    public void GainsChanged(double now) => Change(band: null, now);

    private void Change(Band? band, double now)
    {
        band?.IsStale = true;
        isAllStale |= band is null || network.SharesBand;
        if (!isPending && busy.Count > 0)
        {
            isPending = true;
            clock.At(now, ratesChange);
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
                var leak = network.AccessPointArray[band.AccessPoint].SelfInterference;
                var ownWatts = leak > 0 ? leak * charging.WattsOf(band.AccessPoint) : 0;
                if (combiner is null)
                {
                    access.Tune(band.Senders, (network.SharesBand ? FromOtherBands(band) : 0) + ownWatts);
                }
                else
                {
                    Combine(band, combiner, ownWatts);
                }

                band.IsStale = false;
            }
        }

        affected.Clear();
        (isPending, isAllStale) = (false, false);
    }

    /// <summary>With several antennas, each upload has its own combiner, and so hears the others in its own way.</summary>
    private void Combine(Band band, Combiner weights, double ownWatts)
    {
        heard.Clear();
        foreach (var other in network.SharesBand ? busy.Where(other => other != band) : [])
        {
            heard.AddRange(other.Senders.Select(sender => new Heard(sender.Window.Device, sender.Watts, IsInside: false)));
        }

        var own = heard.Count;
        heard.AddRange(
            access.Interferes ? band.Senders.Select(sender => new Heard(sender.Window.Device, sender.Watts, IsInside: true)) : []
        );
        foreach (var sender in band.Senders)
        {
            if (access.Interferes)
            {
                heard.RemoveAt(own);
            }

            var (gainShare, interferenceWatts) = weights.Combine(sender.Window, heard, ownWatts);
            var isCancelled = sender.Tune(interferenceWatts, gainShare) && access.Cancels;
            if (access.Interferes && !isCancelled)
            {
                heard.Insert(own++, new Heard(sender.Window.Device, sender.Watts, IsInside: true));
            }
        }
    }

    private double FromOtherBands(Band band)
    {
        var watts = 0.0;
        foreach (var other in busy)
        {
            for (var k = 0; other != band && k < other.Senders.Count; k++)
            {
                var sender = other.Senders[k];
                watts += sender.Watts * channel.Uplink(sender.Window.Device, band.AccessPoint);
            }
        }

        return watts;
    }

    private sealed class Band(int accessPoint)
    {
        public int AccessPoint => accessPoint;

        public List<ISender> Senders { get; } = [];

        public bool IsStale { get; set; }
    }
}
