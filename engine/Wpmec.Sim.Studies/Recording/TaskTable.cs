namespace Wpmec.Sim.Studies;

/// <summary>Writes a row for each task of a run, in the order of their arrival.</summary>
internal sealed class TaskTable
{
    public const string FileName = "tasks.csv";

    // Rows wait for the tasks before them. Beyond this many, a task that stays open gets its row out of turn.
    private const int MostWaiting = 1_000_000;

    private readonly CsvWriter csv;
    private readonly PriorityQueue<(EndedTask Task, bool IsOpen), long> waiting = new();
    private long next;

    public TaskTable(CsvWriter csv)
    {
        this.csv = csv;
        csv.Header("task", "device", "arrival_s", "bits", "cycles", "place", "end_s", "outcome", "ap", "server", "deadline_s");
    }

    public void Add(SlotReport report)
    {
        var slot = report.Closing;
        foreach (var task in slot.EndedTasks)
        {
            waiting.Enqueue((task, false), task.Id);
        }

        if (report.Slot == report.Setup.Slots - 1)
        {
            foreach (var task in Enumerable.Range(0, report.DeviceCount).SelectMany(slot.WaitingTasks).Concat(slot.OffloadedTasks))
            {
                waiting.Enqueue((SoFar(task, report.Setup.Slots * report.Network.Timing.SlotSeconds), true), task.Id);
            }
        }

        while (waiting.TryPeek(out _, out var id) && (id <= next || waiting.Count > MostWaiting))
        {
            WriteNext();
        }
    }

    /// <summary>A run that has failed leaves rows behind those of its open tasks.</summary>
    public void Finish()
    {
        while (waiting.Count > 0)
        {
            WriteNext();
        }
    }

    private static EndedTask SoFar(WaitingTask task, double runSeconds) =>
        new()
        {
            Id = task.Id,
            Device = task.Device,
            Bits = task.SizeBits,
            Cycles = task.SizeBits * task.CyclesPerBit,
            ArrivalSeconds = runSeconds - task.AgeSeconds,
            AccessPoint = task.AccessPoint,
            Server = task.Server,
            DeadlineSeconds = task.DeadlineSeconds,
            IsLocal = task.IsBegunLocally || task.Place == TaskPlace.Cpu,
        };

    private static string PlaceOf(EndedTask task) =>
        (task.IsLocal, task.Server) switch
        {
            (true, null) => "local",
            (true, _) => "split",
            (false, null) => "",
            (false, Cloud.Server) => "cloud",
            _ => "edge",
        };

    private void WriteNext()
    {
        var (task, isOpen) = waiting.Dequeue();
        next = Math.Max(next, task.Id + 1);
        csv.Whole(task.Id)
            .Numbers(task.Device, Units.Tidy(task.ArrivalSeconds), task.Bits, task.Cycles)
            .Text(PlaceOf(task))
            .Numbers(isOpen ? null : Units.Tidy(task.EndSeconds))
            .Text(
                isOpen ? "open"
                : task.IsDropped ? "dropped"
                : "done"
            )
            .Numbers(task.AccessPoint);
        (task.Server == Cloud.Server ? csv.Text("cloud") : csv.Numbers(task.Server))
            .Numbers(double.IsFinite(task.DeadlineSeconds) ? task.DeadlineSeconds : null)
            .EndRow();
    }
}
