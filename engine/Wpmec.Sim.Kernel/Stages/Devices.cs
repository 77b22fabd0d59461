namespace Wpmec.Sim.Kernel;

/// <summary>All the devices' work. Those without tasks advance together, and those with tasks one by one.</summary>
internal sealed class Devices
{
    private readonly Uplink uplink;
    private readonly BitCpus? bitCpus;
    private readonly (int Index, TaskDevice Device)[] withTasks;
    private readonly Deadlines[] deadlines;

    public Devices(RunSetup setup, Uplink uplink)
    {
        var (parts, indexes) = (uplink.Parts, Enumerable.Range(0, setup.Network.Devices.Count));
        this.uplink = uplink;
        bitCpus = indexes.All(setup.HasTasks) ? null : new BitCpus(setup, parts.Clock, parts.Backlogs, parts.Accounts, parts.Journal);
        WithTasks = [.. indexes.Select(i => setup.HasTasks(i) ? new TaskDevice(uplink, i) : null)];
        withTasks = [.. indexes.Where(setup.HasTasks).Select(i => (i, WithTasks[i]!))];
        var byDeadline = new Dictionary<double, Deadlines>();
        foreach (var (i, device) in withTasks)
        {
            if (setup.Network.Devices[i].DeadlineSeconds is var seconds && double.IsFinite(seconds))
            {
                device.Deadlines = byDeadline.GetValueOrDefault(seconds)
                    ?? (byDeadline[seconds] = new Deadlines(parts, WithTasks, seconds));
            }
        }

        deadlines = [.. byDeadline.Values];
    }

    /// <summary>By index; null for a device without tasks.</summary>
    public TaskDevice?[] WithTasks { get; }

    /// <summary>The bits at a device that are neither computed nor sent by an instant within the slot.</summary>
    public double BacklogBits(int device, double now)
    {
        WithTasks[device]?.Show(now);
        var reserved = WithTasks[device]?.Cpu.BitsLeft(now) ?? bitCpus!.BitsLeft(device, now);
        var bits = uplink.Parts.Backlogs.FreeBits[device] - (uplink.Radios[device]?.DoneBy(now) ?? 0) + reserved;
        return WithTasks[device]?.Count == 0 ? 0 : Math.Max(0, bits);
    }

    public void BeginSlot()
    {
        foreach (var watch in deadlines)
        {
            watch.BeginSlot();
        }
    }

    /// <summary>Local computing takes its bits before any upload does.</summary>
    public void StartComputing(double[] hertz, double now)
    {
        bitCpus?.Start(hertz, now);
        foreach (var (i, device) in withTasks)
        {
            if (hertz[i] > 0)
            {
                device.Cpu.Open(hertz[i], now);
            }
        }
    }

    public void EndSlot()
    {
        bitCpus?.EndSlot();
        foreach (var (_, device) in withTasks)
        {
            device.EndSlot();
        }

        uplink.Parts.Tasks.EndSlot();
    }
}
