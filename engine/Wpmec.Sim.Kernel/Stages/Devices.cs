namespace Wpmec.Sim.Kernel;

/// <summary>All the devices' work. Those without tasks advance together, and those with tasks one by one.</summary>
internal sealed class Devices
{
    private readonly Uplink uplink;
    private readonly BitCpus? bitCpus;
    private readonly (int Index, TaskDevice Device)[] withTasks;
    private readonly Deadlines[] deadlines;

    // Those of the devices without tasks that have had a window of their own.
    private readonly List<Cpu> placedCpus = [];
    private readonly Cpu?[] cpus;
    private bool arePrompt;

    public Devices(RunSetup setup, Uplink uplink)
    {
        var (parts, indexes) = (uplink.Parts, Enumerable.Range(0, setup.Network.Devices.Count));
        this.uplink = uplink;
        bitCpus = indexes.All(setup.HasTasks) ? null : new BitCpus(setup, parts.Clock, parts.Backlogs, parts.Accounts, parts.Journal);
        WithTasks = [.. indexes.Select(i => setup.HasTasks(i) ? new TaskDevice(uplink, i) : null)];
        withTasks = [.. indexes.Where(setup.HasTasks).Select(i => (i, WithTasks[i]!))];
        cpus = uplink.Cpus;
        var byDeadline = new Dictionary<double, Deadlines>();
        foreach (var (i, device) in withTasks)
        {
            // The tasks with deadlines of their own are all watched under the key 0.
            var seconds = setup.Network.Devices[i].HasVariedTasks ? 0 : setup.Network.Devices[i].DeadlineSeconds;
            if (double.IsFinite(seconds))
            {
                device.Deadlines = byDeadline.GetValueOrDefault(seconds)
                    ?? (
                        byDeadline[seconds] =
                            seconds == 0 ? new OwnDeadlines(parts, WithTasks) : new LikeDeadlines(parts, WithTasks, seconds)
                    );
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
        var reserved = (cpus[device]?.BitsLeft(now) ?? 0) + (bitCpus?.BitsLeft(device, now) ?? 0);
        var bits = uplink.Parts.Backlogs.FreeBits[device] - (uplink.Radios[device]?.DoneBy(now) ?? 0) + reserved;
        return WithTasks[device]?.View.Count == 0 ? 0 : Math.Max(0, bits);
    }

    public Cpu CpuOf(int device)
    {
        if (cpus[device] is null)
        {
            placedCpus.Add(cpus[device] = new BitCpu(uplink, device));
        }

        return cpus[device]!;
    }

    /// <summary>Says whether something waits for the end of each task.</summary>
    public void ReportPromptly(bool isPrompt)
    {
        foreach (var (_, device) in isPrompt || arePrompt ? withTasks : [])
        {
            device.Cpu.ReportPromptly(isPrompt);
        }

        arePrompt = isPrompt;
    }

    public void BeginSlot()
    {
        foreach (var watch in deadlines)
        {
            watch.Plan();
        }
    }

    /// <summary>Opens every CPU for the whole compute time, before any upload takes its bits.</summary>
    public void StartComputing(double[] hertz, double now)
    {
        var timing = uplink.Parts.Network.Timing;
        bitCpus?.Start(hertz, now);
        foreach (var (i, device) in withTasks)
        {
            if (hertz[i] > 0)
            {
                device.Cpu.Open(hertz[i], now, timing.ComputeSeconds, timing.SlotSeconds);
            }
        }
    }

    public void EndSlot()
    {
        bitCpus?.EndSlot();
        placedCpus.ForEach(static cpu => cpu.EndSlot());
        foreach (var (_, device) in withTasks)
        {
            device.EndSlot();
        }
    }
}
