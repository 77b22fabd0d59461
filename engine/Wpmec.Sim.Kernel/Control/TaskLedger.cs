namespace Wpmec.Sim.Kernel;

/// <summary>Lists the tasks that a call is to be told of. It keeps only marks in the chains of ended tasks, until somebody asks.</summary>
internal sealed class TaskLedger(Plant plant, double slotSeconds) : ITaskLedger
{
    private readonly OpenTasks tasks = plant.Uplink.Parts.Tasks;
    private readonly List<EndedTask> ended = [];
    private readonly List<WaitingTask> offloaded = [];
    private (WorkTask? Last, WorkTask? Known) news;
    private WorkTask? lastAtOpening;
    private WorkTask? lastShown;
    private bool areEndedListed;

    // The limit with which the offloaded tasks have been listed for this call, or 0.
    private int listedWith;

    /// <summary>Adds what buffers have dropped at the slot's very start, and returns whether there is any.</summary>
    public bool ShowOpening()
    {
        (lastAtOpening, lastShown, areEndedListed) = (tasks.LastEnded, tasks.LastEnded, false);
        return lastShown is not null;
    }

    public void ShowWake()
    {
        Show(tasks.LastEnded, lastShown);
        lastShown = tasks.LastEnded;
    }

    /// <summary>Probes see all that has ended in the slot.</summary>
    public void ShowClosing() => Show(tasks.LastEndedBefore, null);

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

            for (var task = lastAtOpening; task is not null; task = task.NextSpare)
            {
                ended.Add(Describe(task));
            }

            // A CPU may report late.
            ended.Sort(static (a, b) => (a.EndSeconds, a.Id).CompareTo((b.EndSeconds, b.Id)));
            areEndedListed = true;
        }

        return ended;
    }

    public IReadOnlyList<WaitingTask> Offloaded(int mostPerStation)
    {
        if (listedWith != mostPerStation)
        {
            offloaded.Clear();
            foreach (var job in plant.Routes.Stations.SelectMany(station => station.Jobs.Take(mostPerStation)))
            {
                if (job.Task is { BitsAtDevice: 0 } task && task.FirstJob == job)
                {
                    offloaded.Add(plant.Devices.WithTasks[task.Device]!.View.Describe(task));
                }
            }

            offloaded.Sort(static (a, b) => a.Id.CompareTo(b.Id));
            listedWith = mostPerStation;
        }

        return offloaded;
    }

    private void Show(WorkTask? last, WorkTask? known) =>
        (news, lastAtOpening, areEndedListed, listedWith) = ((last, known), null, false, 0);

    private EndedTask Describe(WorkTask task) =>
        new()
        {
            Id = task.Id,
            Device = task.Device,
            Bits = task.Bits,
            ArrivalSeconds = task.ArrivalSlot * slotSeconds,
            EndSeconds = task.EndSlot * slotSeconds,
            IsDropped = task.IsDropped,
            Cycles = task.Bits * task.CyclesPerBit,
            AccessPoint = task.BoundTo,
            Server = task.ServerBehind(task.BoundTo),
            DeadlineSeconds = task.DeadlineSeconds,
            IsLocal = task.IsBegunLocally || task.PlacedWith == WorkTask.OwnCpu,
        };
}
