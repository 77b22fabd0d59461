using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>
/// Gives every window of a plan its place in time. Those without a start are packed from when the plan takes effect:
/// on an access point the WPT comes first, then the uploads and then the downloads, with the switch time between.
/// </summary>
internal sealed class Packing(Network network, Access access, Referee referee)
{
    private readonly Timing timing = network.Timing;
    private readonly bool takeTurns = access.TakesTurns;
    private readonly Band[] bands = new Band[network.AccessPoints.Count];
    private readonly double[] cpuFree = new double[network.Devices.Count];

    // The number of the plan in which each device last had a packed upload.
    private readonly long[] uploadedIn = new long[network.Devices.Count];
    private long plans;

    /// <param name="plan">The windows.</param>
    /// <param name="past">What the access points have done in this slot; null at its start.</param>
    public void Place(Plan plan, Past? past)
    {
        Array.Clear(bands);
        plans++;
        if (!plan.IsPlain)
        {
            Array.Clear(cpuFree);
        }

        // The uploads of devices without SWIPT wait for the last WPT.
        var (radioSeconds, wptEnd, sources) = (
            timing.RadioSeconds - (plan.From - timing.DecisionDelaySeconds),
            Math.Max(0, (past?.FreeOfWpt() ?? 0) - plan.From),
            0
        );
        foreach (ref var window in plan.Windows)
        {
            if (window.Activity == Activity.Compute)
            {
                window.Start = window.IsPlaced ? window.Start : plan.From + cpuFree[window.Device];
                Fit(ref window, plan.From, timing.SlotSeconds, "slot");
                cpuFree[window.Device] = window.Start + window.Seconds - plan.From;
                continue;
            }

            ref var band = ref bands[window.AccessPoint];
            if (band.Windows++ > 0 && band.IsPlaced != window.IsPlaced)
            {
                throw referee.Violation(
                    $"on AP {window.AccessPoint}, some windows have a start and others have none; give all of them one, or none"
                );
            }

            var offset = window.Start - plan.From;
            if (!(band.IsPlaced = window.IsPlaced))
            {
                window.Start = plan.From;
                offset = Pack(window, ref band, plan, past, wptEnd);
                window.Start = plan.From + offset;
                if (offset + window.Seconds > radioSeconds + Referee.Tolerance * timing.RadioSeconds)
                {
                    throw Overrun(window, plan, radioSeconds);
                }
            }

            Fit(ref window, plan.From, timing.RadioEndSeconds, "radio time");
            if (window.Activity == Activity.Wpt)
            {
                (wptEnd, sources) = (Math.Max(wptEnd, offset + window.Seconds + timing.SwitchSeconds), sources + (window.IsPlaced ? 0 : 1));
            }
        }

        if (sources > network.WptSources)
        {
            throw TooManySources([.. plan.Windows.ToArray().Where(window => window is { Activity: Activity.Wpt, IsPlaced: false })]);
        }
    }

