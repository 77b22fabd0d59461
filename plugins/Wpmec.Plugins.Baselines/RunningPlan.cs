namespace Wpmec.Plugins.Baselines;

/// <summary>
/// What a scheduler that reacts has set going in this slot. A new decision keeps the WPT, every device whose upload has begun,
/// and the devices without tasks. The others are planned again, from where the decision delay will leave them.
/// </summary>
internal sealed class RunningPlan(Network network)
{
    // Above a tick of the clock, in slots.
    private const double Rounding = 1e-8;

    private readonly (double Hertz, double End)[] cpus = new (double, double)[network.Devices.Count];
    private readonly (int AccessPoint, double Start, double End)?[] uploads = new (int, double, double)?[network.Devices.Count];
    private readonly bool[] isKept = new bool[network.Devices.Count];
    private readonly double[] freeFrom = new double[network.AccessPoints.Count];

    public bool IsKept(int device) => isKept[device];

    /// <summary>When an access point has switched from its last upload.</summary>
    public double FreeFrom(int accessPoint) => freeFrom[accessPoint];

    /// <summary>A device's frequency until the new decision takes effect, and for how long it holds.</summary>
    public (double Hertz, double Seconds) Meanwhile(int device, SlotRest rest) =>
        (cpus[device].Hertz, Math.Clamp(cpus[device].End - rest.Now, 0, network.Timing.DecisionDelaySeconds));

    public void NoteCpu(int device, double hertz, double end) => cpus[device] = (hertz, end);

    public void NoteUpload(int device, int accessPoint, double start, double seconds) =>
        uploads[device] = (accessPoint, start, start + seconds);

    public void BeginSlot()
    {
        Array.Clear(cpus);
        Array.Clear(uploads);
        Array.Clear(isKept);
        Array.Clear(freeFrom);
    }

    /// <summary>Copies what is kept into the decision, and marks the access points that it occupies.</summary>
    public void CarryOver(Slot slot, SlotRest rest, Decision decision, bool[] isTaken)
    {
        var slack = Rounding * network.Timing.SlotSeconds;
        for (var i = 0; i < isKept.Length; i++)
        {
            isKept[i] = !network.Devices[i].HasTasks;
            if (uploads[i] is var (accessPoint, start, end) && (isKept[i] || start <= rest.From + slack))
            {
                freeFrom[accessPoint] = Math.Max(freeFrom[accessPoint], end + network.Timing.SwitchSeconds);
                isKept[i] |= end > rest.Now + slack;
            }

            uploads[i] = isKept[i] ? uploads[i] : null;
            decision.CpuHertz[i] = isKept[i] ? slot.Plan.CpuHertz[i] : 0;
        }

        foreach (var wpt in slot.Plan.WptWindows)
        {
            decision.WptWindows.Add(wpt);
        }

        foreach (var compute in slot.Plan.ComputeWindows)
        {
            if (isKept[compute.Device])
            {
                decision.ComputeWindows.Add(compute);
            }
        }

        foreach (var upload in slot.Plan.UploadWindows)
        {
            if (isKept[upload.Device])
            {
                decision.UploadWindows.Add(upload);
                isTaken[upload.AccessPoint] = true;
            }
        }
    }
}
