namespace Wpmec.Reports;

/// <summary>How much of a log a timeline holds, and which lane each thing has.</summary>
internal sealed record TimelineExtent(long FirstSlot, int Slots, int AccessPoints, List<int> Devices)
{
    public const string Cloud = "Cloud";
    public const string Channel = "Channel";

    private const int MostChosenSlots = 100;

    public static readonly Dimension Time = new("Time", "s", IsLog: false);

    private static readonly string[] OfAccessPoint = ["AP", "Edge", "Backhaul", "Latency"];

    public bool HasCalls { get; private init; }

    public int Lanes => Upper.Count + Devices.Count;

    /// <summary>The names of the lanes above the devices'.</summary>
    private List<string> Upper { get; init; } = [];

    public static TimelineExtent Of(RecordedRun run, FigureSettings settings, bool isForPaper)
    {
        var (slots, accessPoints, devices) = isForPaper ? (3, 5, 8) : (10, 12, 30);

        // The drawing warns of limits that are wrong.
        var (from, to) = new AxisLook(Limits: settings.XLimits).Apply(Time, _ => { }).Limits;
        var first = Math.Max(run.FirstEventSlot, Math.Floor(Units.Tidy(from / run.SlotSeconds ?? 0)));
        var end = to is { } seconds ? Math.Ceiling(Units.Tidy(seconds / run.SlotSeconds)) : first + slots;
        return new TimelineExtent(
            (long)Math.Min(first, run.FirstEventSlot + run.EventSlots),
            (int)Math.Clamp(Math.Min(end, run.FirstEventSlot + run.EventSlots) - first, 0, MostChosenSlots),
            Math.Min(run.AccessPoints, accessPoints),
            [.. (settings.Devices ?? Enumerable.Range(0, devices)).Distinct().Where(device => device < run.Devices)]
        );
    }

    public bool Holds(long slot) => slot >= FirstSlot && slot < FirstSlot + Slots;

    /// <summary>Whether the event's device has a lane.</summary>
    public bool Shows(LoggedEvent one) => one.Device is { } device && Devices.Contains(device);

    /// <summary>With the lanes that these events need. Every access point has one for its band and one for its server.</summary>
    public TimelineExtent For(List<LoggedEvent> shown, bool hasCalls)
    {
        var stations = TimelineBars.All.ToDictionary(bars => bars.Event, bars => bars.Station);
        var used = shown.Select(one => Name(stations.GetValueOrDefault(one.Name), one.AccessPoint)).ToHashSet();
        var ofAccessPoints =
            from accessPoint in Enumerable.Range(0, AccessPoints)
            from station in OfAccessPoint
            where station is "AP" or "Edge" || used.Contains(Name(station, accessPoint))
            select Name(station, accessPoint);
        return this with
        {
            HasCalls = hasCalls,
            Upper =
            [
                .. hasCalls ? ["Scheduler"] : Array.Empty<string>(),
                .. ofAccessPoints,
                .. new[] { Cloud, Channel }.Where(used.Contains),
            ],
        };
    }

    /// <summary>Returns -1 if it has none.</summary>
    public int LaneOf(string? station, int? accessPoint) => Upper.IndexOf(Name(station, accessPoint));

    public int LaneOf(int device) => Upper.Count + Devices.IndexOf(device);

    public string NameOf(int lane) => lane < Upper.Count ? Upper[lane] : $"Device {Devices[lane - Upper.Count]}";

    private static string Name(string? station, int? accessPoint) => station is Cloud or Channel ? station : $"{station} {accessPoint}";
}