    /// <summary>Takes the next stretch of an access point's band, and returns its start in seconds from when the plan takes effect.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Pack(in Window window, ref Band band, Plan plan, Past? past, double wptEnd)
    {
        var isUpload = window.Activity == Activity.Upload;
        var offset = past is null ? 0 : Math.Max(0, past.FreeFor(window) - plan.From);
        if (isUpload ? uploadedIn[window.Device] == plans : window.Activity == Activity.Wpt && band.Windows > 1)
        {
            throw Twice(window);
        }

        if (isUpload)
        {
            var afterWpt =
                window.AvoidsAllWpt(network) ? wptEnd
                : window.AvoidsOwnWpt(network) ? band.WptEnd
                : 0;
            offset = double.MaxNative(offset, double.MaxNative(afterWpt, band.NextTurn));
            (uploadedIn[window.Device], band.NextTurn) = (plans, takeTurns ? offset + window.Seconds + timing.SwitchSeconds : 0);
        }
        else
        {
            offset = double.MaxNative(offset, band.FreeFrom);
        }

        band.FreeFrom = double.MaxNative(band.FreeFrom, offset + window.Seconds + timing.SwitchSeconds);
        band.WptEnd = window.Activity == Activity.Wpt ? band.FreeFrom : band.WptEnd;
        return offset;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fit(ref Window window, double from, double until, string limit)
    {
        var slack = Referee.Tolerance * timing.SlotSeconds;
        if (!(window.Start >= from - slack && window.Start + window.Seconds <= until + slack))
        {
            throw OutOfTime(window, from, until, limit);
        }

        window.Start = double.MinNative(double.MaxNative(window.Start, from), until);
        window.End = double.MinNative(window.Start + window.Seconds, until);
    }

    private RunFailedException OutOfTime(in Window window, double from, double until, string limit) =>
        referee.Violation($"{window} does not fit: the decision takes effect at {from:G9} s, and the {limit} ends at {until:G9} s");

    private RunFailedException Twice(in Window window) =>
        window.Activity == Activity.Wpt
            ? referee.Violation($"AP {window.AccessPoint} transfers power twice; to do so in one slot, give each window a start")
            : referee.Violation($"device {window.Device} uploads twice; to do so in one slot, give each window a start");

    private RunFailedException TooManySources(Window[] windows) =>
        referee.Violation(
            $"APs {string.Join(", ", windows[..^1].Select(window => window.AccessPoint).Take(12))} and {windows[^1].AccessPoint} transfer power in {windows.Length} windows; a slot has at most {network.WptSources} at once (network.wpt_sources)"
        );

    /// <summary>Of windows that run side by side, only the longest counts.</summary>
    private RunFailedException Overrun(in Window late, Plan plan, double radioSeconds)
    {
        var (accessPoint, all) = (late.AccessPoint, plan.Windows.ToArray());
        var waitsForWpt = Array.Exists(all, window => window.AccessPoint == accessPoint && window.AvoidsAllWpt(network));
        var own = all.Where(window => window.AccessPoint == accessPoint).ToLookup(window => window.Activity);
        var wpt = all.Where(window =>
            window.Activity == Activity.Wpt
            && ((window.AccessPoint == accessPoint && !network.AccessPoints[accessPoint].IsFullDuplex) || waitsForWpt)
        );
        List<Window> windows =
        [
            .. wpt.OrderByDescending(window => window.Seconds).Take(1),
            .. takeTurns ? own[Activity.Upload] : own[Activity.Upload].OrderByDescending(window => window.Seconds).Take(1),
            .. own[Activity.Download],
        ];
        var names = windows.Select(window =>
            window.Activity == Activity.Upload ? $"upload of device {window.Device}"
            : window.Activity == Activity.Download ? $"download to device {window.Device}"
            : window.AccessPoint == accessPoint && !network.AccessPoints[accessPoint].IsFullDuplex ? "WPT"
            : $"waiting for WPT on AP {window.AccessPoint} (no SWIPT)"
        );
        var listed = string.Join(
            ", ",
            names.Zip(windows, (name, window) => FormattableString.Invariant($"{name} {window.Seconds:G9} s")).Take(12)
        );
        var more = windows.Count > 12 ? $" and {windows.Count - 12} more" : "";
        var busy = windows.Sum(window => window.Seconds);
        var needed = Math.Max(busy + (windows.Count - 1) * timing.SwitchSeconds, late.Start + late.Seconds - plan.From);
        var left = radioSeconds < timing.RadioSeconds ? " that is left" : "";
        return referee.Violation(
            $"the windows on AP {accessPoint} do not fit: {listed}{more}, with {Math.Round(needed - busy, 15):G9} s of switching, need {needed:G9} s; the radio time{left} is {radioSeconds:G9} s, an overrun of {needed - radioSeconds:G6} s"
        );
    }

    /// <summary>An access point's packed windows so far.</summary>
    private struct Band
    {
        public int Windows;
        public bool IsPlaced;
        public double FreeFrom;

        /// <summary>When its own WPT leaves the band free.</summary>
        public double WptEnd;

        /// <summary>When the next upload has its turn.</summary>
        public double NextTurn;
    }
}
