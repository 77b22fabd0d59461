using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>An access point's edge server. Jobs run on into later slots, and energy is spent as their cycles run.</summary>
internal sealed class Server(Network network, int index, EventClock clock, Journal journal, IReceiver onward)
    : Station(clock, Moment.EdgeJobEnds, onward)
{
    private readonly AccessPoint accessPoint = network.AccessPoints[index];
    private readonly Fifo queue = new();
    private double backlogCycles;

    public override DropPlace Place => DropPlace.Edge;

    public override IEnumerable<Job> Jobs => queue.Jobs();

    public bool IsUnlimited => double.IsPositiveInfinity(accessPoint.CpuHertz);

    public double BacklogCycles(double now) => queue.First is null ? 0 : Math.Max(0, backlogCycles - DoneBy(now));

    public override double UnbookedJoules(double now) => accessPoint.JoulesPerCycle * DoneBy(now);

    public void EndSlot() => CloseWindow();

    public void BeginSlot()
    {
        Rate = accessPoint.CpuHertz;
        OpenWindow(0, network.Timing.SlotSeconds, network.Timing.SlotSeconds);
        Resume(0);
    }

    protected override bool Admit(Job job, double now)
    {
        journal.Received(index, job.Bits);
        job.Remaining = job.Bits * network.DeviceArray[job.Device].CyclesPerBit;
        if (IsUnlimited)
        {
            Spend(job, job.Remaining, now, now);
            return false;
        }

        backlogCycles = (queue.First is null ? 0 : backlogCycles) + job.Remaining;
        queue.Add(job);
        return true;
    }

    protected override void Remove(Job job)
    {
        backlogCycles -= job.Remaining;
        queue.Remove(job);
    }

    protected override void TakeNext() => Serve(queue.First);

    protected override void Worked(double amount, double from, double to)
    {
        Current!.Remaining -= amount;
        backlogCycles -= amount;
        Spend(Current, amount, from, to);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Spend(Job job, double cycles, double start, double end) =>
        journal.Served(index, job.Device, start, end, cycles, accessPoint.JoulesPerCycle * cycles);
}
