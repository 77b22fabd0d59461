using System.Runtime.CompilerServices;

namespace Wpmec.Plugins.Paper;

/// <summary>
/// The rules that the four schedulers share: the weights, WPT, the CPU frequency, and the split of a battery between CPU and radio.
/// </summary>
internal sealed class DevicePlan(LyapunovOptions options, Network network)
{
    private const double NoPowerWatts = 1e-15;

    private readonly int deviceCount = network.Devices.Count;
    private readonly double computeSeconds = network.Timing.ComputeSeconds;
    private readonly double[] maxWptWatts = [.. network.AccessPoints.Select(accessPoint => accessPoint.MaxWptWatts)];
    private readonly double[] fullJoules = Column(network.Devices, device => options.VirtualCapacityJoules ?? device.BatteryCapacityJoules);
    private readonly double[] maxHertz = Column(network.Devices, device => device.MaxCpuHertz);
    private readonly double[] harvestedWatts = Padded(network.Devices.Count);
    private readonly double[]? efficiencies = network.Devices.All(device => device.Harvester.LinearEfficiency is not null)
        ? Column(network.Devices, device => device.Harvester.LinearEfficiency.GetValueOrDefault())
        : null;
    private BeamChoice? beams;

    public double RadioSeconds { get; } = network.Timing.RadioSeconds;

    /// <summary>x = βQ·(Q + q).</summary>
    public double[] BitPrice { get; } = Padded(network.Devices.Count);

    /// <summary>y = βB·(Bmax − B).</summary>
    public double[] JoulePrice { get; } = Padded(network.Devices.Count);

    public double[] Battery { get; } = Padded(network.Devices.Count);

    /// <summary>The limit on the frequency, before the battery's.</summary>
    public double[] HertzLimit { get; } = Padded(network.Devices.Count);

    public double[] CpuCoefficient { get; } = Column(network.Devices, device => device.CpuEnergyCoefficient);

    public double[] CyclesPerBit { get; } = Column(network.Devices, device => device.CyclesPerBit);

    /// <summary>W/v.</summary>
    public double[] NetBandwidth { get; } = Column(network.Devices, device => network.BandwidthHertz / device.Overhead);

    public double[] MaxWatts { get; } = Column(network.Devices, device => device.MaxUploadWatts);

    /// <param name="slot">The slot to plan.</param>
    /// <param name="queueBits">The backlog that the weights see, place-holders included.</param>
    /// <param name="cpu">What limits the CPUs.</param>
    public void Weigh(Slot slot, ReadOnlySpan<double> queueBits, CpuLimit cpu)
    {
        ReadOnlySpan<double> battery = slot.BatteryJoules,
            backlog = slot.BacklogBits;
        for (var i = 0; i < deviceCount; i += Width)
        {
            var level = Load(battery, i);
            Store(Battery, i, level);
            Store(BitPrice, i, Load(queueBits, i) * options.QueueWeight);
            Store(JoulePrice, i, Max(Load(fullJoules, i) - level, Lanes.Zero) * options.BatteryWeight);
            if (cpu != CpuLimit.Off)
            {
                Store(
                    HertzLimit,
                    i,
                    cpu == CpuLimit.Backlog
                        ? Min(Load(maxHertz, i), Load(backlog, i) * Load(CyclesPerBit, i) / computeSeconds)
                        : Load(maxHertz, i)
                );
            }
        }
    }

    /// <summary>The access point with the lowest negative cT, or -1. Of equals it is the first, counting round from a given one.</summary>
    public (int AccessPoint, double Cost) ChooseWpt(Slot slot, int first = 0)
    {
        var best = (AccessPoint: -1, Cost: 0.0);
        for (var k = first; k < first + maxWptWatts.Length; k++)
        {
            var accessPoint = k < maxWptWatts.Length ? k : k - maxWptWatts.Length;
            var watts = maxWptWatts[accessPoint];
            var gains = slot.Downlink(accessPoint);
            var cost =
                options.V * watts - (efficiencies is null ? WorthOfNonLinear(gains, watts) : WorthOfLinear(efficiencies, gains, watts));
            best = cost < best.Cost ? (accessPoint, cost) : best;
        }

        return network.MostAntennas == 1 ? best : (beams ??= new BeamChoice(network, options.V, JoulePrice)).Improve(slot, best, first);
    }

