namespace Wpmec.Sim.Kernel;

/// <summary>Watches each device's unfinished bits, wherever they wait, and the bits that each access point holds.</summary>
internal sealed class Verdicts(SlotReport report)
{
    private readonly QueueWatch devices = new(report.DeviceCount, report.Setup.Slots);

    // Without a finite server or a download window, an access point holds nothing from one slot to the next.
    private readonly QueueWatch? accessPoints =
        report.Network.Timing.DownloadWindowSeconds > 0
        || report.Network.AccessPoints.Any(accessPoint => double.IsFinite(accessPoint.CpuHertz))
            ? new(report.Network.AccessPoints.Count, report.Setup.Slots)
            : null;
    private readonly double[] nothing = Padded(report.Network.AccessPoints.Count);
    private readonly int?[] stuckAt = new int?[report.DeviceCount];

    /// <summary>Once judged, the unstable access point at which a device's bits wait, if there is one.</summary>
    public int? StuckAt(int device) => stuckAt[device];

    public void EndSlot()
    {
        devices.EndSlot(report.Slot, report.ArrivedBits, report.Closing.Backlog, report.InFlightBits);
        accessPoints?.EndSlot(report.Slot, report.ReceivedBits, report.HeldBits, nothing);
    }

    /// <summary>
    /// Each device's verdict: the worst of its own and of those of the access points at which its bits wait.
    /// A saturated one has none, unless its bits wait at an unstable access point.
    /// </summary>
    /// <param name="devicesWaitingAt">The devices that an access point owes a result.</param>
    public Stability?[] Judge(Func<int, IEnumerable<int>> devicesWaitingAt)
    {
        var verdicts = Enumerable
            .Range(0, report.DeviceCount)
            .Select(device =>
                report.Setup.IsSaturated(device)
                    ? (Stability?)null
                    : devices.Judge(device, report.Closing.Backlog[device] + report.InFlightBits[device])
            )
            .ToArray();
        for (var accessPoint = 0; accessPoints is not null && accessPoint < report.Network.AccessPoints.Count; accessPoint++)
        {
            var verdict = accessPoints.Judge(accessPoint, report.HeldBits[accessPoint]);
            foreach (var device in devicesWaitingAt(accessPoint))
            {
                verdicts[device] = verdict == Stability.Unstable || verdict > verdicts[device] ? verdict : verdicts[device];
                stuckAt[device] = verdict == Stability.Unstable ? accessPoint : stuckAt[device];
            }
        }

        return verdicts;
    }
}
