namespace Wpmec.Sim.Kernel;

/// <summary>The running jobs of a station, with the one that ends first on top. Unlike the library's heap, it removes any in logarithmic time.</summary>
internal sealed class JobHeap
{
    private Place[] places = new Place[4];

    public int Count { get; private set; }

    public Job Top => places[0].Job;

    public Job this[int place] => places[place].Job;

    public void Add(Job job)
    {
        if (Count == places.Length)
        {
            Array.Resize(ref places, 2 * Count);
        }

        Settle(job, Count++);
    }

    public void Remove(Job job)
    {
        if (job.HeapPlace < --Count)
        {
            Settle(places[Count].Job, job.HeapPlace);
        }

        job.HeapPlace = -1;
    }

    private static bool EndsBefore(Job a, Job b) => a.EndsAt < b.EndsAt || (a.EndsAt == b.EndsAt && a.Order < b.Order);

    /// <summary>Puts a job into a vacant place, and lets it rise or sink from there.</summary>
    private void Settle(Job job, int vacant)
    {
        for (; vacant > 0 && EndsBefore(job, this[(vacant - 1) / 2]); vacant = (vacant - 1) / 2)
        {
            Put(this[(vacant - 1) / 2], vacant);
        }

        for (var child = 2 * vacant + 1; child < Count; child = 2 * vacant + 1)
        {
            child += child + 1 < Count && EndsBefore(this[child + 1], this[child]) ? 1 : 0;
            if (!EndsBefore(this[child], job))
            {
                break;
            }

            Put(this[child], vacant);
            vacant = child;
        }

        Put(job, vacant);
    }

    private void Put(Job job, int place) => (places[place], job.HeapPlace) = (new Place(job), place);

    // A struct, because storing in an array of a class checks the type each time.
    private readonly record struct Place(Job Job);
}