    /// <summary>Sends with the beam of the latest <see cref="ChooseWpt"/>.</summary>
    public void TransferPower(Decision decision, int accessPoint)
    {
        if (accessPoint >= 0 && beams?.Beam is { } beam)
        {
            decision.WptWindows.Add(new WptWindow(accessPoint, maxWptWatts[accessPoint], RadioSeconds) { Beams = beam });
        }
        else if (accessPoint >= 0)
        {
            decision.TransferPower(accessPoint, maxWptWatts[accessPoint], RadioSeconds);
        }
    }

    /// <summary>f = min(fub, √(x / 3κφy)).</summary>
    public void ChooseFrequencies(Span<double> hertz)
    {
        for (var i = 0; i < deviceCount; i += Width)
        {
            var stationary = Sqrt(Load(BitPrice, i) / (Load(CpuCoefficient, i) * Load(CyclesPerBit, i) * Load(JoulePrice, i) * 3));
            var limit = Load(HertzLimit, i);
            Store(hertz, i, Affordable(i, Where(Positive(Load(JoulePrice, i)), Min(stationary, limit), limit)));
        }
    }

    /// <summary>fub for the four devices from <paramref name="i"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes HighestFrequency(int i) => Affordable(i, Load(HertzLimit, i));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes CpuJoules(int i, Lanes hertz) => LanePhysics.CpuJoules(Load(CpuCoefficient, i), hertz, computeSeconds);

    /// <summary>Spends four devices' whole batteries so that a last bit costs the same on the CPU as over the radio (Theorem 1).</summary>
    /// <param name="i">The first device.</param>
    /// <param name="wanted">The lanes that need an answer.</param>
    /// <param name="noiseOverGain">σ²/hU.</param>
    /// <param name="edgeJoulesPerBit">ηφ.</param>
    public (Lanes Hertz, Lanes Watts) Split(int i, Lanes wanted, Lanes noiseOverGain, Lanes edgeJoulesPerBit)
    {
        var joulesPerBitPerWatt = Splat(LanePhysics.Ln2) / Load(NetBandwidth, i);
        var cubic = joulesPerBitPerWatt * Load(CpuCoefficient, i) * (computeSeconds / RadioSeconds);
        var square = Load(CpuCoefficient, i) * Load(CyclesPerBit, i) * 3;
        var constant = joulesPerBitPerWatt * (noiseOverGain + Load(Battery, i) / RadioSeconds) + edgeJoulesPerBit;
        var hertz = LanePhysics.CubicRoot(cubic, square, constant, HighestFrequency(i), wanted);
        var watts = Min(Load(MaxWatts, i), (Load(Battery, i) - CpuJoules(i, hertz)) / RadioSeconds);
        return (hertz, Only(AtMost(Splat(NoPowerWatts), watts), watts));
    }

    /// <summary>Σ y·μ·(h·P). It makes no call, so the sum stays in a register.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private double WorthOfLinear(double[] shares, ReadOnlySpan<double> gains, double watts)
    {
        var (prices, worth) = (JoulePrice, Lanes.Zero);
        for (var i = 0; i < gains.Length; i += Width)
        {
            worth += Load(prices, i) * (Load(shares, i) * (Load(gains, i) * watts));
        }

        return Sum(worth);
    }

    private double WorthOfNonLinear(ReadOnlySpan<double> gains, double watts)
    {
        Physics.HarvestedWatts(network, watts, gains, harvestedWatts);
        var worth = Lanes.Zero;
        for (var i = 0; i < deviceCount; i += Width)
        {
            worth += Load(JoulePrice, i) * Load(harvestedWatts, i);
        }

        return Sum(worth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Affordable(int i, Lanes hertz) =>
        LanePhysics.AffordableHertz(hertz, Load(CpuCoefficient, i), Load(Battery, i), computeSeconds);
}

internal enum CpuLimit
{
    Off,
    Hardware,
    Backlog,
}
