namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>Which tasks a device's buffer drops.</summary>
internal static class Buffers
{
    /// <summary>The tasks that must go now that the newest has joined the others. A packet keeps its room, because it may be lost.</summary>
    public static List<Job> Excess(Device device, List<Job> waiting, Func<Job, double> bitsOnAir)
    {
        bool Fit(IEnumerable<Job> jobs) =>
            jobs.Count() <= device.BufferTasks && jobs.Sum(job => job.WaitingBits + bitsOnAir(job)) <= device.BufferBits + Work.Dust;
        return Fit(waiting) ? []
            : device.DropsOldWhenFull && Fit([waiting[^1]]) ? [.. waiting.TakeWhile((_, k) => !Fit(waiting.Skip(k)))]
            : [waiting[^1]];
    }
}
