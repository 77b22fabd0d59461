namespace Wpmec.Sim.Kernel;

/// <summary>Jobs that are served in the order in which they came. Any of them can leave at a constant cost.</summary>
internal sealed class Fifo
{
    private Job? last;

    public Job? First { get; private set; }

    public IEnumerable<Job> Jobs()
    {
        for (var job = First; job is not null; job = job.Behind)
        {
            yield return job;
        }
    }

    public void Add(Job job)
    {
        (job.Ahead, job.Behind) = (last, null);
        last?.Behind = job;
        (First, last) = (First ?? job, job);
    }

    public void Remove(Job job)
    {
        job.Ahead?.Behind = job.Behind;
        job.Behind?.Ahead = job.Ahead;
        (First, last) = (First == job ? job.Behind : First, last == job ? job.Ahead : last);
    }
}
