using System.Numerics;
using System.Runtime.InteropServices;
using Wpmec.Sim.Boundary;

namespace Wpmec.Sim;

/// <summary>What a scheduler sees when it is called. Every span has a value per device unless it says otherwise.</summary>
public sealed class Slot : IFieldOwner
{
    private readonly int deviceCount;

    internal Slot(Network network, double[]? uplinkGains = null, double[]? downlinkGains = null)
    {
        Network = network;
        deviceCount = network.Devices.Count;
        Backlog = Padded(deviceCount);
        Battery = Padded(deviceCount);
        Arrived = Padded(deviceCount);
        Dropped = Padded(deviceCount);
        Ambient = Padded(deviceCount);
        On = Column(network.Devices, _ => 1);
        Tasks = new IReadOnlyList<WaitingTask>?[deviceCount];
        EdgeBacklog = new double[network.AccessPoints.Count];
        Backhaul = new double[network.AccessPoints.Count];
        UplinkGains = uplinkGains ?? new double[deviceCount * network.AccessPoints.Count];
        DownlinkGains = downlinkGains ?? new double[UplinkGains.Length];
    }

    /// <summary>The slot's number, from 0.</summary>
    public long Index { get; internal set; }

    /// <summary>The time in the slot; 0 in the regular call.</summary>
    public double NowSeconds { get; internal set; }

    /// <summary>What has woken the scheduler; none in the regular call.</summary>
    public WakeCauses Causes { get; internal set; }

    /// <summary>
    /// What will be left of the running plan when a new decision takes effect. A decision that copies it changes nothing.
    /// It is empty in the regular call.
    /// </summary>
    public Decision Plan => field ??= new(deviceCount);

    /// <summary>The access points, devices and timing.</summary>
    public Network Network { get; }

    /// <summary>The bits that wait at each device (Q).</summary>
    public ReadOnlySpan<double> BacklogBits => Backlog.AsSpan(0, deviceCount);

    /// <summary>Each battery's level (B). Under <c>next_slot</c>, a call within the slot sees what the work has left of the opening level.</summary>
    public ReadOnlySpan<double> BatteryJoules => Battery.AsSpan(0, deviceCount);

    /// <summary>The bits that have joined each backlog since the previous call.</summary>
    public ReadOnlySpan<double> ArrivedBits => Arrived.AsSpan(0, deviceCount);

    /// <summary>The bits of each device that have been dropped since the previous call, wherever they waited.</summary>
    public ReadOnlySpan<double> DroppedBits => Dropped.AsSpan(0, deviceCount);

    /// <summary>The power that reaches each battery from its surroundings through this slot.</summary>
    public ReadOnlySpan<double> AmbientWatts => Ambient.AsSpan(0, deviceCount);

    /// <summary>The cycles that each edge server still has to run: a value per access point.</summary>
    public ReadOnlySpan<double> EdgeBacklogCycles => EdgeBacklog;

    /// <summary>The bits that each backhaul still has to send: a value per access point.</summary>
    public ReadOnlySpan<double> BackhaulBits => Backhaul;

    /// <summary>The cycles that the cloud still has to run. Like an edge backlog, it leaves out the jobs that are on their way.</summary>
    public double CloudBacklogCycles { get; internal set; }

    /// <summary>What the access points have spent since the previous call, on WPT, servers, backhauls and downloads.</summary>
    public double PreviousEnergyJoules { get; internal set; }

    /// <summary>The open tasks that have no bits left at their devices, oldest first.</summary>
    public IReadOnlyList<WaitingTask> OffloadedTasks => Ledger?.Offloaded(int.MaxValue) ?? GivenOffloaded;

    /// <summary>The tasks that have been completed or dropped since the previous call, in the order of their ends.</summary>
    public IReadOnlyList<EndedTask> EndedTasks => Ledger?.Ended() ?? GivenEnded;

    KeptFields IFieldOwner.Kept { get; } = new();

    /// <summary>Null in a slot that no kernel has filled, and in a run without tasks.</summary>
    internal ITaskLedger? Ledger { get; set; }

    internal List<WaitingTask> GivenOffloaded => field ??= [];

    internal List<EndedTask> GivenEnded => field ??= [];

