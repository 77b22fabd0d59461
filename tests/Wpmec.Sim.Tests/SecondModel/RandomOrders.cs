namespace Wpmec.Sim.Tests.SecondModel;

/// <summary>A random answer to one call. It keeps every rule, and counts on no energy that a battery does not yet hold, unless its device can go off.</summary>
internal sealed class RandomOrders(Random random, World world, Call call, bool hasReceivers, bool isRound)
{
    private const double ShortestSeconds = 1e-5;

    private readonly Network network = world.Network;
    private readonly Timing timing = world.Network.Timing;
    private readonly Layout layout = new(world.Network, call);
    private readonly List<Window> windows = [];

    public Orders Decide()
    {
        if (call.Causes != WakeCauses.None && random.Next(5) == 0)
        {
            return new Orders(call.Rest, [], call.Previous.WakeOn, call.WakeAt) { ReturnsPlan = true };
        }

        var (keptOfCpus, keptOfRadios) = random.Pick((0.0, 0.0), (0.5, 0.5), (0.9, 0.9), (0.0, 1.0));
        windows.AddRange(call.Rest.Where(window => random.NextDouble() < (window.Kind == WindowKind.Compute ? keptOfCpus : keptOfRadios)));
        foreach (var dropped in call.Rest.Except(windows).Where(_ => random.Next(3) == 0).ToList())
        {
            var other = random.Pick(
                dropped with
                {
                    Level = dropped.Level / 2,
                },
                dropped with
                {
                    Seconds = dropped.Seconds / 2,
                    IsCpuHertz = false,
                }
            );
            TryAdd(other);
        }

        if (random.Next(2) == 0)
        {
            AddSlowPair(random.Next(world.DeviceCount));
        }

        if (hasReceivers && timing.SchedulesDownloads && call.State.Results.Count > 0)
        {
            AddDownloadBesideWpt(call.State.Results[0]);
        }

        for (var left = random.Next(2, 7) * (world.DeviceCount + 2) / 2; left > 0; left--)
        {
            TryAdd(Vary(Candidate()));
        }

        var devices = Enumerable.Range(0, world.DeviceCount);
        return new Orders(
            [.. windows],
            [.. devices.Concat(devices).Where(device => world.HasTasks(device) && random.Next(40) == 0)],
            (hasReceivers ? ReceiverSituation.Causes : InsideSituation.Causes)
                .Where(cause => cause != WakeCauses.Time && random.Next(5) < 2)
                .Aggregate(WakeCauses.None, (all, cause) => all | cause),
            random.Next(3) == 0 && Time(call.Now) is var time && time > call.Now + ShortestSeconds && time < timing.SlotSeconds
                ? time
                : null
        );
    }

    /// <summary>Under next_slot, orders that the opening level would pay for, but not what the earlier plans leave of it.</summary>
    public Orders? Overdraft(double[] openingJoules)
    {
        var seconds = timing.SlotSeconds - call.Effect;
        var overdrafts =
            from i in Enumerable.Range(0, world.DeviceCount)
            let device = network.Devices[i]
            let joules = 1.02 * JoulesAtEffect(i)
            let hertz = Math.Cbrt(joules / seconds / device.CpuEnergyCoefficient)
            where
                !timing.HarvestUsableAtOnce
                && device is { StopsWhenDone: false, ComputesWhileSending: true, ReceiveWatts: 0, RestartJoules: null }
                && joules > 1e-7
                && joules < openingJoules[i]
                && hertz < device.MaxCpuHertz
            select new Orders([new Window(WindowKind.Compute, i, -1, hertz, seconds)], []);
        return overdrafts.FirstOrDefault();
    }

    /// <summary>A CPU window and a weak upload side by side, which are likely to be in mid-task at the next call.</summary>
    private void AddSlowPair(int device)
    {
        var seconds = (timing.SlotSeconds - timing.DownloadWindowSeconds - call.Effect) * (0.5 + random.NextDouble() / 2);
        var upload = new Window(WindowKind.Upload, device, random.Next(network.AccessPoints.Count), random.LogUniform(1e-6, 1e-4), seconds);
        var cpu = new Window(WindowKind.Compute, device, -1, random.LogUniform(1e8, 3e8), seconds);
        TryAdd(Vary(upload) with { Start = call.Effect, Share = network.Access == MultipleAccess.Fdma ? 0.3 : null });
        TryAdd(cpu with { Start = call.Effect, Level = Math.Min(cpu.Level, network.Devices[device].MaxCpuHertz) });
    }

    private void AddDownloadBesideWpt(Parcel result)
    {
        var (j, seconds) = (result.AccessPoint, (timing.SlotSeconds - call.Effect) / 4);
        TryAdd(
            Vary(new Window(WindowKind.Download, result.Device, j, network.AccessPoints[j].DownloadWatts, seconds) { Start = call.Effect })
        );
        TryAdd(new Window(WindowKind.Wpt, -1, (j + 1) % network.AccessPoints.Count, random.NextDouble(), seconds) { Start = call.Effect });
    }

    private Window Vary(Window window) => hasReceivers ? RandomReceivers.Vary(random, window) : window;

