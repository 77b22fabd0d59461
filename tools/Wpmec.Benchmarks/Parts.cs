namespace Wpmec.Benchmarks;

/// <summary>Where the time of <c>proposed</c> goes. Each part is run alone, on what it saw in a recorded run of 10,000 slots.</summary>
public class Parts
{
    private readonly Workload workload = new();
    private readonly Recording recording;

    public Parts() => recording = new Recording(workload);

    [Benchmark(Baseline = true)]
    public string Whole() => workload.Run();

    /// <summary>The channel and the arrivals.</summary>
    [Benchmark]
    public void Draws()
    {
        using var setup = workload.Build();
        var slot = new Slot(setup.Network);
        for (var index = 0; index < setup.Slots; index++)
        {
            Draw(setup, slot, index);
        }
    }

    /// <summary>The draws, and as many bare SimSharp events as the run has: no kernel can be faster.</summary>
    [Benchmark]
    public void Floor()
    {
        using var setup = workload.Build();
        var (slot, clock) = (new Slot(setup.Network), new EventClock(1, mostPending: 16));
        var nothing = new TimedEvent(clock, Moment.SlotEnds, _ => { });
        foreach (var (index, recorded) in recording.Slots.Index())
        {
            Draw(setup, slot, index);
            var events = 3 + recorded.Wpt.Length + recorded.Uploads.Length;
            clock.BeginSlot(index);
            for (var k = 0; k < events; k++)
            {
                clock.At(1, nothing);
                clock.Step();
            }
        }
    }

    [Benchmark]
    public void DrawsAndScheduler()
    {
        using var setup = workload.Build();
        var (slot, decision) = (new Slot(setup.Network), new Decision(setup.Network.Devices.Count));
        foreach (var (index, recorded) in recording.Slots.Index())
        {
            Draw(setup, slot, index);
            recorded.Backlog.CopyTo(slot.Backlog, 0);
            recorded.Battery.CopyTo(slot.Battery, 0);
            decision.Clear();
            setup.Scheduler.Model.Decide(slot, decision);
        }
    }

    /// <summary>All but the scheduler: draws, events, checks, physics and metrics.</summary>
    [Benchmark]
    public string DrawsKernelAndMetrics()
    {
        using var setup = workload.Build() with { Scheduler = new Named<IScheduler>("replay", recording) };
        return new SimulationRun(setup).Run().Fingerprint;
    }

    /// <summary>Following every bit from its arrival to its result, which is most of the metrics.</summary>
    [Benchmark]
    public void DelayMetrics()
    {
        var delays = new DelayHistogram();
        BitQueue[] queues = [.. recording.Slots[0].Finished.Select(_ => new BitQueue(1 << 16))];
        foreach (var (index, recorded) in recording.Slots.Index())
        {
            for (var i = 0; i < queues.Length; i++)
            {
                queues[i].Finish(recorded.Finished[i], index + 1, delays);
                queues[i].Add(new Batch(index + 1, recorded.Arrived[i]));
            }
        }
    }

    private static void Draw(RunSetup setup, Slot slot, int index)
    {
        setup.Channel.Model.Draw(index, slot.UplinkGains, slot.DownlinkGains);
        setup.Arrivals[0].Arrivals.Model.Draw(index, slot.Arrived.AsSpan(0, slot.ArrivedBits.Length));
    }
}