    /// <summary>It is filled only for metrics.</summary>
    internal SlotOutcome Outcome => field ??= new(deviceCount);

    internal double[] Backlog { get; }

    internal double[] Battery { get; }

    internal double[] Arrived { get; }

    internal double[] Dropped { get; }

    /// <summary>1 for a device that is on, and 0 for one that is off.</summary>
    internal double[] On { get; }

    internal double[] Ambient { get; }

    internal IReadOnlyList<WaitingTask>?[] Tasks { get; }

    internal double[] EdgeBacklog { get; }

    internal double[] Backhaul { get; }

    internal double[] UplinkGains { get; }

    internal double[] DownlinkGains { get; }

    /// <summary>Null unless the channel gives vectors.</summary>
    internal (Complex[] Uplink, Complex[] Downlink)? Vectors { get; set; }

    /// <summary>Without vectors, a gain stands for a real amplitude.</summary>
    internal Complex[] UplinkAmplitudes => Vectors?.Uplink ?? Roots(UplinkGains);

    internal Complex[] DownlinkAmplitudes => Vectors?.Downlink ?? Roots(DownlinkGains);

    /// <summary>Gives the numbers of a channel's observation, or null if there is none of that name.</summary>
    internal Func<string, double[]?>? Observations { get; set; }

    /// <summary>Whether a device is on. Only one with <see cref="Device.RestartJoules"/> can go off.</summary>
    public bool IsOn(int device) => On.AsSpan(0, deviceCount)[device] != 0;

    /// <summary>The tasks that make up a device's backlog, oldest first. There are none without <see cref="Device.HasTasks"/>, or if it is saturated.</summary>
    public IReadOnlyList<WaitingTask> WaitingTasks(int device) => Tasks[device] ?? [];

    /// <summary>The power gain from each device to an access point (hU). With several antennas, it is that of a lone upload, ‖h‖².</summary>
    public ReadOnlySpan<double> Uplink(int accessPoint) => UplinkGains.AsSpan(accessPoint * deviceCount, deviceCount);

    /// <summary>The power gain from an access point to each device (hD). With several antennas, it is that of WPT without chosen beams.</summary>
    public ReadOnlySpan<double> Downlink(int accessPoint) => DownlinkGains.AsSpan(accessPoint * deviceCount, deviceCount);

    /// <summary>The amplitude from each device to one antenna of an access point.</summary>
    public ReadOnlySpan<Complex> UplinkVectors(int accessPoint, int antenna) =>
        new Amplitudes(UplinkAmplitudes, Network, accessPoint).Of(antenna);

    /// <summary>The amplitude from one antenna of an access point to each device.</summary>
    public ReadOnlySpan<Complex> DownlinkVectors(int accessPoint, int antenna) =>
        new Amplitudes(DownlinkAmplitudes, Network, accessPoint).Of(antenna);

    /// <summary>An observation that the channel has declared. Its first index varies fastest.</summary>
    /// <exception cref="InputException">The channel has none of that name.</exception>
    public ReadOnlySpan<double> Observed(string name) =>
        Observations?.Invoke(name)
        ?? throw new InputException($"the channel has no observation '{name}'; {Network.Fields.Listed(ChannelFields.ObservedGroup)}");

    /// <summary>The same for one whose values are complex.</summary>
    public ReadOnlySpan<Complex> ObservedComplex(string name) =>
        Array.Exists(Network.Fields.Observed, one => one is { Group: not null, IsComplex: false } && one.Key == name)
            ? throw new InputException($"the observation '{name}' is real; read it with Observed")
            : MemoryMarshal.Cast<double, Complex>(Observed(name));

    private static Complex[] Roots(double[] gains) => Array.ConvertAll(gains, gain => new Complex(Math.Sqrt(gain), 0));
}

/// <summary>Lists a run's tasks only when somebody asks, so that they cost the other schedulers nothing.</summary>
internal interface ITaskLedger
{
    IReadOnlyList<EndedTask> Ended();

    /// <param name="mostPerStation">How many jobs to look at in each server, link and download.</param>
    IReadOnlyList<WaitingTask> Offloaded(int mostPerStation);
}
