namespace Wpmec.Sim.Kernel;

/// <summary>Watches each device's unfinished bits, wherever they wait, and the bits that each access point, backhaul and cloud holds.</summary>
internal sealed class Verdicts(SlotReport report)
{
    private readonly QueueWatch devices = new(report.DeviceCount, report.Setup.Slots);

    // Without these, nothing is held from one slot to the next.
    private readonly QueueWatch? held =
        report.Network is { Timing.DownloadWindowSeconds: > 0 } or { HasBackhaul: true }
        || report.Network.Servers.Any(server => double.IsFinite(server.CpuHertz) || server.Sharing == ServerSharing.Scheduler)
            ? new(SlotReport.QueuesOf(report.Network), report.Setup.Slots)
            : null;
    private readonly double[] nothing = new double[report.HeldBits.Length];
    private readonly int?[] stuckAt = new int?[report.DeviceCount];

    /// <summary>Once judged, the unstable queue of <see cref="SlotReport.HeldBits"/> in which a device's bits wait, if there is one.</summary>
    public int? StuckAt(int device) => stuckAt[device];

    public void EndSlot()
    {
        devices.EndSlot(report.Slot, report.ArrivedBits, report.Closing.Backlog, report.InFlightBits);
        held?.EndSlot(report.Slot, report.ReceivedBits, report.HeldBits, nothing);
    }

    /// <summary>
    /// Each device's verdict: the worst of its own and of those of the queues in which its bits wait.
    /// A saturated one has none, unless its bits wait in an unstable queue.
    /// </summary>
    /// <param name="devicesWaiting">The devices with bits in each of those queues.</param>
    public Stability?[] Judge(ILookup<int, int> devicesWaiting)
    {
        var verdicts = Enumerable
            .Range(0, report.DeviceCount)
            .Select(device =>
                report.Setup.IsSaturated(device)
                    ? (Stability?)null
                    : devices.Judge(device, report.Closing.Backlog[device] + report.InFlightBits[device])
            )
            .ToArray();
        foreach (var queue in devicesWaiting.Select(waiting => waiting.Key).Where(_ => held is not null).Order())
        {
            var verdict = held!.Judge(queue, report.HeldBits[queue]);
            foreach (var device in devicesWaiting[queue])
            {
                verdicts[device] = verdict == Stability.Unstable || verdict > verdicts[device] ? verdict : verdicts[device];
                stuckAt[device] = verdict == Stability.Unstable ? queue : stuckAt[device];
            }
        }

        return verdicts;
    }
}
