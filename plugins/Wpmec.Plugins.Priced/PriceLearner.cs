namespace Wpmec.Plugins.Priced;

/// <summary>
/// Learns the prices that would carry each device's load while slowly bringing its backlog and its battery to where they should be.
/// </summary>
internal sealed class PriceLearner(Network network, Random random)
{
    // The step starts large and settles as a load grows older.
    private const double SettledRate = 0.0015;
    private const double FreshRate = 0.035;
    private const double SettlingSlots = 50;
    private const double SettledStepsPerSlot = 0.4;
    private const double FreshStepsPerSlot = 8;

    private const double ReserveSlots = 120;
    private const double RefillSlots = 350;
    private const double DrainSlots = 90;
    private const double MostExtraLoad = 0.3;

    // A backlog that outlasts its load still has to go.
    private const double LeftoverSlots = 500;

    private readonly int deviceCount = network.Devices.Count;
    private readonly LoadTracker tracker = new(network.Devices.Count);
    private readonly GainHistory history = new(network, random);
    private readonly double[] capacity = Column(network.Devices, device => device.BatteryCapacityJoules);
    private readonly double[] aim = Padded(network.Devices.Count);
    private readonly double[] saving = Padded(network.Devices.Count);
    private readonly double[] rates = Padded(network.Devices.Count);
    private readonly double[] pricedLoad = Padded(network.Devices.Count);
    private double stepsDue;

    public PriceAscent Prices { get; } = new(network, lowest: 7e-4, highest: 10);

    /// <summary>Each backlog, in slots' worth of its device's load.</summary>
    public double[] BacklogSlots { get; } = Padded(network.Devices.Count);

    /// <summary>The level at which each battery should be: enough to ride out bad channels, and little enough not to be wasted.</summary>
    public double[] ReserveJoules { get; } = Padded(network.Devices.Count);

    /// <summary>Learns from a slot, and returns its gains laid out for <see cref="PricedSlot.Minimise"/>.</summary>
    public double[] Learn(Slot slot, double wantedBacklogSlots)
    {
        var gains = history.Add(slot);
        if (slot.Index < 16 || slot.Index % 16 == 0)
        {
            Prices.Observe(gains);
        }

        if (slot.Index > 0)
        {
            tracker.Add(slot.ArrivedBits);
        }

        var freshness = SetAims(slot, wantedBacklogSlots);
        for (stepsDue += SettledStepsPerSlot + FreshStepsPerSlot * freshness; stepsDue >= 1; stepsDue--)
        {
            Prices.Step(stepsDue < 2 ? gains : history.Recall(), aim, saving, rates);
        }

        return gains;
    }

    /// <summary>Returns how new the loads are on average, from 1 down to 0.</summary>
    private double SetAims(Slot slot, double wantedBacklogSlots)
    {
        var freshness = Lanes.Zero;
        for (var i = 0; i < deviceCount; i += Width)
        {
            var backlog = Load(slot.BacklogBits, i);
            var load = Max(Load(tracker.BitsPerSlot, i), backlog * (1 / LeftoverSlots));
            Store(aim, i, load);
            if (Any(Above(load, Load(pricedLoad, i) * 10)))
            {
                StartAfresh(i);
            }

            var (backlogSlots, spending) = (backlog / (load + Splat(1e-100)), Load(Prices.MeanSpentJoules, i));
            var reserve = Min(spending * ReserveSlots, Load(capacity, i) * 0.5) + Splat(1e-100);
            var fresh = Only(Positive(load), Splat(SettlingSlots) / (Splat(SettlingSlots) + Load(tracker.Age, i)));
            freshness += fresh;
            Store(pricedLoad, i, Load(pricedLoad, i) + (load - Load(pricedLoad, i)) * (1 / SettlingSlots));
            Store(BacklogSlots, i, backlogSlots);
            Store(ReserveJoules, i, reserve);
            Store(
                aim,
                i,
                load
                    * (
                        Lanes.One
                        + Min(
                            Max((backlogSlots - Splat(wantedBacklogSlots)) * (1 / DrainSlots), Splat(-MostExtraLoad)),
                            Splat(MostExtraLoad)
                        )
                    )
            );
            Store(saving, i, Max((reserve - Load(slot.BatteryJoules, i)) * (1 / RefillSlots), -spending));
            Store(rates, i, Splat(SettledRate) + fresh * FreshRate);
        }

        return Sum(freshness) / deviceCount;
    }

    /// <summary>Prices for no load, or for a far smaller one, are no place to climb from.</summary>
    private void StartAfresh(int first)
    {
        for (var i = first; i < first + Width; i++)
        {
            if (aim[i] > 10 * pricedLoad[i])
            {
                Prices.Start(i, pricedLoad[i] = aim[i]);
            }
        }
    }
}
