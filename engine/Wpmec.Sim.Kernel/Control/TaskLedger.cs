namespace Wpmec.Sim.Kernel;

/// <summary>Lists the tasks that a call is to be told of. It keeps only marks in the chains of ended tasks, until somebody asks.</summary>
internal sealed class TaskLedger(Plant plant, double slotSeconds) : ITaskLedger
{
    private readonly OpenTasks tasks = plant.Uplink.Parts.Tasks;
    private readonly List<EndedTask> ended = [];
    private (WorkTask? Last, WorkTask? Known) news;
    private WorkTask? lastShown;
    private bool areEndedListed;

    public void ShowWake() => (news, lastShown, areEndedListed) = ((tasks.LastEnded, lastShown), tasks.LastEnded, false);

    /// <summary>Probes see all that has ended in the slot.</summary>
    public void ShowClosing() => (news, areEndedListed) = ((tasks.LastEndedBefore, null), false);

    /// <summary>The next regular call sees what no call of the slot has.</summary>
    public void ForgetShown() => (news.Known, lastShown, areEndedListed) = (lastShown, null, false);

    public IReadOnlyList<EndedTask> Ended()
    {
        if (!areEndedListed)
        {
            ended.Clear();
            for (var task = news.Last; task != news.Known; task = task!.NextSpare)
            {
                ended.Add(Describe(task!));
            }

            // A CPU may report late.
            ended.Sort(static (a, b) => (a.EndSeconds, a.Id).CompareTo((b.EndSeconds, b.Id)));
            areEndedListed = true;
        }

        return ended;
    }

    private EndedTask Describe(WorkTask task) =>
        new()
        {
            Id = task.Id,
            Device = task.Device,
            Bits = task.Bits,
            ArrivalSeconds = task.ArrivalSlot * slotSeconds,
            EndSeconds = task.EndSlot * slotSeconds,
            IsDropped = task.IsDropped,
        };
}
