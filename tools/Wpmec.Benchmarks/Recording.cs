namespace Wpmec.Benchmarks;

/// <summary>What a run's scheduler saw and decided. As a scheduler, it decides the same again.</summary>
internal sealed class Recording : IScheduler, IProbe
{
    private readonly IScheduler original;

    public Recording(Workload workload)
    {
        using var setup = workload.Build();
        original = setup.Scheduler.Model;
        new SimulationRun(setup with { Scheduler = new Named<IScheduler>("recorder", this) }, this).Run();
    }

    public List<RecordedSlot> Slots { get; } = [];

    public void Decide(Slot slot, Decision decision)
    {
        if (slot.Index == Slots.Count)
        {
            original.Decide(slot, decision);
            Slots.Add(
                new RecordedSlot(
                    [.. slot.BacklogBits],
                    [.. slot.BatteryJoules],
                    [.. decision.CpuHertz],
                    [.. decision.Wpt],
                    [.. decision.Uploads]
                )
            );
            return;
        }

        var recorded = Slots[(int)slot.Index];
        recorded.Hertz.CopyTo(decision.CpuHertz);
        foreach (var (accessPoint, watts, seconds) in recorded.Wpt)
        {
            decision.TransferPower(accessPoint, watts, seconds);
        }

        foreach (var (device, accessPoint, watts, seconds) in recorded.Uploads)
        {
            decision.Upload(device, accessPoint, watts, seconds);
        }
    }

    public void SlotEnded(SlotReport report) =>
        Slots[^1] = Slots[^1] with
        {
            Arrived = [.. report.Closing.ArrivedBits],
            Finished = [.. report.LocalBits.Zip(report.OffloadedBits, (local, offloaded) => local + offloaded).Take(report.DeviceCount)],
        };
}

internal sealed record RecordedSlot(double[] Backlog, double[] Battery, double[] Hertz, WptWindow[] Wpt, UploadWindow[] Uploads)
{
    public double[] Arrived { get; init; } = [];

    public double[] Finished { get; init; } = [];
}
