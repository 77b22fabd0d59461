namespace Wpmec.Plugins.Priced;

/// <summary>
/// Four devices' prices: x per bit and y per joule. Their ratio, the pace, is what a device may spend on its last bit, and sets its speed.
/// Each price is a learnt part, which carries the usual load, bent by the backlog or the battery, which answer at once to all else.
/// </summary>
internal struct DevicePrices
{
    private const double Tiny = 1e-100;

    // A CPU's energy grows with the cube of its speed, so its last bit costs three times the mean.
    private const double LastOverMean = 3;

    private readonly double deviceCount;
    private readonly Lanes capacity;
    private readonly Lanes edgePrice;
    private readonly Lanes topCpuPace;
    private readonly Lanes bitsPerWindow;
    private readonly Lanes longestSlots;

    // Learnt. A device's level is 0 until it has had work.
    private Lanes level;
    private Lanes pace;
    private Lanes bitsPerBusySlot;
    private Lanes meanSpent;
    private Lanes peak;
    private Lanes reserve;
    private Lanes cover;
    private Lanes age;
    private Lanes busySlots;

    // This slot's.
    private Lanes isBusy;
    private Lanes paceRise;
    private Lanes calmPerJoule;

    public DevicePrices(Network network, Device[] four)
    {
        Lanes Read(Func<Device, double> property) => Load(Column(four, property), 0);
        deviceCount = network.Devices.Count;
        capacity = Read(device => device.BatteryCapacityJoules);
        edgePrice = Read(device => device.CyclesPerBit) * network.AccessPoints.Min(accessPoint => accessPoint.JoulesPerCycle);
        topCpuPace = Read(device =>
            LastOverMean * device.CpuEnergyCoefficient * device.CyclesPerBit * device.MaxCpuHertz * device.MaxCpuHertz
        );
        longestSlots = Read(device =>
            Math.Min(
                device.IsSaturated ? double.PositiveInfinity : device.DeadlineSeconds / network.Timing.SlotSeconds,
                Tuning.Range * Tuning.Memory
            )
        );
        bitsPerWindow = Splat(network.BandwidthHertz * network.Timing.RadioSeconds);
    }

    public Lanes PerBit { get; private set; }

    public Lanes PerJoule { get; private set; }

    /// <summary>The factor by which y is raised only to draw WPT. That must not make tasks seem too costly, so it raises their drops too.</summary>
    public readonly Lanes Alarm => Max(PerJoule / calmPerJoule, Lanes.One);

    /// <summary>A joule's price, but for any rent that it earns because WPT is running at its limit.</summary>
    public Lanes JouleWorth { get; private set; }

    /// <summary>The lanes whose queue never empties, which a scheduler sees as 10¹⁵ bits.</summary>
    public static Lanes IsSaturated(Lanes backlog) => Above(backlog, Splat(1e14));

