using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Kernel;

/// <summary>Holds each number of a decision to its limits, and lists the windows. The layout checks their times, and the accounts their energy.</summary>
internal sealed class DecisionCheck(RunSetup setup, BeamCheck beams, Referee referee)
{
    private const double Slack = 1 + Referee.Tolerance;
    private const WakeCauses AllCauses = (WakeCauses)(2 * (int)WakeCauses.Time - 1);

    private readonly Network network = setup.Network;
    private readonly int deviceCount = setup.Network.Devices.Count;
    private readonly int apCount = setup.Network.AccessPoints.Count;
    private readonly double[] maxHertz = Column(setup.Network.Devices, device => device.MaxCpuHertz * Slack);
    private readonly bool mayBePlain = setup.Network.Devices.All(device =>
        device is { HarvestsWhileSending: true, HarvestsWhileComputing: true, ComputesWhileSending: true, RestartJoules: null }
    );

    // Far more than any schedule has a use for, and few enough to check at once.
    private readonly int mostWindows = Math.Min(10_000 + 10 * (setup.Network.Devices.Count + setup.Network.AccessPoints.Count), 500_000);

    public void Read(Decision decision, double now, bool isRegular, Plan plan)
    {
        if (
            decision.Wpt.Length + decision.Uploads.Length + decision.Computes.Length + decision.Downloads.Length is var count
            && count > mostWindows
        )
        {
            throw referee.Violation($"the decision has {count} windows; on this network it may have at most {mostWindows}");
        }

        plan.Clear(now + network.Timing.DecisionDelaySeconds);
        CheckFrequencies(decision.Frequencies);
        (decision.LooseWeights.Count > 0 ? beams : null)?.Gather(decision);
        foreach (ref readonly var wpt in decision.Wpt)
        {
            AddWpt(wpt, plan);
        }

        foreach (ref readonly var upload in decision.Uploads)
        {
            AddUpload(upload, plan);
        }

        foreach (ref readonly var download in decision.Downloads)
        {
            AddDownload(download, plan);
        }

        foreach (var device in decision.Drops)
        {
            CheckDrop(device);
        }

        foreach (var device in decision.Samples)
        {
            CheckIndex("a sample", "device", device, deviceCount);
            if (!network.DeviceArray[device].SamplesOnDemand)
            {
                throw referee.Violation($"device {device} is asked for a sample; that needs the arrivals on-demand");
            }
        }

        plan.IsPlain = isRegular && mayBePlain && !plan.HasStarts && !plan.HasBackscatter && IsUndivided(decision);
        if (!plan.IsPlain)
        {
            CheckWake(decision, now);
            AddComputes(decision, plan, isRegular ? network.Timing.ComputeSeconds : network.Timing.SlotSeconds - plan.From);
        }
    }

    /// <summary>What has no effect does not count, since a recording leaves it out and must replay to the last bit.</summary>
    private static bool IsUndivided(Decision decision)
    {
        foreach (ref readonly var compute in decision.Computes)
        {
            if (compute.Seconds != 0)
            {
                return false;
            }
        }

        return decision is { WakeOn: WakeCauses.None or WakeCauses.Time, WakeAtSeconds: null };
    }

    private void CheckFrequencies(double[] hertz)
    {
        var valid = Lanes.AllBitsSet;
        for (var i = 0; i < hertz.Length; i += Width)
        {
            valid &= AtMost(Lanes.Zero, Load(hertz, i)) & AtMost(Load(hertz, i), Load(maxHertz, i));
        }

        for (var i = 0; !All(valid) && i < deviceCount; i++)
        {
            CheckRange("device", i, "CPU frequency", hertz[i], network.DeviceArray[i].MaxCpuHertz, "Hz");
        }
    }

    private void AddWpt(in WptWindow wpt, Plan plan)
    {
        CheckIndex("WPT", "AP", wpt.AccessPoint, apCount);
        CheckRange("AP", wpt.AccessPoint, "WPT power", wpt.Watts, network.AccessPointArray[wpt.AccessPoint].MaxWptWatts, "W");
        if (Lasts("AP", wpt.AccessPoint, "WPT", wpt.Seconds))
        {
            plan.Add(Activity.Wpt, -1, wpt.AccessPoint, wpt.Watts, wpt.Seconds, wpt.StartSeconds).Beams = wpt.Beams is { } given
                ? beams.Keep(wpt.AccessPoint, given.Span)
                : default;
        }
    }

    private void AddUpload(in UploadWindow upload, Plan plan)
    {
        CheckIndex("an upload", "device", upload.Device, deviceCount);
        CheckIndex("an upload", "AP", upload.AccessPoint, apCount);
        CheckRange("device", upload.Device, "upload power", upload.Watts, network.DeviceArray[upload.Device].MaxUploadWatts, "W");
        if (Lasts("device", upload.Device, "upload", upload.Seconds))
        {
            ref var window = ref plan.Add(
                Activity.Upload,
                upload.Device,
                upload.AccessPoint,
                upload.Watts,
                upload.Seconds,
                upload.StartSeconds
            );
            (window.Share, window.HasShare) = (upload.Share ?? 1, upload.Share is not null);
            if (upload.BitsPerSecond is not null || upload.Reflect is not null)
            {
                AddRateAndReflection(upload, ref window, plan);
            }
        }
    }

