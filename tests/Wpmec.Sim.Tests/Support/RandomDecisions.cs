namespace Wpmec.Sim.Tests;

/// <summary>Decisions that keep the rules and are otherwise arbitrary.</summary>
internal static class RandomDecisions
{
    public static void Decide(Random random, Slot slot, Decision decision)
    {
        var (network, timing) = (slot.Network, slot.Network.Timing);
        var free = network.AccessPoints.Select(_ => timing.RadioSeconds).ToArray();
        foreach (var charger in Enumerable.Range(0, free.Length).OrderBy(_ => random.Next()).Take(network.WptSources))
        {
            var seconds = random.Pick(0, 1, random.NextDouble(), random.NextDouble()) * timing.RadioSeconds;
            decision.TransferPower(charger, random.NextDouble() * network.AccessPoints[charger].MaxWptWatts, seconds);
            var left = seconds > 0 ? timing.RadioSeconds - seconds - timing.SwitchSeconds : timing.RadioSeconds;
            free = [.. free.Select((before, index) => index == charger || !network.Swipt ? Math.Min(before, left) : before)];
        }

        foreach (var (index, device) in network.Devices.Index().OrderBy(_ => random.Next()))
        {
            decision.CpuHertz[index] = Physics.AffordableHertz(
                device,
                random.Pick(0, 0.1, 1) * slot.BatteryJoules[index],
                timing.ComputeSeconds
            );
            var spare = Math.Max(0, slot.BatteryJoules[index] - Physics.CpuJoules(device, decision.CpuHertz[index], timing.ComputeSeconds));
            if (slot.WaitingTasks(index).Count > 0 && random.Next(30) == 0)
            {
                decision.Drop(index);
            }

            var accessPoint = random.Next(free.Length);
            if (
                random.Pick(0, 1, random.NextDouble(), random.NextDouble()) * free[accessPoint] is > 0 and var window
                && spare >= device.CircuitWatts * window
            )
            {
                decision.Upload(
                    index,
                    accessPoint,
                    Math.Min(
                        device.MaxUploadWatts,
                        random.Pick(1, random.NextDouble()) * Math.Max(0, spare / window - device.CircuitWatts)
                    ),
                    window
                );
                free[accessPoint] -= network.Access == MultipleAccess.Tdma ? window + timing.SwitchSeconds : 0;
            }
        }
    }

