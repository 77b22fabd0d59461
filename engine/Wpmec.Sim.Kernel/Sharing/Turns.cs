namespace Wpmec.Sim.Kernel;

/// <summary>The rule by which the jobs at a station get their turn. Those that have it are served side by side.</summary>
internal abstract class Turns
{
    public static Turns For(ServerSharing sharing, double cores) =>
        sharing switch
        {
            ServerSharing.Fifo => new FifoTurns(cores),
            ServerSharing.Tasks => new FifoTurns(double.PositiveInfinity),
            ServerSharing.Devices => new GroupTurns(job => job.Device),

            // The parts of a task follow each other, as it has one speed.
            _ => new GroupTurns(job => job.Task!.Order),
        };

    /// <summary>Whether a job that came now would have its turn at once.</summary>
    public abstract bool HasRoomFor(Job job);

    /// <summary>Notes a job that has joined the back of the station's queue, and returns whether it has its turn.</summary>
    public abstract bool Join(Job job);

    /// <summary>Notes a job that is about to leave that queue, and returns the one that gets its turn, if any.</summary>
    public abstract Job? Leave(Job job);
}

/// <summary>The oldest so many jobs have their turn.</summary>
internal sealed class FifoTurns(double places) : Turns
{
    private Job? firstWaiting;
    private int taken;

    public override bool HasRoomFor(Job job) => taken < places;

    public override bool Join(Job job)
    {
        if (taken < places)
        {
            taken++;
            return true;
        }

        firstWaiting ??= job;
        return false;
    }

    public override Job? Leave(Job job)
    {
        var next = job.HasTurn ? firstWaiting : null;
        if (firstWaiting is not null && (job.HasTurn || job == firstWaiting))
        {
            firstWaiting = firstWaiting.Behind;
        }

        taken -= job.HasTurn && next is null ? 1 : 0;
        return next;
    }
}

/// <summary>The oldest job of each group has its turn.</summary>
internal sealed class GroupTurns(Func<Job, long> groupOf) : Turns
{
    private readonly Dictionary<long, Job> lastOfGroup = [];

    public override bool HasRoomFor(Job job) => !lastOfGroup.ContainsKey(groupOf(job));

    public override bool Join(Job job)
    {
        (job.AheadInGroup, job.BehindInGroup) = (lastOfGroup.GetValueOrDefault(groupOf(job)), null);
        job.AheadInGroup?.BehindInGroup = job;
        lastOfGroup[groupOf(job)] = job;
        return job.AheadInGroup is null;
    }

    public override Job? Leave(Job job)
    {
        var (ahead, behind) = (job.AheadInGroup, job.BehindInGroup);
        ahead?.BehindInGroup = behind;
        behind?.AheadInGroup = ahead;
        if (behind is null && ahead is null)
        {
            lastOfGroup.Remove(groupOf(job));
        }
        else if (behind is null)
        {
            lastOfGroup[groupOf(job)] = ahead!;
        }

        return ahead is null ? behind : null;
    }
}