    private void AddRateAndReflection(in UploadWindow upload, ref Window window, Plan plan)
    {
        if (upload.BitsPerSecond is { } rate)
        {
            window.FixedBitsPerSecond =
                double.IsFinite(rate) && rate >= 0
                    ? rate
                    : throw referee.Violation($"device {upload.Device}: the rate is {rate} b/s; it must be finite and at least 0");
        }

        if (upload.Reflect is { } share)
        {
            CheckRange("device", upload.Device, "reflected share", share, 1, "of the power");
            (window.Split, window.IsBackscatter, plan.HasBackscatter) = (Math.Min(share, 1), true, true);
            if (upload.Watts > 0)
            {
                throw referee.Violation(
                    $"device {upload.Device} has both a power and a share to reflect; backscatter sends with no power of its own"
                );
            }
        }
    }

    private void AddDownload(in DownloadWindow download, Plan plan)
    {
        CheckIndex("a download", "device", download.Device, deviceCount);
        CheckIndex("a download", "AP", download.AccessPoint, apCount);
        CheckRange(
            "AP",
            download.AccessPoint,
            "download power",
            download.Watts,
            network.AccessPointArray[download.AccessPoint].DownloadWatts,
            "W"
        );
        if (Lasts("AP", download.AccessPoint, "download", download.Seconds))
        {
            var split = download.Split ?? network.DeviceArray[download.Device].PowerSplit;
            CheckRange("device", download.Device, "split", split, 1, "of the power");
            ref var window = ref plan.Add(
                Activity.Download,
                download.Device,
                download.AccessPoint,
                download.Watts,
                download.Seconds,
                download.StartSeconds
            );
            window.Split = Math.Min(split, 1);
            if (!network.Timing.SchedulesDownloads)
            {
                throw referee.Violation($"AP {download.AccessPoint} has a download window; that needs timing.downloads: scheduled");
            }
        }
    }

    private void AddComputes(Decision decision, Plan plan, double restSeconds)
    {
        for (var i = 0; i < deviceCount; i++)
        {
            if (decision.Frequencies[i] > 0)
            {
                plan.Add(Activity.Compute, i, -1, decision.Frequencies[i], restSeconds, start: null).IsShorthand = true;
            }
        }

        foreach (var compute in decision.Computes)
        {
            var device = compute.Device;
            CheckIndex("a CPU window", "device", device, deviceCount);
            CheckRange("device", device, "CPU frequency", compute.Hertz, network.DeviceArray[device].MaxCpuHertz, "Hz");
            if (Lasts("device", device, "CPU window", compute.Seconds) && compute.Hertz > 0)
            {
                plan.Add(Activity.Compute, device, -1, compute.Hertz, compute.Seconds, compute.StartSeconds);
                if (decision.Frequencies[device] > 0)
                {
                    throw referee.Violation(
                        $"device {device} has a CPU window, but its cpu_hz already takes the rest of the slot; set that to 0"
                    );
                }
            }
        }
    }

    private void CheckWake(Decision decision, double now)
    {
        if ((decision.WakeOn & ~AllCauses) != 0)
        {
            throw referee.Violation($"wake_on is {(int)decision.WakeOn}, which is no list of causes");
        }

        if (decision.WakeAtSeconds is { } at && !(at >= now - Referee.Tolerance * network.Timing.SlotSeconds))
        {
            throw referee.Violation($"wake_at_s is {at} s, but it is {now:G9} s into the slot already; a wake cannot lie in the past");
        }
    }

    private void CheckDrop(int device)
    {
        CheckIndex("a drop", "device", device, deviceCount);
        if (!setup.HasTasks(device))
        {
            throw referee.Violation(
                $"device {device} has no tasks to drop; that needs a deadline, binary offloading or stop_when_done, and arrivals that are not saturated"
            );
        }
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
    private bool Lasts(string kind, int index, string window, double seconds) =>
        seconds > 0 || (seconds == 0 ? false : throw NoDuration(kind, index, window, seconds));

    private RunFailedException NoSuchIndex(string window, string kind, int index, int count) =>
        referee.Violation($"{window} names {kind} {index}; the indexes run from 0 to {count - 1}");

    private RunFailedException OutOfRange(string kind, int index, string quantity, double value, double limit, string unit) =>
        referee.Violation($"{kind} {index}: the {quantity} is {value} {unit}; it must be from 0 to {limit} {unit}");

    private RunFailedException NoDuration(string kind, int index, string window, double seconds) =>
        referee.Violation($"{kind} {index}: the {window} lasts {seconds} s; a duration must be at least 0");
}
