namespace Wpmec.Plugins.Priced;

/// <summary>What the tasks' ages tell of the waiting, beyond what the backlogs show.</summary>
internal sealed class TaskAges(Network network)
{
    private readonly int[] devices = [.. Enumerable.Range(0, network.Devices.Count).Where(i => network.Devices[i].HasTasks)];

    /// <summary>The age of each device's oldest task, or 0.</summary>
    public double[] WaitedSlots { get; } = Padded(network.Devices.Count);

    /// <summary>The new tasks' bits, each times the slots that it waited for this decision. The backlogs at slots' ends do not show that time.</summary>
    public double UnseenBitSlots { get; private set; }

    public void Read(Slot slot)
    {
        UnseenBitSlots = 0;
        foreach (var index in devices)
        {
            var (device, tasks) = (network.Devices[index], slot.WaitingTasks(index));
            WaitedSlots[index] = tasks.Count > 0 ? tasks[0].AgeSeconds / network.Timing.SlotSeconds : 0;
            for (var k = tasks.Count - 1; device.HasArrivalsAtAnyTime && k >= 0 && tasks[k].AgeSeconds < network.Timing.SlotSeconds; k--)
            {
                UnseenBitSlots += tasks[k].Bits * (tasks[k].AgeSeconds / network.Timing.SlotSeconds);
            }
        }
    }
}
