namespace Wpmec.Plugins.Baselines;

/// <summary>
/// The waiting tasks of all devices, in the order in which they are planned: the begun ones, and then the others by age.
/// A long queue is read only a few tasks beyond those that finish in this slot.
/// </summary>
internal sealed class TaskLine(int devices)
{
    private const int TasksAhead = 3;

    private readonly List<WaitingTask> begun = [];
    private readonly PriorityQueue<(WaitingTask Task, int Place), long> heads = new();
    private readonly int[] room = new int[devices];

    // Each device's tasks below this id may have been placed. They are always planned again, or they would stay ahead of the rest.
    private readonly long[] plannedBelow = new long[devices];

    public IReadOnlyList<WaitingTask> Begun => begun;

    public void Read(Slot slot)
    {
        begun.Clear();
        for (var i = 0; i < room.Length; i++)
        {
            var tasks = slot.WaitingTasks(i);
            for (var k = 0; k < tasks.Count && tasks[k] is var task && task.Id < plannedBelow[i]; k++)
            {
                if (task.IsBegun)
                {
                    begun.Add(task);
                }
            }

            room[i] = TasksAhead;
            Advance(slot, i, 0);
        }

        begun.Sort(static (a, b) => a.Id.CompareTo(b.Id));
    }

    /// <summary>Gives the others to a planner, which says whether each is left for a later slot.</summary>
    public void ForOthers(Slot slot, Func<WaitingTask, bool> plan)
    {
        while (heads.TryDequeue(out var head, out _))
        {
            var task = head.Task;
            plannedBelow[task.Device] = Math.Max(plannedBelow[task.Device], task.Id + 1);
            room[task.Device] -= plan(task) ? 1 : 0;
            Advance(slot, task.Device, head.Place + 1);
        }
    }

    private void Advance(Slot slot, int device, int place)
    {
        for (var tasks = slot.WaitingTasks(device); place < tasks.Count; place++)
        {
            var task = tasks[place];
            var wasPlanned = task.Id < plannedBelow[device];
            if (!(wasPlanned && task.IsBegun))
            {
                (wasPlanned || room[device] > 0 ? heads : null)?.Enqueue((task, place), task.Id);
                return;
            }
        }
    }
}
