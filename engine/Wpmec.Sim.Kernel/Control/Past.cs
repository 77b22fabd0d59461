namespace Wpmec.Sim.Kernel;

/// <summary>The last windows of each access point that a new plan has to keep the switch time from.</summary>
internal sealed class Past(Network network, Access access)
{
    // The one that ends last among those that have the band to themselves, and among those that share it.
    private readonly Window[] exclusive = new Window[network.AccessPoints.Count];
    private readonly Window[] shared = new Window[network.AccessPoints.Count];

    public void Clear()
    {
        Array.Clear(exclusive);
        Array.Clear(shared);
    }

    public void CopyFrom(Past other)
    {
        other.exclusive.CopyTo(exclusive, 0);
        other.shared.CopyTo(shared, 0);
    }

    public void Add(in Window window)
    {
        ref var last = ref (SharesBand(window) ? shared : exclusive)[window.AccessPoint];
        if (window.End > last.End)
        {
            last = window;
        }
    }

    /// <summary>The earliest start that a window can have.</summary>
    public double FreeFor(in Window window) => FreeAfter(Blocker(window), window);

    /// <summary>The earlier window that it has to wait longest for.</summary>
    public ref readonly Window Blocker(in Window window)
    {
        ref var last = ref exclusive[window.AccessPoint];
        ref var other = ref shared[window.AccessPoint];
        return ref !SharesBand(window) && FreeAfter(other, window) > FreeAfter(last, window) ? ref other : ref last;
    }

    /// <summary>Nothing has to switch for a link that a new plan takes over.</summary>
    private double FreeAfter(in Window before, in Window window) =>
        before.Seconds == 0 ? 0
        : before.GoesOn
        && before.HasLinkOf(window)
        && (!window.IsPlaced || window.Start <= before.End + Referee.Tolerance * network.Timing.SlotSeconds)
            ? before.End
        : before.End + network.Timing.SwitchSeconds;

    private bool SharesBand(in Window window) => window.Activity == Activity.Upload && !access.TakesTurns;
}
