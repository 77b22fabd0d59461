using Wpmec.Sim.Boundary;

namespace Wpmec.Sim;

/// <summary>What a scheduler sees at the start of a slot. Every span has a value per device unless it says otherwise.</summary>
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
        Tasks = new IReadOnlyList<WaitingTask>?[deviceCount];
        EdgeBacklog = new double[network.AccessPoints.Count];
        UplinkGains = uplinkGains ?? new double[deviceCount * network.AccessPoints.Count];
        DownlinkGains = downlinkGains ?? new double[UplinkGains.Length];
    }

    /// <summary>The slot's number, from 0.</summary>
    public long Index { get; internal set; }

    /// <summary>The access points, devices and timing.</summary>
    public Network Network { get; }

    /// <summary>The bits that wait at each device (Q).</summary>
    public ReadOnlySpan<double> BacklogBits => Backlog.AsSpan(0, deviceCount);

    /// <summary>Each battery's level (B).</summary>
    public ReadOnlySpan<double> BatteryJoules => Battery.AsSpan(0, deviceCount);

    /// <summary>The bits that joined each backlog at the end of the slot before; zeros in slot 0.</summary>
    public ReadOnlySpan<double> ArrivedBits => Arrived.AsSpan(0, deviceCount);

    /// <summary>The bits of each device that were dropped in the slot before, wherever they waited; zeros in slot 0.</summary>
    public ReadOnlySpan<double> DroppedBits => Dropped.AsSpan(0, deviceCount);

    /// <summary>The power that reaches each battery from its surroundings through this slot.</summary>
    public ReadOnlySpan<double> AmbientWatts => Ambient.AsSpan(0, deviceCount);

    /// <summary>The cycles that each edge server still has to run: a value per access point.</summary>
    public ReadOnlySpan<double> EdgeBacklogCycles => EdgeBacklog;

    /// <summary>What the access points spent in the slot before, on WPT, edge computing and downloads; 0 in slot 0.</summary>
    public double PreviousEnergyJoules { get; internal set; }

    KeptFields IFieldOwner.Kept { get; } = new();

    internal double[] Backlog { get; }

    internal double[] Battery { get; }

    internal double[] Arrived { get; }

    internal double[] Dropped { get; }

    internal double[] Ambient { get; }

    internal IReadOnlyList<WaitingTask>?[] Tasks { get; }

    internal double[] EdgeBacklog { get; }

    internal double[] UplinkGains { get; }

    internal double[] DownlinkGains { get; }

    /// <summary>The tasks that make up a device's backlog, oldest first. There are none without <see cref="Device.HasTasks"/>, or if it is saturated.</summary>
    public IReadOnlyList<WaitingTask> WaitingTasks(int device) => Tasks[device] ?? [];

    /// <summary>The power gain from each device to an access point (hU).</summary>
    public ReadOnlySpan<double> Uplink(int accessPoint) => UplinkGains.AsSpan(accessPoint * deviceCount, deviceCount);

    /// <summary>The power gain from an access point to each device (hD).</summary>
    public ReadOnlySpan<double> Downlink(int accessPoint) => DownlinkGains.AsSpan(accessPoint * deviceCount, deviceCount);
}
