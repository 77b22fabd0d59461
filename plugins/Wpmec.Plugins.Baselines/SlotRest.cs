namespace Wpmec.Plugins.Baselines;

/// <summary>The time that a decision can use, if it is made at some time in the slot. All times count from the start of this slot.</summary>
internal readonly record struct SlotRest(Timing Timing, double Now)
{
    private const double Rounding = 1e-9;

    /// <summary>When the decision takes effect.</summary>
    public double From => Now + Timing.DecisionDelaySeconds;

    /// <summary>How long a CPU can still work in this slot.</summary>
    public double ComputeSeconds => Timing.ComputeSeconds - Now;

    /// <summary>How long a CPU can work: it rests through the decision delay of every slot, not only of this one.</summary>
    public double CpuSecondsUntil(double due)
    {
        var slots = Math.Floor(due / Timing.SlotSeconds);
        var seconds = slots * Timing.ComputeSeconds + Math.Max(0, due - slots * Timing.SlotSeconds - Timing.DecisionDelaySeconds) - Now;
        return seconds > Rounding * Timing.SlotSeconds ? seconds : 0;
    }

    /// <summary>How long a CPU can work in some slots, of which this is the first.</summary>
    public double CpuSecondsIn(double slots) => Math.Max(0, slots * Timing.ComputeSeconds - Now);

    /// <summary>The slots in which a CPU works, if it works for some seconds.</summary>
    public double SlotsFor(double cpuSeconds) => Math.Max(1, Math.Ceiling((cpuSeconds + Now) / Timing.ComputeSeconds - Rounding));

    /// <summary>The last moment at which a result can be ready, if it needs some seconds of the download windows.</summary>
    public double LatestResult(double due, double downloadSeconds)
    {
        var (slot, window) = (Timing.SlotSeconds, Timing.DownloadWindowSeconds);
        if (downloadSeconds == 0 || double.IsInfinity(due))
        {
            return due;
        }

        var slots = Math.Floor(due / slot);
        var spare = slots * window + Math.Max(0, due - (slots + 1) * slot + window) - downloadSeconds;
        return spare >= 0 ? spare + (Math.Floor(spare / window) + 1) * (slot - window) : double.NegativeInfinity;
    }
}
