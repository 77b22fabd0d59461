using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Pricing;

/// <summary>What four devices do in a slot.</summary>
internal struct DeviceWork
{
    public Lanes Hertz;
    public Lanes Watts;
    public Lanes UploadSeconds;
    public Lanes LocalBits;
    public Lanes UploadedBits;
    public Lanes Joules;
}

/// <summary>What an upload meets at an access point.</summary>
internal readonly record struct Receiver(double NoiseWatts, double CyclePrice);

/// <summary>
/// Four devices' best frequency and power at their prices. The problem is convex, with two limits: the backlog and the battery.
/// So its optimum is the first of these that keeps both: neither limit binding, the backlog, the battery, both.
/// </summary>
internal struct PricedDevices
{
    private const double Precision = 1e-5;
    private const int MostSteps = 60;

    private Lanes cpuCoefficient;
    private Lanes cyclesPerBit;
    private Lanes netBandwidth;
    private Lanes maxHertz;
    private Lanes maxWatts;
    private Lanes circuitWatts;
    private bool hasCircuit;
    private double computeSeconds;
    private double radioSeconds;

    private Lanes bitPrice;
    private Lanes joulePrice;
    private Lanes backlog;
    private Lanes battery;

    // What the battery has left after the circuit's power for a whole window.
    private Lanes spendable;

    // At a marginal price p per bit, f = √(p · squaredHertzPerPrice) and P + σ²/h = (p − ηφ) · wattsPerPrice.
    private Lanes squaredHertzPerPrice;
    private Lanes wattsPerPrice;

    // The marginal price with the CPU alone. An upload gains only where its first bit costs less.
    private Lanes priceAlone;

    /// <summary>The best without an upload.</summary>
    public DeviceWork Alone;

    public Lanes LocalCost;

    /// <summary>By how much the price of a bit exceeds what the last one costs without an upload, where backlog or battery ran out.</summary>
    public readonly Lanes SlackAlone => Only(Above(HertzAt(bitPrice), Alone.Hertz), bitPrice - PriceAt(Alone.Hertz));

