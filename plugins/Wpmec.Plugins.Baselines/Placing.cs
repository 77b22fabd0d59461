namespace Wpmec.Plugins.Baselines;

/// <summary>What the schedulers that place tasks ask of one.</summary>
internal static class Placing
{
    /// <summary>When it is dropped, from the start of the slot in which it is seen at that time.</summary>
    public static double Due(this WaitingTask task, double now) => task.DeadlineSeconds - task.AgeSeconds + now;

    /// <summary>Whether both the CPU and the radio have worked on it, so that it can be placed nowhere.</summary>
    public static bool IsShared(this WaitingTask task) => task is { IsBegunLocally: true, AccessPoint: not null };

    /// <summary>Places some tasks in their order with an access point, or with the CPU. A begun one keeps its place, and only takes its turn there.</summary>
    public static void PlaceInOrder(this Decision decision, List<WaitingTask> tasks, int? accessPoint, int? server)
    {
        foreach (var task in tasks)
        {
            if (!task.IsShared())
            {
                decision.Place(task.Id, task.IsBegun ? task.AccessPoint : accessPoint, task.IsBegun ? task.Server : server);
            }
        }
    }
}
