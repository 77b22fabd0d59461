namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>What must have happened for an agreement on receivers and outage to mean something.</summary>
internal static class ReceiverSituation
{
    public const string SwiptAmongOthers = "an upload during WPT in a network of both kinds";
    public const string HarvestLostToRadio = "harvest lost by sending";
    public const string HarvestLostToCpu = "harvest lost by computing";
    public const string FullDuplex = "an upload during its access point's own WPT";
    public const string SelfInterference = "self-interference";
    public const string NoisySplit = "a split download with conversion noise";
    public const string OwnSplit = "a download window with its own split";
    public const string SplitBesideWpt = "a download and WPT in one harvester";
    public const string PaidToReceive = "receive power";
    public const string OffInUpload = "a device that goes off in mid-upload";
    public const string OffByIdling = "a device that goes off without work";
    public const string ResultForOffDevice = "a result for a device that is off";
    public const string LostMidway = "a packet lost after a good start";
    public const string LostAtMargin = "a packet lost despite a rate margin";
    public const string NotCancelled = "a lost packet that disturbs a later one under NOMA";
    public const string DroppedInPacket = "a task dropped in mid-packet";
    public const string Backscatter = "bits sent by backscatter";
    public const string NothingToReflect = "backscatter without WPT";

    private static readonly bool[] Both = [false, true];

    public static WakeCauses[] Causes { get; } = [.. InsideSituation.Causes, WakeCauses.Off, WakeCauses.On];

    /// <summary>Those that a scheduler can bring about which neither places windows nor reacts.</summary>
    public static IEnumerable<string> Packed =>
        [
            .. typeof(ReceiverSituation)
                .GetFields()
                .Select(constant => (string)constant.GetValue(null)!)
                .Except([OwnSplit, SplitBesideWpt]),
            .. Both.SelectMany(flag =>
                new[] { Paused(flag), Packet(flag, true), Packet(flag, false), Switched("off", flag), Switched("on", flag) }
            ),
        ];

    public static IEnumerable<string> Inside =>
        [.. Packed, OwnSplit, SplitBesideWpt, InsideSituation.Woken(WakeCauses.Off), InsideSituation.Woken(WakeCauses.On)];

    public static string Paused(bool hasTasks) => $"a CPU paused by its radio, with tasks: {hasTasks}";

    public static string Packet(bool hasTasks, bool isLost) => $"a packet, with tasks: {hasTasks}, lost: {isLost}";

    public static string Switched(string how, bool isAtOnce) => $"a device switched {how}, under at_once: {isAtOnce}";
}
