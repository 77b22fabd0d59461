namespace Wpmec.Sim.Kernel;

/// <summary>The last windows of each access point that a later one has to keep the switch time from.</summary>
internal sealed class Past(Network network, Access access)
{
    // The uploads that may overlap the WPT, and then WPT, other uploads and downloads.
    private const int Kinds = 4;

    // Of each access point and kind, the one that ends last.
    private readonly Window[] last = new Window[Kinds * network.AccessPoints.Count];

    public void Clear() => Array.Clear(last);

    public void CopyFrom(Past other) => other.last.CopyTo(last, 0);

    public void Add(in Window window)
    {
        ref var kept = ref last[Kinds * window.AccessPoint + (window.AvoidsOwnWpt(network) ? (int)window.Activity : 0)];
        if (window.End > kept.End)
        {
            kept = window;
        }
    }

    /// <summary>When the uploads of devices without SWIPT may start, after the WPT of any access point.</summary>
    public double FreeOfWpt()
    {
        var free = 0.0;
        for (var k = (int)Activity.Wpt; k < last.Length; k += Kinds)
        {
            free = last[k].Seconds > 0 ? Math.Max(free, last[k].End + network.Timing.SwitchSeconds) : free;
        }

        return free;
    }

    /// <summary>The earliest start that a window can have.</summary>
    public double FreeFor(in Window window) => FreeAfter(Blocker(window), window);

    /// <summary>The earlier window that it has to wait longest for.</summary>
    public ref readonly Window Blocker(in Window window)
    {
        var blocker = Kinds * window.AccessPoint;
        for (var k = blocker + 1; k < Kinds * (window.AccessPoint + 1); k++)
        {
            blocker = FreeAfter(last[k], window) > FreeAfter(last[blocker], window) ? k : blocker;
        }

        return ref last[blocker];
    }

    /// <summary>Nothing has to switch for a link that a new plan takes over.</summary>
    private double FreeAfter(in Window before, in Window window)
    {
        if (before.Seconds == 0 || MayOverlap(before, window) || MayOverlap(window, before))
        {
            return 0;
        }

        var followsAtOnce = window.Start <= before.End + Referee.Tolerance * network.Timing.SlotSeconds;
        return before.End + (before.GoesOn && before.HasLinkOf(window) && followsAtOnce ? 0 : network.Timing.SwitchSeconds);
    }

    private bool MayOverlap(in Window one, in Window other) =>
        one.Activity == Activity.Upload
        && (other.Activity == Activity.Upload ? !access.TakesTurns : other.Activity == Activity.Wpt && !one.AvoidsOwnWpt(network));
}