    public static PricedDevices[] Of(Network network, bool withCircuitPower)
    {
        var devices = network.Devices;
        var groups = new PricedDevices[(devices.Count + Width - 1) / Width];
        for (var k = 0; k < groups.Length; k++)
        {
            var four = devices.Skip(k * Width).Take(Width).ToList();
            Lanes Read(Func<Device, double> property) => Load(Column(four, property), 0);
            groups[k] = new PricedDevices
            {
                cpuCoefficient = Read(device => device.CpuEnergyCoefficient),
                cyclesPerBit = Read(device => device.CyclesPerBit),
                netBandwidth = Read(device => network.BandwidthHertz / device.Overhead),
                maxHertz = Read(device => device.MaxCpuHertz),
                maxWatts = Read(device => device.MaxUploadWatts),
                circuitWatts = Read(device => withCircuitPower ? device.CircuitWatts : 0),
                hasCircuit = withCircuitPower && four.Exists(device => device.CircuitWatts > 0),
                computeSeconds = network.Timing.ComputeSeconds,
                radioSeconds = network.Timing.RadioSeconds,
            };
        }

        return groups;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare(Lanes x, Lanes y, Lanes backlogBits, Lanes batteryJoules)
    {
        (bitPrice, joulePrice, backlog, battery) = (x, y, backlogBits, batteryJoules);
        spendable = Max(battery - circuitWatts * radioSeconds, Lanes.Zero);
        squaredHertzPerPrice = Lanes.One / (cpuCoefficient * cyclesPerBit * y * 3);
        wattsPerPrice = netBandwidth / (y * LanePhysics.Ln2);
        var (wanted, clearing) = (HertzAt(x), backlog * cyclesPerBit / computeSeconds);
        var hertz = LanePhysics.AffordableHertz(Min(wanted, clearing), cpuCoefficient, battery, computeSeconds);
        Alone = new DeviceWork
        {
            Hertz = hertz,
            LocalBits = LanePhysics.LocalBits(cyclesPerBit, hertz, computeSeconds),
            Joules = LanePhysics.CpuJoules(cpuCoefficient, hertz, computeSeconds),
        };
        LocalCost = y * Alone.Joules - x * Alone.LocalBits;
        priceAlone = Only(Positive(battery), Where(AtMost(clearing, hertz), PriceAt(hertz), x));
    }

    /// <summary>What an upload to this access point adds to each device's cost; it gains where that is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes UploadCost(Receiver receiver, Lanes gain)
    {
        var edgePrice = cyclesPerBit * receiver.CyclePrice;
        var gains = Above((priceAlone - edgePrice) * wattsPerPrice * gain, Splat(receiver.NoiseWatts));
        if (!Any(gains))
        {
            return Lanes.Zero;
        }

        return CostOf(WithUpload(receiver, gain), receiver);
    }

    /// <summary>What the result of <see cref="WithUpload"/> adds to each device's cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes CostOf(in DeviceWork work, Receiver receiver) =>
        Only(
            Positive(work.Watts),
            joulePrice * work.Joules
                - bitPrice * work.LocalBits
                - (bitPrice - cyclesPerBit * receiver.CyclePrice) * work.UploadedBits
                - LocalCost
        );

    /// <summary>The same devices with a share of the band. The receiver's noise must be that share's too.</summary>
    public readonly PricedDevices OnShare(double share) =>
        this with
        {
            netBandwidth = netBandwidth * share,
            wattsPerPrice = wattsPerPrice * share,
        };

    /// <summary>The best with an upload. It means nothing in the lanes whose power is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly DeviceWork WithUpload(Receiver receiver, Lanes gain)
    {
        var edgePrice = cyclesPerBit * receiver.CyclePrice;
        var floor = Splat(receiver.NoiseWatts) / Max(gain, Splat(1e-100));
        var level = (priceAlone - edgePrice) * wattsPerPrice;
        var gains = Above(level, floor);
        var work = Work(HertzAt(priceAlone), Only(gains, Min(level - floor, maxWatts)), floor);
        if (Any(gains & (Above(work.LocalBits + work.UploadedBits, backlog) | Above(work.Joules, battery))))
        {
            KeepLimits(ref work, gains, edgePrice, floor);
        }

        return hasCircuit ? Shortened(work, gains, edgePrice, floor) : work;
    }

    /// <summary>As <see cref="SlackAlone"/>, for the result of <see cref="WithUpload"/>.</summary>
    public readonly Lanes Slack(in DeviceWork work, Receiver receiver, Lanes gain)
    {
        var radioPrice = cyclesPerBit * receiver.CyclePrice + (work.Watts + Splat(receiver.NoiseWatts) / gain) / wattsPerPrice;
        var ranOut = Above(maxWatts, work.Watts) | Above(work.LocalBits + work.UploadedBits, backlog * (1 - Precision));
        return Only(ranOut, Max(bitPrice - Max(radioPrice, PriceAt(work.Hertz)), Lanes.Zero));
    }

    /// <summary>
    /// With a circuit to feed, one power sends the most bits per joule. Rather than go below it, a device ends its window early.
    /// </summary>
    private readonly DeviceWork Shortened(DeviceWork whole, Lanes gains, Lanes edgePrice, Lanes floor)
    {
        // That power's z = 1 + SNR solves z·ln z − z + 1 = circuit / floor. Newton's method falls to it from above.
        var ratio = circuitWatts / floor + Splat(1e-12);
        var z = Lanes.One + Sqrt(ratio * 2) + ratio * 0.5;
        for (var step = 0; step < 3; step++)
        {
            z = (z - Lanes.One + ratio) / Log(z);
        }

        var watts = Min((z - Lanes.One) * floor, maxWatts);
        var isShort = gains & Positive(circuitWatts) & (Above(watts, whole.Watts) | AtMost(maxWatts, watts));
        if (!Any(isShort))
        {
            return whole;
        }

        var (rate, drawn) = (LanePhysics.BitsPerSecond(netBandwidth, watts / floor), watts + circuitWatts);
        var radioPrice = joulePrice * drawn / rate;
        var leftToCpu = (backlog - rate * radioSeconds) * cyclesPerBit / computeSeconds;
        var hertz = Min(Max(HertzAt(edgePrice + radioPrice), leftToCpu), Alone.Hertz);

        // Where the battery ends the window, a last joule must earn the same on the CPU as over the radio.
        var neededSeconds = Min((backlog - LanePhysics.LocalBits(cyclesPerBit, hertz, computeSeconds)) / rate, Splat(radioSeconds));
        var isOverdrawn = Above(LanePhysics.CpuJoules(cpuCoefficient, hertz, computeSeconds) + drawn * neededSeconds, battery);
        hertz = Where(isOverdrawn, Min(HertzAt(radioPrice * bitPrice / (bitPrice - edgePrice)), Alone.Hertz), hertz);
        var local = LanePhysics.LocalBits(cyclesPerBit, hertz, computeSeconds);
        var cpuJoules = LanePhysics.CpuJoules(cpuCoefficient, hertz, computeSeconds);
        var seconds = Min(Min((backlog - local) / rate, (battery - cpuJoules) / drawn), Splat(radioSeconds));
        return new DeviceWork
        {
            Hertz = Where(isShort, hertz, whole.Hertz),
            Watts = Where(isShort, Only(Above(seconds, Splat(Precision * radioSeconds)), watts), whole.Watts),
            UploadSeconds = Where(isShort, seconds, whole.UploadSeconds),
            LocalBits = Where(isShort, local, whole.LocalBits),
            UploadedBits = Where(isShort, rate * seconds, whole.UploadedBits),
            Joules = Where(isShort, cpuJoules + drawn * seconds, whole.Joules),
        };
    }

    private readonly void KeepLimits(ref DeviceWork work, Lanes gains, Lanes edgePrice, Lanes floor)
    {
        ClearBacklog(ref work, gains, edgePrice, floor);
        var isOverdrawn = gains & Above(work.Joules, battery);
        if (Any(isOverdrawn))
        {
            var spending = SpendBattery(isOverdrawn, edgePrice, floor);
            work = Work(Where(isOverdrawn, spending.Hertz, work.Hertz), Where(isOverdrawn, spending.Watts, work.Watts), floor);
        }

        work.UploadedBits = Min(work.UploadedBits, backlog - work.LocalBits);
    }

    /// <summary>Lowers the marginal price until the bits are just the backlog, by Newton's method in ln(P + σ²/h).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void ClearBacklog(ref DeviceWork work, Lanes gains, Lanes edgePrice, Lanes floor)
    {
        if (Any(gains & AtMost(maxWatts, work.Watts)))
        {
            // At its highest power the radio is the cheaper of the two, so the CPU gives way first.
            var matched = Max(
                HertzAt(edgePrice + (work.Watts + floor) / wattsPerPrice),
                (backlog - work.UploadedBits) * cyclesPerBit / computeSeconds
            );
            work = Work(Min(work.Hertz, matched), work.Watts, floor);
        }

        var bitsPerNeper = netBandwidth * (radioSeconds / LanePhysics.Ln2);
        for (var step = 0; step < MostSteps; step++)
        {
            var excess = work.LocalBits + work.UploadedBits - backlog;
            var isOver = gains & Positive(work.Watts) & Above(excess, backlog * Precision);
            if (!Any(isOver))
            {
                return;
            }

            var level = work.Watts + floor;
            var fall = excess / (bitsPerNeper + work.LocalBits * level * 0.5 / (level + edgePrice * wattsPerPrice));

            // The series falls a little short of e^fall, which keeps the steps above the root.
            level = Max(
                floor,
                level / (Lanes.One + fall * (Lanes.One + fall * (Splat(0.5) + fall * (Splat(1.0 / 6) + fall * (1.0 / 24)))))
            );
            work = Work(
                Where(isOver, HertzAt(edgePrice + level / wattsPerPrice), work.Hertz),
                Where(isOver, level - floor, work.Watts),
                floor
            );
        }
    }

    /// <summary>
    /// The whole battery, split so that a last joule earns the same on the CPU and the radio, or else so that it just clears the backlog.
    /// </summary>
    private readonly DeviceWork SpendBattery(Lanes wanted, Lanes edgePrice, Lanes floor)
    {
        var highest = Alone.Hertz;
        var cubic = cpuCoefficient * (computeSeconds / radioSeconds);
        var square = cpuCoefficient * cyclesPerBit * netBandwidth * (Lanes.One - edgePrice / bitPrice) * (3 / LanePhysics.Ln2);
        var hertz = LanePhysics.CubicRoot(cubic, square, floor + spendable / radioSeconds, highest, wanted);
        hertz = Min(highest, Max(hertz, Cbrt(Max(spendable - maxWatts * radioSeconds, Lanes.Zero) / (cpuCoefficient * computeSeconds))));
        var work = Work(hertz, WattsLeftBy(hertz), floor);
        var isOver = wanted & Above(work.LocalBits + work.UploadedBits, backlog * (1 + Precision));
        var (low, high) = (hertz, highest);
        for (var step = 0; step < 20 && Any(isOver); step++)
        {
            var middle = (low + high) * 0.5;
            var tried = Work(middle, WattsLeftBy(middle), floor);
            var clears = AtMost(backlog, tried.LocalBits + tried.UploadedBits);
            (low, high) = (Where(clears, middle, low), Where(clears, high, middle));
        }

        return Any(isOver) ? Work(Where(isOver, low, hertz), WattsLeftBy(Where(isOver, low, hertz)), floor) : work;
    }

    private readonly Lanes WattsLeftBy(Lanes hertz) =>
        Min(maxWatts, Max(spendable - LanePhysics.CpuJoules(cpuCoefficient, hertz, computeSeconds), Lanes.Zero) / radioSeconds);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Lanes HertzAt(Lanes price) => Min(Sqrt(price * squaredHertzPerPrice), maxHertz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Lanes PriceAt(Lanes hertz) => hertz * hertz / squaredHertzPerPrice;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly DeviceWork Work(Lanes hertz, Lanes watts, Lanes floor) =>
        new()
        {
            Hertz = hertz,
            Watts = watts,
            UploadSeconds = Splat(radioSeconds),
            LocalBits = LanePhysics.LocalBits(cyclesPerBit, hertz, computeSeconds),
            UploadedBits = LanePhysics.BitsPerSecond(netBandwidth, watts / floor) * radioSeconds,
            Joules = LanePhysics.CpuJoules(cpuCoefficient, hertz, computeSeconds) + (watts + circuitWatts) * radioSeconds,
        };
}