    /// <summary>Windows with starts of their own, and a request to be woken. A third of the calls within a slot keep part of the plan instead.</summary>
    public static void Place(Random random, Slot slot, Decision decision, bool variesUploads = false)
    {
        var (network, timing) = (slot.Network, slot.Network.Timing);
        if (slot.Causes != WakeCauses.None && random.Next(3) == 0)
        {
            decision.CopyFrom(slot.Plan);
            decision.CpuHertz[random.Next(network.Devices.Count)] = 0;
            decision.UploadWindows.Take(random.Next(2)).ToList().ForEach(upload => decision.UploadWindows.Remove(upload));
            return;
        }

        decision.WakeOn = (WakeCauses)random.Next(256);
        decision.WakeAtSeconds = random.Pick<double?>(null, slot.NowSeconds + random.NextDouble() * timing.SlotSeconds);

        // The old plan spends on during the delay, so each takes only a small share of the battery.
        var from = slot.NowSeconds + timing.DecisionDelaySeconds;
        var watts = slot.BatteryJoules.ToArray().Select(joules => joules / timing.SlotSeconds / 4).ToArray();
        foreach (var (i, device) in network.Devices.Index())
        {
            var hertz = Physics.AffordableHertz(device, random.Pick(0, 0.01, 1) * watts[i], 1);
            var cuts = Cuts(random, from, timing.SlotSeconds, random.Pick(0, 2, 4));
            decision.CpuHertz[i] = cuts.Length == 0 ? hertz : 0;
            foreach (var window in cuts.Chunk(2))
            {
                decision.ComputeWindows.Add(new(i, hertz, window[1] - window[0]) { StartSeconds = window[0] });
            }

            if (slot.WaitingTasks(i).Count > 0 && random.Next(30) == 0)
            {
                decision.Drop(i);
            }
        }

        // In each stretch of time, every access point does one kind of thing and every device at most one upload.
        var edges = Cuts(random, from, timing.SlotSeconds - timing.DownloadWindowSeconds, 4).Prepend(from).ToArray();
        foreach (var (start, end) in edges.Zip(edges.Skip(1), (before, after) => (before + timing.SwitchSeconds, after)))
        {
            var senders = new Queue<int>(
                Enumerable.Range(0, watts.Length).Where(i => watts[i] >= network.Devices[i].CircuitWatts).OrderBy(_ => random.Next())
            );
            var sources = random.Next(network.WptSources + 1);
            foreach (
                var (turn, ap) in Enumerable.Range(0, end > start ? network.AccessPoints.Count : 0).OrderBy(_ => random.Next()).Index()
            )
            {
                double Seconds() => random.Pick(1, random.NextDouble()) * (end - start);
                if (turn < sources)
                {
                    decision.WptWindows.Add(new(ap, network.AccessPoints[ap].MaxWptWatts, Seconds()) { StartSeconds = start });
                }
                else if (timing.SchedulesDownloads && random.Next(3) == 0)
                {
                    decision.DownloadWindows.Add(
                        new(random.Next(watts.Length), ap, network.AccessPoints[ap].DownloadWatts, Seconds()) { StartSeconds = start }
                    );
                }
                else
                {
                    var count =
                        sources > 0 && !network.Swipt ? 0
                        : network.Access == MultipleAccess.Tdma ? 1
                        : 2;
                    for (; count > 0 && senders.TryDequeue(out var i); count--)
                    {
                        var power = Math.Min(network.Devices[i].MaxUploadWatts, watts[i] - network.Devices[i].CircuitWatts);
                        var upload = new UploadWindow(i, ap, power, Seconds()) { StartSeconds = start };
                        decision.UploadWindows.Add(variesUploads ? Varied(random, upload) : upload);
                    }
                }
            }
        }
    }

    /// <summary>Round speeds and rates in windows of whole milliseconds, for large batteries and no switch time.</summary>
    public static void OnTheMillisecond(Random random, Slot slot, Decision decision)
    {
        var (network, timing) = (slot.Network, slot.Network.Timing);
        if (slot.Causes != WakeCauses.None && random.Next(2) == 0)
        {
            decision.CopyFrom(slot.Plan);
            return;
        }

        var first = (int)Math.Ceiling(1000 * (slot.NowSeconds + timing.DecisionDelaySeconds) - 1e-9);
        var last = (int)Math.Round(1000 * (timing.SlotSeconds - timing.DownloadWindowSeconds));
        (decision.WakeOn, decision.WakeAtSeconds) = ((WakeCauses)random.Next(256), (first + random.Next(1, 10)) / 1000.0);
        for (var i = 0; i < network.Devices.Count; i++)
        {
            decision.CpuHertz[i] = random.Pick(0, 0, 5e7, 1e8, 2.5e8);
        }

        for (var (start, length) = (first, random.Next(1, 5)); start < last; start += length)
        {
            var senders = Enumerable.Range(0, network.Devices.Count).OrderBy(_ => random.Next());
            var receivers = Enumerable.Range(0, network.AccessPoints.Count);
            foreach (var (i, ap) in senders.Zip(receivers.Concat(network.Access == MultipleAccess.Tdma ? [] : receivers)))
            {
                var upload = new UploadWindow(i, ap, 0.1, Math.Min(length, last - start) / 1000.0) { StartSeconds = start / 1000.0 };
                decision.UploadWindows.Add(upload with { BitsPerSecond = random.Pick(1.25e5, 2.5e5, 5e5) });
            }
        }
    }

    private static UploadWindow Varied(Random random, UploadWindow upload) =>
        random.Pick(
            upload,
            upload with
            {
                BitsPerSecond = random.LogUniform(1e3, 1e6),
            },
            upload with
            {
                Watts = 0,
                Reflect = random.NextDouble(),
            }
        );

    private static double[] Cuts(Random random, double from, double to, int count) =>
        [.. Enumerable.Range(0, to > from ? count : 0).Select(_ => double.Lerp(from, to, random.NextDouble())).Order()];
}
