namespace Wpmec.Sim.Kernel;

/// <summary>Watches each device's unfinished bits, wherever they wait, and the bits that each access point holds.</summary>
internal sealed class Verdicts(RunState state)
{
    private readonly QueueWatch devices = new(state.DeviceCount, state.Setup.Slots);

    // Without a finite server or a download window, an access point holds nothing from one slot to the next.
    private readonly QueueWatch? accessPoints =
        state.Timing.DownloadWindowSeconds > 0 || state.Network.AccessPoints.Any(accessPoint => double.IsFinite(accessPoint.CpuHertz))
            ? new(state.Network.AccessPoints.Count, state.Setup.Slots)
            : null;
    private readonly double[] nothing = Padded(state.Network.AccessPoints.Count);
    private readonly int?[] stuckAt = new int?[state.DeviceCount];

    /// <summary>Once judged, the unstable access point at which a device's bits wait, if there is one.</summary>
    public int? StuckAt(int device) => stuckAt[device];

    public void EndSlot()
    {
        devices.EndSlot(state.Clock.Slot, state.View.Arrived, state.View.Backlog, state.InFlightBits);
        if (accessPoints is not null)
        {
            accessPoints.EndSlot(state.Clock.Slot, state.ReceivedBits, state.HeldBits, nothing);
            Array.Clear(state.ReceivedBits);
        }
    }

    /// <summary>
    /// Each device's verdict: the worst of its own and of those of the access points at which its bits wait.
    /// A saturated one has none, unless its bits wait at an unstable access point.
    /// </summary>
    /// <param name="devicesWaitingAt">The devices that an access point owes a result.</param>
    public Stability?[] Judge(Func<int, IEnumerable<int>> devicesWaitingAt)
    {
        var verdicts = Enumerable
            .Range(0, state.DeviceCount)
            .Select(device =>
                state.Setup.IsSaturated(device)
                    ? (Stability?)null
                    : devices.Judge(device, state.View.Backlog[device] + state.InFlightBits[device])
            )
            .ToArray();
        for (var accessPoint = 0; accessPoints is not null && accessPoint < state.Network.AccessPoints.Count; accessPoint++)
        {
            var verdict = accessPoints.Judge(accessPoint, state.HeldBits[accessPoint]);
            foreach (var device in devicesWaitingAt(accessPoint))
            {
                verdicts[device] = verdict == Stability.Unstable || verdict > verdicts[device] ? verdict : verdicts[device];
                stuckAt[device] = verdict == Stability.Unstable ? accessPoint : stuckAt[device];
            }
        }

        return verdicts;
    }
}
