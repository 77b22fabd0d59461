using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>
/// Holds a decision to the limits of frequency, power and time, and lays its windows out. The batteries check the energy.
/// </summary>
internal sealed class DecisionCheck(RunSetup setup, Access access, Referee referee)
{
    private const double Slack = 1 + Referee.Tolerance;

    private readonly Network network = setup.Network;
    private readonly double[] maxHertz = Column(setup.Network.Devices, device => device.MaxCpuHertz * Slack);
    private readonly double[] nextFree = new double[setup.Network.AccessPoints.Count];
    private readonly bool takeTurns = access.TakesTurns;
    private readonly bool[] isUploading = new bool[setup.Network.Devices.Count];

    public void Enforce(Decision decision)
    {
        CheckFrequencies(decision.Frequencies);
        Array.Clear(nextFree);
        if (decision.WptWindows.Length > network.WptSources)
        {
            throw TooManySources(decision.WptWindows);
        }

        var wptEnd = 0.0;
        foreach (var window in decision.WptWindows)
        {
            CheckWpt(window, decision);
            wptEnd = Math.Max(wptEnd, nextFree[window.AccessPoint]);
        }

        if (!network.Swipt)
        {
            Array.Fill(nextFree, wptEnd);
        }

        foreach (var device in decision.Drops)
        {
            CheckDrop(device);
        }

        var uploads = decision.Uploads;
        foreach (ref var upload in uploads)
        {
            CheckUpload(upload);
            upload.StartSeconds = network.Timing.DecisionDelaySeconds + Reserve(upload.AccessPoint, upload.Seconds, decision, takeTurns);
        }

        foreach (ref var upload in uploads)
        {
            isUploading[upload.Device] = false;
        }

        access.Check(uploads);
    }

    private void CheckFrequencies(double[] hertz)
    {
        var valid = Lanes.AllBitsSet;
        for (var i = 0; i < hertz.Length; i += Width)
        {
            valid &= AtMost(Lanes.Zero, Load(hertz, i)) & AtMost(Load(hertz, i), Load(maxHertz, i));
        }

        for (var i = 0; !All(valid) && i < isUploading.Length; i++)
        {
            CheckRange("device", i, "CPU frequency", hertz[i], network.DeviceArray[i].MaxCpuHertz, "Hz");
        }
    }

    private void CheckWpt(WptWindow window, Decision decision)
    {
        CheckIndex("WPT", "AP", window.AccessPoint, nextFree.Length);
        CheckRange("AP", window.AccessPoint, "WPT power", window.Watts, network.AccessPointArray[window.AccessPoint].MaxWptWatts, "W");
        CheckDuration("AP", window.AccessPoint, "WPT", window.Seconds);
        if (nextFree[window.AccessPoint] > 0)
        {
            throw referee.Violation($"AP {window.AccessPoint} transfers power twice; an access point has at most one WPT window in a slot");
        }

        Reserve(window.AccessPoint, window.Seconds, decision, isExclusive: true);
    }

    private void CheckDrop(int device)
    {
        CheckIndex("a drop", "device", device, isUploading.Length);
        if (!setup.HasTasks(device))
        {
            throw referee.Violation(
                $"device {device} has no tasks to drop; that needs a deadline, binary offloading or stop_when_done, and arrivals that are not saturated"
            );
        }
    }

    private void CheckUpload(in UploadWindow upload)
    {
        CheckIndex("an upload", "device", upload.Device, isUploading.Length);
        CheckIndex("an upload", "AP", upload.AccessPoint, nextFree.Length);
        CheckRange("device", upload.Device, "upload power", upload.Watts, network.DeviceArray[upload.Device].MaxUploadWatts, "W");
        CheckDuration("device", upload.Device, "upload", upload.Seconds);
        if (isUploading[upload.Device])
        {
            throw referee.Violation($"device {upload.Device} uploads twice; a device has at most one upload in a slot");
        }

        isUploading[upload.Device] = true;
    }

    /// <summary>Takes the next stretch of an access point's band and returns its start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Reserve(int accessPoint, double seconds, Decision decision, bool isExclusive)
    {
        var start = nextFree[accessPoint];
        if (start + seconds > network.Timing.RadioSeconds * Slack)
        {
            throw Overrun(accessPoint, decision);
        }

        nextFree[accessPoint] = isExclusive ? start + seconds + network.Timing.SwitchSeconds : start;
        return start;
    }

    private RunFailedException TooManySources(ReadOnlySpan<WptWindow> windows) =>
        referee.Violation(
            $"APs {string.Join(", ", windows[..^1].ToArray().Select(window => window.AccessPoint).Take(12))} and {windows[^1].AccessPoint} transfer power in {windows.Length} windows; a slot has at most {network.WptSources} (network.wpt_sources)"
        );

    /// <summary>Of windows that run side by side, only the longest counts.</summary>
    private RunFailedException Overrun(int accessPoint, Decision decision)
    {
        var windows = decision
            .WptWindows.ToArray()
            .Where(wpt => wpt.AccessPoint == accessPoint || !network.Swipt)
            .OrderByDescending(wpt => wpt.Seconds)
            .Take(1)
            .Select(wpt =>
                (Name: wpt.AccessPoint == accessPoint ? "WPT" : $"waiting for WPT on AP {wpt.AccessPoint} (no SWIPT)", wpt.Seconds)
            )
            .Concat(
                decision
                    .Uploads.ToArray()
                    .Where(upload => upload.AccessPoint == accessPoint)
                    .OrderByDescending(upload => takeTurns ? 0 : upload.Seconds)
                    .Take(takeTurns ? int.MaxValue : 1)
                    .Select(upload => (Name: $"upload of device {upload.Device}", upload.Seconds))
            )
            .ToList();
        var switching = (windows.Count - 1) * network.Timing.SwitchSeconds;
        var needed = windows.Sum(window => window.Seconds) + switching;
        var listed = string.Join(
            ", ",
            windows.Take(12).Select(window => FormattableString.Invariant($"{window.Name} {window.Seconds:G9} s"))
        );
        var more = windows.Count > 12 ? $" and {windows.Count - 12} more" : "";
        var radio = network.Timing.RadioSeconds;
        return referee.Violation(
            $"the windows on AP {accessPoint} do not fit: {listed}{more}, with {switching:G9} s of switching, need {needed:G9} s; the radio time is {radio:G9} s, an overrun of {needed - radio:G6} s"
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CheckIndex(string window, string kind, int index, int count)
    {
        if ((uint)index >= (uint)count)
        {
            throw NoSuchIndex(window, kind, index, count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CheckRange(string kind, int index, string quantity, double value, double limit, string unit)
    {
        if (!(value >= 0 && value <= limit * Slack))
        {
            throw OutOfRange(kind, index, quantity, value, limit, unit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CheckDuration(string kind, int index, string window, double seconds)
    {
        if (!(seconds >= 0))
        {
            throw NoDuration(kind, index, window, seconds);
        }
    }

    private RunFailedException NoSuchIndex(string window, string kind, int index, int count) =>
        referee.Violation($"{window} names {kind} {index}; the indexes run from 0 to {count - 1}");

    private RunFailedException OutOfRange(string kind, int index, string quantity, double value, double limit, string unit) =>
        referee.Violation($"{kind} {index}: the {quantity} is {value} {unit}; it must be from 0 to {limit} {unit}");

    private RunFailedException NoDuration(string kind, int index, string window, double seconds) =>
        referee.Violation($"{kind} {index}: the {window} lasts {seconds} s; a duration must be at least 0");
}
