namespace Wpmec.Sim.Kernel;

/// <summary>The edge computing phase: jobs run first in first out, on into later slots, and energy is spent as their cycles run.</summary>
internal sealed class EdgeServer
{
    private readonly RunState state;
    private readonly int index;
    private readonly AccessPoint accessPoint;
    private readonly Downloader downloader;
    private readonly TimedEvent jobEnds;
    private readonly Queue<EdgeJob> jobs = new();
    private double runningSince;

    public EdgeServer(RunState state, int index, Downloader downloader)
    {
        this.state = state;
        this.index = index;
        this.downloader = downloader;
        accessPoint = state.Network.AccessPoints[index];
        jobEnds = new TimedEvent(state.Clock, Moment.EdgeJobEnds, EndJob);
    }

    public bool IsUnlimited => double.IsPositiveInfinity(accessPoint.CpuHertz);

    public void BeginSlot() => StartNext(0);

    public void Receive(EdgeJob job, double now)
    {
        job.Remaining = job.Bits * CyclesPerBit(job);
        if (IsUnlimited)
        {
            // The job ends at this very instant, which needs no event of its own.
            Spend(job, job.Remaining, now, now);
            downloader.Receive(job, now);
            return;
        }

        jobs.Enqueue(job);
        state.View.EdgeBacklog[index] += job.Remaining;
        if (jobs.Count == 1)
        {
            StartNext(now);
        }
    }

    /// <summary>Accounts for the part of an unfinished job that ran in this slot.</summary>
    public void RunUntil(double slotEnd)
    {
        if (jobs.TryPeek(out var job) && slotEnd > runningSince)
        {
            RunCycles(job, Math.Min(job.Remaining, (slotEnd - runningSince) * accessPoint.CpuHertz), slotEnd);
        }
    }

    private void StartNext(double now)
    {
        if (!jobs.TryPeek(out var job))
        {
            state.View.EdgeBacklog[index] = 0;
            return;
        }

        runningSince = now;
        var end = now + job.Remaining / accessPoint.CpuHertz;
        if (state.Clock.IsBy(end, state.Timing.SlotSeconds))
        {
            state.Clock.At(Math.Min(end, state.Timing.SlotSeconds), jobEnds);
        }
    }

    private void EndJob(double now)
    {
        var job = jobs.Dequeue();
        RunCycles(job, job.Remaining, now);
        downloader.Receive(job, now);
        StartNext(now);
    }

    private void RunCycles(EdgeJob job, double cycles, double until)
    {
        job.Remaining -= cycles;
        state.View.EdgeBacklog[index] = Math.Max(0, state.View.EdgeBacklog[index] - cycles);
        Spend(job, cycles, runningSince, until);
    }

    private void Spend(EdgeJob job, double cycles, double start, double end)
    {
        var joules = accessPoint.JoulesPerCycle * cycles;
        state.Totals.EdgeJoules += joules;
        state.Events?.Add(
            new PhaseRecord(Phase.Edge, start, end)
            {
                AccessPoint = index,
                Device = job.Device,
                Bits = cycles / CyclesPerBit(job),
                Joules = joules,
            }
        );
    }

    private double CyclesPerBit(EdgeJob job) => state.Network.DeviceArray[job.Device].CyclesPerBit;
}