    /// <param name="backlog">Q.</param>
    /// <param name="battery">B.</param>
    /// <param name="solo">See <see cref="PriceScale.SoloJoulePrices"/>.</param>
    /// <param name="waitedSlots">The age of the oldest task, where there are tasks.</param>
    /// <param name="neededJoules">What the tasks' deadlines need, where there are any.</param>
    /// <param name="waiting">The price of waiting.</param>
    public void Set(Lanes backlog, Lanes battery, Lanes solo, Lanes waitedSlots, Lanes neededJoules, WaitingPrice waiting)
    {
        // A device starts by paying its share of WPT. Where none reaches it, its joule counts like one of an access point.
        var (isReached, isSaturated) = (Above(Splat(PriceScale.OutOfReach), solo), IsSaturated(backlog));
        var fair = Where(isReached, solo / deviceCount, Lanes.One);
        isBusy = Positive(backlog);
        var isNew = isBusy & AtMost(level, Lanes.Zero);
        level = Where(isNew, fair, level);
        bitsPerBusySlot = Where(isNew, Where(isSaturated, bitsPerWindow, backlog), bitsPerBusySlot);
        backlog = Where(isSaturated, bitsPerBusySlot * (1 / Tuning.Negligible), backlog);

        var bend = BatteryBend(backlog, battery, neededJoules);
        var room = Min((Lanes.One - battery / capacity) * 2 + Splat(Tuning.Negligible), Lanes.One);
        var highest = Where(isSaturated, solo, solo * Tuning.Range);
        var y = Min(Max(level * bend * room, fair * (1 / Tuning.Range)), highest);
        calmPerJoule = y;

        // A deadline cannot wait until the level has been learnt. So as the cover goes, the price passes the one that draws WPT by itself.
        if (Any(Positive(cover)))
        {
            var gone = Max(Lanes.One - battery / (cover + Splat(Tiny)), Lanes.Zero);
            y = Max(y, Only(isReached & Positive(cover), solo * gone * gone * gone * Tuning.Cover));
        }

        var usual = pace / bend;

        // A bit costs w for each slot until its queue empties. That is the time to drain it, or more where arrivals keep filling it.
        var slots = Min(backlog / (bitsPerBusySlot + Splat(Tiny)), longestSlots);
        var wait = waiting.For(Max(slots, waitedSlots));
        var drain = wait * slots / y;
        var urge = Where(isSaturated, Splat(1 / Tiny), drain + Sqrt(drain * usual)) + Splat(Tiny);

        // Haste that the battery cannot pay for would burn it in bursts and finish less. It raises y instead, which draws WPT.
        var haste = Min(urge, (battery + capacity * 1e-9) * LastOverMean / (backlog + Splat(Tiny)));
        y = Min(y * (usual + urge) / (usual + haste + Splat(Tiny)), highest);

        // More WPT is of no use to a battery that is nearly full, so there the unpaid haste slowly raises the pace.
        var unpaid = (Lanes.One - haste / urge) * (Lanes.One - room) * pace * Tuning.Negligible;
        paceRise = Where(isSaturated, Lanes.Zero, wait * haste / urge / y + unpaid);

        // Between the CPU's top speed and the edge's energy, a higher price would change nothing, so that stretch is skipped.
        var skipped = Only(AtMost(topCpuPace, pace), Max(edgePrice - y * topCpuPace, Lanes.Zero));
        PerJoule = Only(Positive(level), y);
        PerBit = Only(Positive(level), skipped + y * (usual + haste));
        JouleWorth = Where(isReached, Min(y, fair), y);
    }

    /// <summary>Learns from the decision that these prices led to.</summary>
    /// <param name="bits">What each device finishes or loses.</param>
    /// <param name="spent">What it spends.</param>
    /// <param name="slack">See <see cref="PricedSlot.Slack"/>.</param>
    public void Learn(Lanes bits, Lanes spent, Lanes slack)
    {
        var isOn = Positive(level);
        age += Only(isOn, Lanes.One);
        busySlots += Only(isBusy, Lanes.One);
        var weight = Lanes.One / Tuning.MemoryAt(age);
        bitsPerBusySlot += Only(isBusy, (bits - bitsPerBusySlot) / Tuning.MemoryAt(busySlots));
        meanSpent += (spent - meanSpent) * weight;

        // The best x rises by w in each slot that a bit waits, and falls to the last bit's cost when bits or energy run out.
        var fall = Where(isBusy, slack, PerBit) / PerJoule;
        pace = Only(isOn, pace + Max(paceRise - fall, -pace) * Tuning.Step);

        // The best y is the mean of the y's to come, so the level follows the bent price.
        var error = PerJoule / level - Lanes.One;
        var turnover = Min(Max(meanSpent / (reserve + Splat(Tiny)), weight * Tuning.ShareRemembered), Lanes.One);
        level = Only(isOn, level * PriceScale.Factor(Min(error * (1 / Tuning.Damping), Lanes.One) * turnover));
    }

    /// <summary>The factor on y: above 1 where the battery is below its reserve, which covers its falls, its deadlines and the backlog at hand.</summary>
    private Lanes BatteryBend(Lanes backlog, Lanes battery, Lanes neededJoules)
    {
        var forgetting = Lanes.One / (Tuning.MemoryAt(age) * Tuning.FallMemories);
        peak = Max(battery, peak + (battery - peak) * forgetting);
        cover = Min(Max(cover * (Lanes.One - forgetting), neededJoules * Tuning.Cover), capacity * 0.25);
        var needed = Max(Max(peak - battery, cover * 2), pace * backlog * (1 / LastOverMean));
        reserve = Min(Max(reserve * (Lanes.One - forgetting), needed), capacity * 0.5);
        var fill = Min(battery / (reserve + Splat(Tiny)), Splat(Tuning.Range));
        return Exp((Lanes.One - fill) / Sqrt(fill + Splat(Tuning.Negligible)) * Tuning.Stiffness);
    }
}
