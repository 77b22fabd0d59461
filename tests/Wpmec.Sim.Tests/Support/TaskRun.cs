namespace Wpmec.Sim.Tests;

/// <summary>A task of a test's own. Its time counts from the start of the run.</summary>
internal sealed record GivenTask(double Seconds, int Device, double Bits, double? CyclesPerBit = null, double? DeadlineSeconds = null);

/// <summary>Runs given tasks, in the order of their times, so that a task's id is its place in the list. The scenario needs <c>at: any_time</c>.</summary>
internal sealed class TaskRun : IArrivals, IMetric
{
    private readonly ILookup<(long Slot, int Device), GivenTask> tasks;
    private readonly double slotSeconds;

    public TaskRun(RunSettings settings, IEnumerable<GivenTask> given, Action<Slot, Decision>? decide)
    {
        slotSeconds = settings.Timing.SlotSeconds;
        tasks = given.ToLookup(task => ((long)Math.Floor(task.Seconds / slotSeconds + 1e-9), task.Device));
        Run = new Observed(settings, decide, this, this);
    }

    public Observed Run { get; }

    public SortedDictionary<long, EndedTask> Ended { get; } = [];

    /// <summary>The tasks that have left their devices and are open at the end.</summary>
    public List<WaitingTask> LastOffloaded { get; private set; } = [];

    public bool DescribesTasks => true;

    public IEnumerable<double> EndsInMs => Ended.Values.Select(task => 1000 * task.EndSeconds);

    public IEnumerable<long> Dropped => Ended.Values.Where(task => task.IsDropped).Select(task => task.Id);

    public void Draw(long slot, Span<double> bits)
    {
        for (var i = 0; i < bits.Length; i++)
        {
            bits[i] = tasks[(slot, i)].Sum(task => task.Bits);
        }
    }

    public IEnumerable<double> SplitIntoTasks(long slot, int place, double bits) => tasks[(slot, place)].Select(task => task.Bits);

    public IEnumerable<double> ArrivalSeconds(long slot, int place) =>
        tasks[(slot, place)].Select(task => Math.Max(0, task.Seconds - slot * slotSeconds));

    public IEnumerable<(double? CyclesPerBit, double? DeadlineSeconds)> DescribeTasks(long slot, int place) =>
        tasks[(slot, place)].Select(task => (task.CyclesPerBit, task.DeadlineSeconds));

    public void Observe(Slot slot, SlotOutcome outcome)
    {
        foreach (var task in slot.EndedTasks)
        {
            Ended.Add(task.Id, task);
        }

        LastOffloaded = [.. slot.OffloadedTasks];
    }

    public IReadOnlyDictionary<string, double> Result() => new Dictionary<string, double>();
}
