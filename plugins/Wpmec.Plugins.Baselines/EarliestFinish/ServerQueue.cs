namespace Wpmec.Plugins.Baselines;

/// <summary>A job that a server has or is to get. It leaves at its due time if it is not done by then.</summary>
internal readonly record struct ServerJob(double Arrival, double Cycles, int Device, double Due);

/// <summary>Foresees a server's work under its cores and its sharing rule, if no other job comes.</summary>
internal sealed class ServerQueue(double hertz, double cores, ServerSharing sharing, int devices)
{
    private readonly List<ServerJob> jobs = [];
    private readonly List<(ServerJob Job, double Left, bool IsAsked, bool Runs)> present = [];
    private readonly long[] servedInStep = new long[devices];
    private double busyUntil;
    private double unlistedCycles;
    private long step;

    public bool IsInstant => double.IsPositiveInfinity(hertz);

    public void Reset(double now, double backlogCycles)
    {
        jobs.Clear();
        (busyUntil, unlistedCycles) = (now, backlogCycles);
    }

    /// <summary>A job that is a part of the backlog. What is not listed so goes first, on all cores.</summary>
    public void List(ServerJob job)
    {
        unlistedCycles -= job.Cycles;
        Add(job);
    }

    public void Add(ServerJob job)
    {
        if (!IsInstant && job.Arrival < job.Due)
        {
            jobs.Insert(PlaceOf(job), job);
        }
    }

    /// <summary>When a further job would end, if it had no deadline. The search gives up at a time that is too late to matter.</summary>
    public double End(ServerJob asked, double tooLate)
    {
        var alone = asked.Arrival + asked.Cycles / hertz;
        if (IsInstant || alone >= tooLate || (double.IsInfinity(cores) && sharing != ServerSharing.Devices))
        {
            return alone;
        }

        var place = PlaceOf(asked);
        jobs.Insert(place, asked with { Due = double.PositiveInfinity });
        var end = Run(place, tooLate);
        jobs.RemoveAt(place);
        return end;
    }

    private int PlaceOf(ServerJob job)
    {
        var place = jobs.Count;
        while (place > 0 && jobs[place - 1].Arrival > job.Arrival)
        {
            place--;
        }

        return place;
    }

    private double Run(int asked, double tooLate)
    {
        var (now, next) = (busyUntil + Math.Max(0, unlistedCycles) / hertz / cores, 0);
        present.Clear();
        while (now < tooLate)
        {
            for (; next < jobs.Count && jobs[next].Arrival <= now; next++)
            {
                present.Add((jobs[next], jobs[next].Cycles, next == asked, false));
            }

            var speed = hertz * Math.Min(1, cores / GiveTurns());
            var until = next < jobs.Count ? jobs[next].Arrival : double.PositiveInfinity;
            foreach (var (job, left, _, runs) in present)
            {
                until = Math.Min(until, Math.Min(Math.Max(now, job.Due), runs ? now + left / speed : until));
            }

            for (var k = present.Count - 1; k >= 0; k--)
            {
                var (job, left, isAsked, runs) = present[k];
                if (!(job.Due <= until || (runs && now + left / speed <= until)))
                {
                    present[k] = (job, runs ? left - speed * (until - now) : left, isAsked, runs);
                }
                else if (isAsked)
                {
                    return until;
                }
                else
                {
                    present.RemoveAt(k);
                }
            }

            now = until;
        }

        return now;
    }

    /// <summary>Marks the jobs that run, and counts them.</summary>
    private int GiveTurns()
    {
        var count = 0;
        step++;
        for (var k = 0; k < present.Count; k++)
        {
            var (job, left, isAsked, _) = present[k];
            var runs = sharing switch
            {
                ServerSharing.Fifo => k < cores,
                ServerSharing.Devices => servedInStep[job.Device] != step,
                _ => true,
            };
            (present[k], servedInStep[job.Device], count) = ((job, left, isAsked, runs), step, count + (runs ? 1 : 0));
        }

        return count;
    }
}
