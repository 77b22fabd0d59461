namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>What must have happened for an agreement on tasks of their own, servers and the cloud to mean something.</summary>
internal static class ServerSituation
{
    public const string Forwarded = "a job forwarded for the work that it found";
    public const string KeptByPlacing = "a placed job that would have been forwarded";
    public const string OtherServer = "a job for another access point's server";
    public const string SharedCores = "more jobs than a server's several cores";
    public const string DroppedOnLink = "a task dropped on a backhaul";
    public const string DroppedOnWay = "a task dropped during a latency";
    public const string DroppedInCloud = "a task dropped in the cloud";
    public const string RefusedByBuffer = "a new task that a buffer refuses";
    public const string Displaced = "an old task that a new one displaces";
    public const string PlacedAgain = "a begun task placed again";
    public const string PlacedTooLate = "a task begun elsewhere during the delay";
    public const string CpuPreempted = "a CPU that turns to a placed task";
    public const string RadioPreempted = "a radio that turns to a placed task";

    public static IEnumerable<string> All =>
        [
            .. typeof(ServerSituation).GetFields().Select(constant => (string)constant.GetValue(null)!),
            .. Enum.GetValues<ServerSharing>().Select(Shared),
        ];

    public static string Shared(ServerSharing sharing) => $"several jobs at once under {sharing}";
}
