namespace Wpmec.Sim.Kernel;

/// <summary>Refuses a plan in which two windows overlap that may not, by going through them in order of time.</summary>
internal sealed class Collisions(Network network, Access access, Referee referee)
{
    private readonly double slackSeconds = Referee.Tolerance * network.Timing.SlotSeconds;
    private readonly Past bands = new(network, access);
    private readonly List<(double Start, int Rank)> byStart = [];
    private readonly List<Window> sources = [];

    // Each device's latest window of each kind, by its rank plus 1.
    private readonly int[] lastUpload = new int[network.Devices.Count];
    private readonly int[] lastCompute = new int[network.Devices.Count];

    public void Check(Plan plan, Past past)
    {
        var windows = plan.Windows;
        bands.CopyFrom(past);
        Array.Clear(lastUpload);
        Array.Clear(lastCompute);
        sources.Clear();
        byStart.Clear();
        foreach (ref var window in windows)
        {
            byStart.Add((window.Start, window.Rank));
        }

        byStart.Sort();
        Window longestWpt = default,
            longestUpload = default;
        foreach (var (_, rank) in byStart)
        {
            ref var window = ref windows[rank];
            if (window.Activity == Activity.Compute)
            {
                TakeTurn(ref lastCompute[window.Device], windows, rank, "a device has one CPU window at a time");
                continue;
            }

            if (window.Start < bands.FreeFor(window) - slackSeconds)
            {
                var rule = FormattableString.Invariant($"the windows of an access point must be {network.Timing.SwitchSeconds:G9} s apart");
                throw Collision(
                    bands.Blocker(window),
                    window,
                    network.Timing.SwitchSeconds > 0 ? rule : "an access point does one thing at a time"
                );
            }

            bands.Add(window);
            if (window.Activity == Activity.Upload)
            {
                TakeTurn(ref lastUpload[window.Device], windows, rank, "a device sends one upload at a time");
                if (window.AvoidsAllWpt(network))
                {
                    KeepApartWithoutSwipt(longestWpt, window, ref longestUpload);
                }
            }
            else if (window.Activity == Activity.Wpt)
            {
                KeepApartWithoutSwipt(longestUpload, window, ref longestWpt);
                CountSource(window);
            }
        }
    }

    private bool Overlap(in Window earlier, in Window later) => later.Start < earlier.End - slackSeconds;

    private void TakeTurn(ref int last, Span<Window> windows, int rank, string rule)
    {
        if (last > 0 && Overlap(windows[last - 1], windows[rank]))
        {
            throw Collision(windows[last - 1], windows[rank], rule);
        }

        last = rank + 1;
    }

    private void KeepApartWithoutSwipt(in Window other, in Window window, ref Window longest)
    {
        if (Overlap(other, window))
        {
            throw Collision(other, window, "without SWIPT, no upload of that device may overlap any WPT");
        }

        longest = window.End > longest.End ? window : longest;
    }

    private void CountSource(in Window window)
    {
        for (var k = sources.Count - 1; k >= 0; k--)
        {
            if (!Overlap(sources[k], window))
            {
                sources.RemoveAt(k);
            }
        }

        sources.Add(window);
        if (sources.Count > network.WptSources)
        {
            throw referee.Violation(
                $"{string.Join(" and ", sources.TakeLast(12))} overlap; at most {network.WptSources} may send power at once (network.wpt_sources)"
            );
        }
    }

    private RunFailedException Collision(in Window earlier, in Window later, string rule) =>
        referee.Violation($"{later} collides with {earlier}; {rule}");
}
