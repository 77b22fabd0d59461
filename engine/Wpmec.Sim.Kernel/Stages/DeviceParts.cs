namespace Wpmec.Sim.Kernel;

/// <summary>What the CPU and the radio of a device are wired to.</summary>
internal sealed record DeviceParts(
    Network Network,
    EventClock Clock,
    Journal Journal,
    Backlogs Backlogs,
    OpenTasks Tasks,
    Jobs Jobs,
    Accounts Accounts,
    Alarm Alarm,
    Receivers Receivers
)
{
    /// <summary>1 for a device that is on, and 0 for one that is off.</summary>
    public double[] On { get; } = Column(Network.Devices, _ => 1);

    public Flow CpuFlow => field ??= Accounts.Consumers.Add(isInStep: false);

    public Flow RadioFlow { get; } = Accounts.Consumers.Add(isInStep: false);
}
