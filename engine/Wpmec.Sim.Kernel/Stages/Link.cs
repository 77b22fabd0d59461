namespace Wpmec.Sim.Kernel;

/// <summary>A backhaul sends the bits of one job at a time, and spends energy as it does.</summary>
internal sealed class Link(Backhaul backhaul, DeviceParts parts)
    : SharedStation(parts.Clock, parts.Journal, parts.Network.Timing.SlotSeconds, new FifoTurns(1))
{
    public override DropPlace Place => DropPlace.Backhaul;

    public override bool IsInstant => double.IsPositiveInfinity(backhaul.BitsPerSecond);

    public override double CyclesLeft(Job job, double now) => job.Bits * job.CyclesPerBit;

    protected override double WorkOf(Job job) => job.Bits;

    protected override double RateWith(int jobs) => backhaul.BitsPerSecond;

    protected override double JoulesPerWork(double speed) => backhaul.JoulesPerBit;

    protected override void Spend(double spentJoules) => Journal.Forwarded(spentJoules);

    protected override PhaseRecord Stretch(Job job, double start, double end, double work, double spentJoules) =>
        new(Phase.Backhaul, start, end, job.AccessPoint, job.Device, work, spentJoules) { Task = job.Task?.Id };
}

/// <summary>A backhaul's latency in one direction. Any number of jobs wait it out side by side.</summary>
internal sealed class Transit(Backhaul backhaul, DeviceParts parts, bool carriesResults)
    : SharedStation(parts.Clock, parts.Journal, parts.Network.Timing.SlotSeconds, new FifoTurns(double.PositiveInfinity))
{
    public override DropPlace Place => DropPlace.Backhaul;

    public override bool IsInstant => backhaul.LatencySeconds == 0;

    public override double CyclesLeft(Job job, double now) => carriesResults ? 0 : job.Bits * job.CyclesPerBit;

    protected override double WorkOf(Job job) => backhaul.LatencySeconds;

    protected override double RateWith(int jobs) => 1;

    protected override double JoulesPerWork(double speed) => 0;

    protected override void Spend(double spentJoules) { }

    protected override PhaseRecord Stretch(Job job, double start, double end, double work, double spentJoules) =>
        new(Phase.Transit, start, end, job.AccessPoint, job.Device) { Task = job.Task?.Id };
}
