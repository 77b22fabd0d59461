namespace Wpmec.Sim.Kernel;

/// <summary>The placed tasks that have bits at one device. The CPU and each access point have theirs in the order of placing.</summary>
internal sealed class PlacedTasks
{
    private Dictionary<int, LinkedList<WorkTask>>? lines;

    /// <param name="place">An access point, or <see cref="WorkTask.OwnCpu"/>.</param>
    public LinkedListNode<WorkTask>? FirstWith(int place) => lines?.GetValueOrDefault(place)?.First;

    public void MoveToBack(WorkTask task, int place, int server)
    {
        var turn = task.Turn ??= new(task);
        turn.List?.Remove(turn);
        lines ??= [];
        (lines.TryGetValue(place, out var line) ? line : lines[place] = []).AddLast(turn);
        (task.PlacedWith, task.Route) = (place, (place, server));
    }
}
