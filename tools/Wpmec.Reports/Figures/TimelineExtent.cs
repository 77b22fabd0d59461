namespace Wpmec.Reports;

/// <summary>How much of a log a timeline holds, and which lane each thing has.</summary>
internal sealed record TimelineExtent(long FirstSlot, int Slots, int AccessPoints, List<int> Devices, bool HasCalls = false)
{
    private const int MostChosenSlots = 100;

    public static readonly Dimension Time = new("Time", "s", IsLog: false);

    public int Lanes => LaneOfAccessPoint(AccessPoints) + Devices.Count;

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

    public int LaneOfAccessPoint(int accessPoint) => (HasCalls ? 1 : 0) + 2 * accessPoint;

    public int LaneOf(int device) => LaneOfAccessPoint(AccessPoints) + Devices.IndexOf(device);

    public string NameOf(int lane) =>
        lane - LaneOfAccessPoint(AccessPoints) is >= 0 and var row ? $"Device {Devices[row]}"
        : lane - LaneOfAccessPoint(0) is >= 0 and var place ? $"{(place % 2 == 0 ? "AP" : "Edge")} {place / 2}"
        : "Scheduler";
}
