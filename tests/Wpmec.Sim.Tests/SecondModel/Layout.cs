namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>Where the windows of a call's decision lie, and whether they may.</summary>
internal sealed class Layout(Network network, Call call)
{
    private readonly double gap = network.Timing.SwitchSeconds;

    /// <summary>The windows in the same order, each with its start and, under FDMA, its share.</summary>
    public Window[] Place(IReadOnlyList<Window> windows)
    {
        var placed = windows.ToArray();
        foreach (var (k, window) in placed.Index().Where(entry => entry.Item.Start is null).OrderBy(entry => entry.Item.Kind))
        {
            var before = Ended(placed).Concat(placed.Where(other => other.Start is not null));
            placed[k] = window with { Start = before.Select(other => EarliestAfter(window, other)).Append(call.Effect).Max() };
        }

        return Array.ConvertAll(placed, window => window with { Share = ShareOf(window, placed) });
    }

    public bool Allows(IReadOnlyList<Window> windows)
    {
        var placed = Place(windows);
        Window[] ended = [.. Ended(placed)];
        return !RepeatsWithoutStart(windows)
            && placed
                .Index()
                .All(entry => Fits(entry.Item, placed) && !placed.Take(entry.Index).Concat(ended).Any(other => Collide(entry.Item, other)));
    }

    /// <summary>As in a plan without any starts, an access point then has one WPT window, a device one upload, and sources count per plan.</summary>
    private bool RepeatsWithoutStart(IReadOnlyList<Window> windows) =>
        windows.Count(window => window is { Kind: WindowKind.Wpt, Start: null }) > network.WptSources
        || windows
            .Where(window => window.Kind is WindowKind.Wpt or WindowKind.Upload)
            .GroupBy(window => (window.Kind, window.Kind == WindowKind.Wpt ? window.AccessPoint : window.Device))
            .Any(group => group.Count() > 1 && group.Any(window => window.Start is null));

    private double? ShareOf(Window window, Window[] placed)
    {
        if (window.Kind != WindowKind.Upload || network.Access != MultipleAccess.Fdma)
        {
            return null;
        }

        var beside = Array.FindAll(placed, other => other.Kind == WindowKind.Upload && other.AccessPoint == window.AccessPoint);
        var equalParts =
            from joining in beside
            where window.Covers(joining.From)
            let open = Array.FindAll(beside, other => other.Covers(joining.From))
            select (1 - open.Sum(other => other.Share ?? 0)) / open.Count(other => other.Share is null);
        return window.Share ?? equalParts.Min();
    }

    /// <summary>The earlier plans' windows that nothing goes on from, as far as they run.</summary>
    private IEnumerable<Window> Ended(Window[] placed) =>
        from old in call.Begun
        where
            !placed.Any(next => old.GoesOnAs(next, call.Effect))
            && !call.Begun.Any(next => next.HasLinkOf(old) && next.Reflect.HasValue == old.Reflect.HasValue && AreSame(next.From, old.To))
        select old.Between(0, call.Effect);

    private static bool AreSame(double time, double other) => Math.Abs(time - other) < SlotRun.Instant;

    /// <summary>Nothing has to switch when a new plan goes on at once with the link of a window that it cuts short.</summary>
    private bool TakesOver(Window window, Window other) =>
        window.HasLinkOf(other)
        && AreSame(other.To, call.Effect)
        && AreSame(window.Start ?? call.Effect, call.Effect)
        && call.Rest.Any(rest => rest.HasLinkOf(other) && rest.Covers(call.Effect));

    private double EarliestAfter(Window window, Window other) =>
        TakeTurns(window, other) || ShunsWpt(window, other) ? other.To + gap
        : window.Kind == WindowKind.Compute && ShareAPart(window, other) ? other.To
        : 0;

    private bool TakeTurns(Window one, Window other) =>
        one.AccessPoint >= 0
        && !TakesOver(one, other)
        && one.AccessPoint == other.AccessPoint
        && !IsHeardDuring(one, other)
        && !IsHeardDuring(other, one)
        && (network.Access == MultipleAccess.Tdma || (one.Kind, other.Kind) is not (WindowKind.Upload, WindowKind.Upload));

    private bool ShunsWpt(Window upload, Window wpt) =>
        (upload.Kind, wpt.Kind) is (WindowKind.Upload, WindowKind.Wpt) && upload.Reflect is null && !network.Devices[upload.Device].Swipt;

    private bool IsHeardDuring(Window upload, Window wpt) =>
        (upload.Kind, wpt.Kind) is (WindowKind.Upload, WindowKind.Wpt)
        && (upload.Reflect is not null || network.AccessPoints[wpt.AccessPoint].IsFullDuplex);

    private static bool ShareAPart(Window one, Window other) =>
        one.Kind is WindowKind.Compute or WindowKind.Upload && (one.Kind, one.Device) == (other.Kind, other.Device);

    private bool Collide(Window one, Window other)
    {
        var apart = Math.Max(one.From - other.To, other.From - one.To) + SlotRun.Instant;
        return TakeTurns(one, other) ? apart < gap : apart < 0 && (ShareAPart(one, other) || ShunsWpt(one, other) || ShunsWpt(other, one));
    }

    private bool Fits(Window window, Window[] placed)
    {
        var end =
            window.Kind == WindowKind.Compute
                ? network.Timing.SlotSeconds
                : network.Timing.SlotSeconds - network.Timing.DownloadWindowSeconds;
        var open = Array.FindAll(placed, other => other.Covers(window.From));
        return window.From > call.Effect - SlotRun.Instant
            && window.To < end + SlotRun.Instant
            && window.Share is null or > 0.01
            && open.Count(other => other.Kind == WindowKind.Wpt) <= network.WptSources
            && open.Where(other => other.AccessPoint == window.AccessPoint).Sum(other => other.Share ?? 0) < 1 + 1e-12;
    }
}