    private Window Candidate()
    {
        var (i, j) = (random.Next(world.DeviceCount), random.Next(network.AccessPoints.Count));
        var from = Time(call.Effect);
        var seconds = random.Pick(Time(from) - from, (timing.SlotSeconds - from) * random.NextDouble() / 3);
        var hertz = Math.Min(network.Devices[i].MaxCpuHertz, random.LogUniform(2e7, 5e8));
        var window = random.Next(timing.SchedulesDownloads ? 9 : 7) switch
        {
            0 => new Window(WindowKind.Compute, i, -1, hertz, timing.SlotSeconds - call.Effect) { Start = call.Effect, IsCpuHertz = true },
            1 or 2 => new Window(WindowKind.Compute, i, -1, hertz, seconds),
            3 => new Window(WindowKind.Wpt, -1, j, 3 * random.NextDouble(), seconds),
            < 7 => new Window(WindowKind.Upload, i, j, random.LogUniform(1e-5, 1e-2), seconds),
            _ => new Window(
                WindowKind.Download,
                i,
                j,
                network.AccessPoints[j].DownloadWatts * random.Pick(1, random.LogUniform(1e-3, 1)),
                seconds
            ),
        };

        // On one access point or CPU, either all windows have a start or none has.
        var sibling = windows.Find(other => other.AccessPoint == window.AccessPoint && (other.AccessPoint >= 0 || other.Device == i));
        var isPacked = sibling is null ? random.Next(4) == 0 : sibling.Start is null;
        var hasShare = window.Kind == WindowKind.Upload && network.Access == MultipleAccess.Fdma && (!isPacked || random.Next(2) == 0);
        return window with { Start = window.Start ?? (isPacked ? null : from), Share = hasShare ? random.LogUniform(0.1, 1) : null };
    }

    /// <summary>A time from the earliest on, which is often round or at the edge of another window.</summary>
    private double Time(double earliest)
    {
        var any = earliest + (timing.SlotSeconds - earliest) * random.NextDouble();
        var edge = windows.Count > 0 && windows[random.Next(windows.Count)] is { Start: not null } other ? other.To : earliest;
        return Math.Max(
            earliest,
            random.Pick(earliest, any, any, Math.Ceiling(any * 1000) / 1000, edge + random.Pick(0, timing.SwitchSeconds))
        );
    }

    /// <summary>Whole milliseconds, and round speeds and rates, so that events coincide.</summary>
    private Window Rounded(Window window) =>
        window with
        {
            Start = window.IsCpuHertz || window.Start is not { } start ? window.Start : Math.Ceiling(1000 * start - 1e-9) / 1000,
            Seconds = window.IsCpuHertz ? window.Seconds : Math.Ceiling(1000 * window.Seconds - 1e-9) / 1000,
            Level = window.Kind == WindowKind.Compute ? random.Pick(5e7, 1e8, 2.5e8) : window.Level,
            Rate = window.Kind == WindowKind.Upload ? random.Pick(6.25e4, 1.25e5, 2.5e5) : null,
        };

    private void TryAdd(Window window)
    {
        window = isRound ? Rounded(window) : window;
        if (window.Seconds < ShortestSeconds)
        {
            return;
        }

        var mustAfford = window.Device >= 0 && network.Devices[window.Device].RestartJoules is null;
        if (mustAfford && (window.Kind == WindowKind.Download || window.Reflect is not null))
        {
            if (window.DeviceWatts(network) * window.Seconds > Math.Max(0, 0.999 * SpareJoules(window.Device)))
            {
                return;
            }
        }
        else if (mustAfford)
        {
            var device = network.Devices[window.Device];
            var watts = random.Pick(0.3, 0.6, 0.999) * SpareJoules(window.Device) / window.Seconds;
            var most = window.Kind == WindowKind.Compute ? Math.Cbrt(watts / device.CpuEnergyCoefficient) : watts - device.CircuitWatts;
            window = window with { Level = watts > 1e-6 ? Math.Min(window.Level, most) : 0 };
        }

        // Its place in the list matters to packing and to the order of decoding.
        var place = random.Next(windows.Count + 1);
        if ((window.Level > 0 || window.Reflect is not null) && layout.Allows([.. windows[..place], window, .. windows[place..]]))
        {
            windows.Insert(place, window);
        }
    }

    /// <summary>Idle power is set aside under at_once, because how much it leaves for a plan that is yet to be made is not defined.</summary>
    private double SpareJoules(int device) =>
        JoulesAtEffect(device)
        - Joules(windows, device)
        - (timing.HarvestUsableAtOnce ? network.Devices[device].IdleWatts * (timing.SlotSeconds - call.Now) : 0);

    private double JoulesAtEffect(int device) =>
        call.State.BatteryJoules[device] - Joules(call.Running.Select(window => window.Between(call.Now, call.Effect)), device);

    private double Joules(IEnumerable<Window> spenders, int device) =>
        spenders.Where(window => window.Device == device).Sum(window => window.DeviceWatts(network) * Math.Max(0, window.Seconds));
}
