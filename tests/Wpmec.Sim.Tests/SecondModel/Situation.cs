namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>What must have happened for an agreement to mean something.</summary>
internal static class Situation
{
    public const string DroppedComputing = "a task dropped while being computed";
    public const string DroppedSending = "a task dropped when part-sent";
    public const string DroppedAtEdge = "a task dropped at the edge";
    public const string DroppedResult = "a task dropped with its result under way";
    public const string DroppedByScheduler = "a task dropped by the scheduler";
    public const string ResultOnDeadline = "a result exactly on its deadline";
    public const string PassedOver = "a part-sent binary task passed over";
    public const string StoppedEarly = "a sender that stopped while another went on";
    public const string Inside = "interference under NOMA";
    public const string Outside = "interference from another access point's uploads";
    public const string SplitBand = "an upload on a share of the band";
    public const string SeveralSources = "several sources of power at once";
    public const string LaterDraw = "an upload on a later draw of the channel";
    public const string IdleCutShort = "idle power that found the battery empty";
    public const string Overflow = "a full battery";
    public const string SpentHarvest = "more spent than the opening level";
    public const string Refused = "a decision that a battery could not pay for";

    public static IEnumerable<string> All => typeof(Situation).GetFields().Select(constant => (string)constant.GetValue(null)!);
}
