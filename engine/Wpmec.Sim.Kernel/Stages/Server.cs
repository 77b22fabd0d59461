namespace Wpmec.Sim.Kernel;

/// <summary>The server of an access point, or the cloud. Jobs run on into later slots, and energy is spent as their cycles run.</summary>
/// <remarks>The index is that of the access point, or <see cref="Cloud.Server"/>.</remarks>
internal sealed class Server(IServer given, int index, DeviceParts parts, Referee referee)
    : SharedStation(parts.Clock, parts.Journal, parts.Network.Timing.SlotSeconds, Turns.For(given.Sharing, given.Cores))
{
    private const double Slack = 1 + Referee.Tolerance;
    private const int MostNamed = 8;

    private readonly (double Hertz, double Cores, double Joules) core = (given.CpuHertz, given.Cores, given.JoulesPerCycle);

    public override DropPlace Place => index == Cloud.Server ? DropPlace.Cloud : DropPlace.Edge;

    public override bool IsInstant { get; } = double.IsPositiveInfinity(given.CpuHertz) && given.Sharing != ServerSharing.Scheduler;

    /// <summary>Whether the scheduler sets the speeds. A unit of progress is then a second, and otherwise a cycle of each running job.</summary>
    public bool IsSteered { get; } = given.Sharing == ServerSharing.Scheduler;

    public string Name => index == Cloud.Server ? "the cloud" : $"the server of AP {index}";

    /// <summary>How long all its cores would need for the work that it has.</summary>
    public double BacklogSeconds(double now) => Backlog(now) / core.Hertz / core.Cores;

    public override double CyclesLeft(Job job, double now) => WorkLeft(job, DoneBy(now));

    /// <summary>Holds the speeds of the running tasks to the cores.</summary>
    public void CheckFit()
    {
        if (IsSteered && Speeds > core.Hertz * core.Cores * Slack)
        {
            var ids = Running.Select(job => job.Task!.Id).ToList();
            var named = string.Join(", ", ids.Take(MostNamed)) + (ids.Count > MostNamed ? $" and {ids.Count - MostNamed} more" : "");
            throw referee.Violation(
                $"the speeds of tasks {named} add up to {Speeds:G9} Hz, but the cores of {Name} have {core.Hertz * core.Cores:G9} Hz"
            );
        }
    }

    public void CheckSpeed(WorkTask task, double hertz)
    {
        if (hertz > core.Hertz * Slack)
        {
            throw referee.Violation(
                $"task {task.Id} is served at {hertz} Hz, but it runs on one core of {Name}, which has {core.Hertz} Hz"
            );
        }
    }

    protected override double WorkOf(Job job) => job.Bits * job.CyclesPerBit;

    protected override double RateWith(int jobs) =>
        IsSteered ? 1
        : jobs <= core.Cores ? core.Hertz
        : core.Hertz * core.Cores / jobs;

    protected override double SpeedOf(Job job)
    {
        if (!IsSteered)
        {
            return 1;
        }

        CheckSpeed(job.Task!, job.Task!.ServedHertz);
        return job.Task.ServedHertz;
    }

    protected override double JoulesPerWork(double speed) =>
        IsSteered ? core.Joules + given.CpuEnergyCoefficient * speed * speed : core.Joules;

    protected override void Spend(double spentJoules) => Journal.Served(index == Cloud.Server, spentJoules);

    protected override PhaseRecord Stretch(Job job, double start, double end, double work, double spentJoules) =>
        new(
            index == Cloud.Server ? Phase.Cloud : Phase.Edge,
            start,
            end,
            index == Cloud.Server ? job.AccessPoint : index,
            job.Device,
            work / job.CyclesPerBit,
            spentJoules
        )
        {
            Task = job.Task?.Id,
        };

    protected override void Worked(double amount, double from, double to)
    {
        // A task may come with its speed at the instant at which another leaves.
        if (IsSteered && to - from > Clock.InstantSeconds)
        {
            CheckFit();
        }

        base.Worked(amount, from, to);
    }
}
