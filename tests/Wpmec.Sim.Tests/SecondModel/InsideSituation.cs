namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>What must have happened inside slots for an agreement on those rules to mean something.</summary>
internal static class InsideSituation
{
    public const string UploadFirst = "WPT after an upload to the same access point";
    public const string ScheduledResult = "a result carried by a download window";
    public const string EmptyDownload = "a download window with nothing to carry";
    public const string ArrivalAtStart = "a task that arrives as its slot begins";
    public const string ReservedOnArrival = "a new task taken by an open CPU window";
    public const string SplitOnArrival = "a new task for which the CPU has too little room";
    public const string SentOnArrival = "a new task taken by an open upload";
    public const string DroppedInGap = "a deadline between a device's windows";
    public const string ReservedUnderUpload = "bits reserved from under a running upload";
    public const string FreedBehindUpload = "older bits freed while the radio is on a task";
    public const string CutWithoutTasks = "a CPU window cut short on a device without tasks";
    public const string TakenOver = "a link that a changed window takes over without the switch time";
    public const string SeveralCauses = "one call for several causes";
    public const string EventInDelay = "a wake during the decision delay";
    public const string TooLate = "a wake too late for a decision";
    public const string DroppedAtWake = "a task dropped by a woken scheduler";
    public const string PackedAtWake = "windows packed after a wake";
    public const string PlanReturned = "a plan returned as it was";
    public const string Refused = "plans that together spend more than the opening level";

    public static WakeCauses[] Causes { get; } =
    [WakeCauses.Arrival, WakeCauses.Sent, WakeCauses.Done, WakeCauses.Drop, WakeCauses.Channel, WakeCauses.Full, WakeCauses.Time];

    public static IEnumerable<string> All =>
        [
            .. typeof(InsideSituation).GetFields().Select(constant => (string)constant.GetValue(null)!),
            .. Enum.GetValues<WindowKind>().SelectMany(kind => new[] { Again(kind), Cut(kind), GoesOn(kind) }),
            .. Causes.Select(Woken),
        ];

    public static string Again(WindowKind kind) => $"a second {kind} window in a slot";

    public static string Cut(WindowKind kind) => $"a {kind} window cut short";

    public static string GoesOn(WindowKind kind) => $"a {kind} window that goes on under a new plan";

    public static string Woken(WakeCauses cause) => $"a wake by {cause}";
}
