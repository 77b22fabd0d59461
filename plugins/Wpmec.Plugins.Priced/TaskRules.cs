namespace Wpmec.Plugins.Priced;

/// <summary>Fits a plan that splits bits freely to devices with tasks. With binary offloading, a task stays with the side that began it.</summary>
internal sealed class TaskRules(Network network)
{
    private readonly int[] devices = [.. Enumerable.Range(0, network.Devices.Count).Where(i => network.Devices[i].HasTasks)];
    private readonly double[] workableBits = new double[network.Devices.Count];

    /// <summary>The age of each device's oldest task, or 0.</summary>
    public double[] WaitedSlots { get; } = Padded(network.Devices.Count);

    /// <summary>The new tasks' bits, each times the slots that it waited for this decision. The backlogs at slots' ends do not show that time.</summary>
    public double UnseenBitSlots { get; private set; }

    /// <summary>Each backlog, less what is bound to a CPU that cannot finish it in this slot.</summary>
    public ReadOnlySpan<double> WorkableBits(Slot slot) => devices.Length > 0 ? workableBits : slot.BacklogBits;

    /// <summary>Before planning: the CPU cannot help with a part-sent task, nor the radio with one that the CPU began.</summary>
    public void Read(Slot slot, UsableGains gains, double[] mostLocalBits)
    {
        slot.BacklogBits.CopyTo(workableBits);
        UnseenBitSlots = 0;
        foreach (var index in devices)
        {
            var (device, tasks) = (network.Devices[index], slot.WaitingTasks(index));
            WaitedSlots[index] = tasks.Count > 0 ? tasks[0].AgeSeconds / network.Timing.SlotSeconds : 0;
            var unseenSlots = 0.0;
            for (var k = tasks.Count - 1; device.HasArrivalsAtAnyTime && k >= 0 && tasks[k].AgeSeconds < network.Timing.SlotSeconds; k--)
            {
                unseenSlots = tasks[k].AgeSeconds / network.Timing.SlotSeconds;
                UnseenBitSlots += tasks[k].Bits * unseenSlots;
            }

            if (device.DeadlineSeconds < (2 + unseenSlots) * network.Timing.SlotSeconds)
            {
                // What does not finish at once is dropped, and never shows as latency. So it is well past late from the start.
                WaitedSlots[index] = Tuning.Late * Tuning.Late;
            }

            mostLocalBits[index] = double.PositiveInfinity;

            // Each side begins the oldest task that is free, so the begun ones are the first two.
            for (var k = 0; k < Math.Min(tasks.Count, 2) && device.OffloadsWholeTasks; k++)
            {
                var task = tasks[k];
                if (task.IsBegunLocally && tasks.Count == 1)
                {
                    gains.Confine(index, accessPoint: null);
                }
                else if (task.IsBegunLocally)
                {
                    workableBits[index] -= Math.Max(
                        0,
                        task.Bits - Physics.LocalBits(device, device.MaxCpuHertz, network.Timing.ComputeSeconds)
                    );
                }
                else if (task.AccessPoint is { } accessPoint && double.IsInfinity(mostLocalBits[index]))
                {
                    gains.Confine(index, accessPoint);
                    mostLocalBits[index] = Math.Max(0, slot.BacklogBits[index] - task.Bits);
                }
            }
        }
    }

    /// <summary>Whether a planned upload may go ahead. A lone new task goes to the side that was to do most of it.</summary>
    public bool Settle(Slot slot, PricedSlot plan, int device)
    {
        if (!network.Devices[device].OffloadsWholeTasks || slot.WaitingTasks(device) is not [{ AccessPoint: null }])
        {
            return true;
        }

        var isSent = 2 * plan.UploadedBits[device] > plan.Bits[device];
        plan.Hertz[device] *= isSent ? 0 : 1;
        return isSent;
    }
}
