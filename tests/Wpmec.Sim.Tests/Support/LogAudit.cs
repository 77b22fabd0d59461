namespace Wpmec.Sim.Tests;

internal static class LogAudit
{
    /// <summary>Checks a run from its event log alone, which is apart from the kernel's own checks and totals.</summary>
    public static IEnumerable<string> Violations(Observed run, bool hasPlainRadios = true)
    {
        const double Instant = 1e-9;
        var timing = run.Network.Timing;
        foreach (var slot in run.Events.GroupBy(entry => entry.Slot, entry => entry.Record))
        {
            var lanes = slot.Where(record =>
                    record.Phase is Phase.Download
                    || (
                        record.Phase is Phase.Edge
                        && run.Network.AccessPoints[record.AccessPoint!.Value] is { Cores: 1, Sharing: ServerSharing.Fifo }
                    )
                    || (record.Phase is Phase.Wpt && hasPlainRadios)
                    || (record.Phase is Phase.Upload && run.Network.Access == MultipleAccess.Tdma)
                )
                .GroupBy(record => (record.AccessPoint, record.Phase == Phase.Edge));
            foreach (var (before, after) in lanes.SelectMany(lane => lane.Zip(lane.Skip(1))))
            {
                if (
                    after.StartSeconds
                    < before.EndSeconds
                        + (after.Phase == Phase.Upload && after.Device != before.Device ? timing.SwitchSeconds : 0)
                        - Instant
                )
                {
                    yield return $"slot {slot.Key}: {before} overlaps {after}";
                }
            }

            var duringOff =
                from off in slot
                where off.Phase == Phase.Off
                from record in slot
                where record.Device == off.Device && record.Phase is Phase.Compute or Phase.Upload or Phase.Download or Phase.Receive
                where record.StartSeconds < off.EndSeconds - Instant && record.EndSeconds > off.StartSeconds + Instant
                select record;
            foreach (var record in duringOff)
            {
                yield return $"slot {slot.Key}: {record} happens while the device is off";
            }

            var charging = slot.Where(record => record.Phase == Phase.Wpt && hasPlainRadios && !run.Network.Swipt).ToList();
            foreach (
                var record in slot.Where(record =>
                    record.Phase switch
                    {
                        Phase.Upload => record.StartSeconds < timing.DecisionDelaySeconds - Instant
                            || charging.Exists(wpt =>
                                record.StartSeconds < wpt.EndSeconds + timing.SwitchSeconds - Instant
                                && record.EndSeconds > wpt.StartSeconds + Instant
                            )
                            || record.EndSeconds > timing.SlotSeconds - timing.DownloadWindowSeconds + Instant,
                        Phase.Download => (
                            record.StartSeconds < timing.SlotSeconds - timing.DownloadWindowSeconds - Instant && !timing.SchedulesDownloads
                        )
                            || record.EndSeconds > timing.SlotSeconds,
                        Phase.Battery => !(
                            record.Joules >= 0 && record.Joules <= run.Network.Devices[record.Device!.Value].BatteryCapacityJoules
                        ),
                        _ => false,
                    }
                )
            )
            {
                yield return $"slot {slot.Key}: {record} is out of its place";
            }
        }

        double Joules(params Phase[] phases) => phases.SelectMany(run.Of).Sum(record => record.Joules!.Value);
        double Bits(params Phase[] phases) => phases.SelectMany(run.Of).Sum(record => record.Bits!.Value);
        var closing = run.Of(Phase.Battery).GroupBy(level => level.Device).Sum(levels => levels.Last().Joules!.Value);
        (string Name, double In, double Out)[] balances =
        [
            (
                "device energy",
                run.Network.Devices.Sum(device => device.InitialJoules) + run["harvested_j"],
                Joules(Phase.Compute, Phase.Upload, Phase.Idle, Phase.Receive) + run["overflow_j"] + closing
            ),
            (
                "access point energy",
                run["energy_per_slot_j"] * run.Slots.Count,
                Joules(Phase.Wpt, Phase.Edge, Phase.Download, Phase.Backhaul, Phase.Cloud, Phase.Control)
            ),
            (
                "bits",
                Bits(Phase.Arrival) + run.Slots.Sum(slot => slot.SaturatedBits),
                Bits(Phase.Compute, Phase.Result, Phase.Drop) + run["backlog_bits"] + run["in_flight_bits"]
            ),
            (
                "idle energy",
                run.Network.Devices.Sum(device => device.IdleWatts) * timing.SlotSeconds * run.Slots.Count,
                Joules(Phase.Idle)
                    + run["unpaid_idle_j"]
                    + run.Of(Phase.Off).Sum(off => run.Network.Devices[off.Device!.Value].IdleWatts * (off.EndSeconds - off.StartSeconds))
            ),
            ("ambient energy", run["ambient_j"], Joules(Phase.Ambient)),
            (
                "ended tasks",
                (run.Metrics["tasks_completed"] ?? 0) + (run.Metrics["tasks_dropped"] ?? 0),
                run.Of(Phase.Done).Count + run.Of(Phase.Drop).Count
            ),
        ];
        foreach (
            var (index, device) in run.Network.Devices.Index().Where(device => device.Item is { HasTasks: true, HasVariedTasks: false })
        )
        {
            // Every task whose deadline has passed has ended, once and in time; no other can have ended more than once.
            var arrivals = run.Events.Where(entry => entry.Record is { Phase: Phase.Arrival } && entry.Record.Device == index).ToList();
            var endings = run.Of(Phase.Done).Concat(run.Of(Phase.Drop)).Where(ending => ending.Device == index).ToList();
            var due = arrivals.Count(entry => (run.Slots.Count - 1 - entry.Slot) * timing.SlotSeconds >= device.DeadlineSeconds);
            if (
                endings.Count < due
                || endings.Count > arrivals.Count
                || endings.Exists(ending => ending.AgeSeconds > device.DeadlineSeconds + Instant)
            )
            {
                yield return $"device {index}: of {arrivals.Count} tasks {due} were due, and {endings.Count} ended";
            }
        }

        foreach (var balance in balances.Where(balance => Math.Abs(balance.In - balance.Out) > 1e-9 * balance.In + 1e-12))
        {
            yield return $"{balance} does not balance";
        }
    }
}
