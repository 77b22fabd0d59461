namespace Wpmec.Plugins.Baselines;

/// <summary>What a slot's phases leave of the time to a deadline. All times count from the start of this slot.</summary>
internal static class UsableTime
{
    private const double Rounding = 1e-9;

    /// <summary>How long a CPU can work: it rests through the decision delay of every slot, not only of this one.</summary>
    public static double CpuSecondsUntil(this Timing timing, double due)
    {
        var slots = Math.Floor(due / timing.SlotSeconds);
        var seconds = slots * timing.ComputeSeconds + Math.Max(0, due - slots * timing.SlotSeconds - timing.DecisionDelaySeconds);
        return seconds > Rounding * timing.SlotSeconds ? seconds : 0;
    }

    /// <summary>The slots in which a CPU works, if it works for some seconds.</summary>
    public static double SlotsFor(this Timing timing, double cpuSeconds) =>
        Math.Max(1, Math.Ceiling(cpuSeconds / timing.ComputeSeconds - Rounding));

    /// <summary>The last moment at which a result can be ready, if it needs some seconds of the download windows.</summary>
    public static double LatestResult(this Timing timing, double due, double downloadSeconds)
    {
        var (slot, window) = (timing.SlotSeconds, timing.DownloadWindowSeconds);
        if (downloadSeconds == 0 || double.IsInfinity(due))
        {
            return due;
        }

        var slots = Math.Floor(due / slot);
        var spare = slots * window + Math.Max(0, due - (slots + 1) * slot + window) - downloadSeconds;
        return spare >= 0 ? spare + (Math.Floor(spare / window) + 1) * (slot - window) : double.NegativeInfinity;
    }
}
