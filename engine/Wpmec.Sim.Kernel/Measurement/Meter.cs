using System.Globalization;

namespace Wpmec.Sim.Kernel;

/// <summary>Sums the slots into a run's metrics, and holds each slot to the energy and bit balances.</summary>
internal sealed class Meter(RunState state)
{
    // Wider than the constraints' tolerance, by which a decision may overdraw a battery.
    private const double BalanceTolerance = 1e-6;

    private readonly Verdicts verdicts = new(state);
    private readonly Settling settling = new(state.Setup.WarmupSlots, state.Setup.Slots);
    private readonly DeviceMeter devices = new(state);
    private SlotTotals sum;
    private double battery = state.Network.Devices.Sum(device => device.InitialJoules);
    private double backlog;
    private ulong fingerprint;

    public void BeginSlot()
    {
        if (state.Clock.Slot == state.Setup.WarmupSlots)
        {
            sum = default;
            state.Delays.Clear();
            state.Tasks?.Clear();
            devices.EndWarmup();
            Array.Clear(state.DeliveredBits);
        }
    }

    public void EndSlot()
    {
        ref var slot = ref state.Totals;
        var dust = state.DeviceCount * Batteries.EmptyJoules;
        Balance("energy", battery + slot.HarvestedJoules, slot.SpentJoules + slot.OverflowJoules + slot.BatteryJoules, dust);
        Balance(
            "bit",
            backlog + slot.ArrivedBits + slot.SaturatedBits,
            slot.LocalBits + slot.OffloadedBits + slot.DroppedAtDeviceBits + slot.BacklogBits,
            0
        );
        (battery, backlog) = (slot.BatteryJoules, slot.BacklogBits);
        sum.Add(slot);
        Hash(slot.AccessPointJoules);
        Hash(battery);
        Hash(backlog);
        Hash(slot.DeliveredBits);
        if (state.Clock.Slot >= state.Setup.WarmupSlots)
        {
            devices.EndMeasuredSlot();
        }

        verdicts.EndSlot();
        settling.EndSlot(state.Clock.Slot, slot);
    }

    /// <param name="devicesWaitingAt">The devices that an access point owes a result.</param>
    public RunMetrics Finish(Func<int, IEnumerable<int>> devicesWaitingAt)
    {
        var stabilities = verdicts.Judge(devicesWaitingAt);
        for (var i = 0; i < state.DeviceCount; i++)
        {
            Hash(state.View.Backlog[i]);
            Hash(state.View.Battery[i]);
        }

        // The delays are measured on the bits themselves, so this ties that ledger to the totals.
        var delays = state.Delays.Summarise(RunMetrics.QuantileShares);
        var finished = Enumerable.Range(0, state.DeviceCount).Select(i => devices.LocalBits[i] + state.DeliveredBits[i]).ToArray();
        var timeless = finished.Where((_, i) => state.Setup.IsSaturated(i)).Sum();
        Balance("finished-bit", sum.LocalBits + sum.DeliveredBits, delays.Bits + timeless, 1e-12 * sum.BacklogBits + 1e-9);

        double slots = state.Setup.Slots - state.Setup.WarmupSlots,
            slotSeconds = state.Timing.SlotSeconds;
        var quantiles = Array.ConvertAll(delays.Quantiles, inSlots => inSlots * slotSeconds);
        double? Quantile(double share) => quantiles.Length == 0 ? null : quantiles[Array.IndexOf(RunMetrics.QuantileShares, share)];
        double?[] values =
        [
            sum.AccessPointJoules / slots,
            sum.WptJoules / slots,
            sum.EdgeJoules / slots,
            sum.DownloadJoules / slots,
            sum.ArrivedBits > 0 ? sum.BacklogBits / sum.ArrivedBits * slotSeconds : null,
            delays.Mean * slotSeconds,
            Quantile(0.5),
            Quantile(0.95),
            Quantile(0.99),
            sum.ArrivedBits + sum.SaturatedBits,
            sum.LocalBits,
            sum.OffloadedBits,
            backlog,
            sum.HarvestedJoules,
            sum.OverflowJoules,
            sum.IdleJoules,
            stabilities.Max() is null ? null : stabilities.Count(verdict => verdict == Stability.Unstable),
            sum.SpentJoules,
            battery,
            state.InFlightBits.Sum(),
            (sum.LocalBits + sum.DeliveredBits) / (slots * slotSeconds),
            finished.Min() / (slots * slotSeconds),
            sum.SpentJoules / slots,
            sum.AmbientJoules,
            sum.DroppedBits,
            Enumerable.Range(0, state.DeviceCount).Count(state.Setup.IsSaturated),
            .. state.Tasks?.Metrics(sum) ?? [],
        ];
        Array.Resize(ref values, Metric.All.Length);
        values[Metric.IndexOf(Metric.UnpaidIdle)] = sum.UnpaidIdleJoules;
        values[Metric.IndexOf(Metric.DeliveredBits)] = sum.DeliveredBits;
        values[Metric.IndexOf(Metric.QueuedDevices)] = Enumerable.Range(0, state.DeviceCount).Count(i => !state.Setup.IsSaturated(i));
        values[Metric.IndexOf(Metric.TaskDevices)] = Enumerable.Range(0, state.DeviceCount).Count(state.Setup.HasTasks);
        if (Array.FindIndex(values, value => value is { } number && !double.IsFinite(number)) is >= 0 and var overflowed)
        {
            throw new RunFailedException($"{Metric.All[overflowed].Name} is not finite: a setting is too large for double precision");
        }

        // The first digit is always a letter, so that no spreadsheet reads the hash as a number.
        return new RunMetrics(values, quantiles, (fingerprint | 3UL << 62).ToString("x16", CultureInfo.InvariantCulture))
        {
            Stability = stabilities.Max(),
            HasSettled = settling.HasSettled,
            Devices = devices.Finish(stabilities, verdicts.StuckAt),
        };
    }

    private void Hash(double value) => fingerprint = SeededRandom.Mix(fingerprint ^ BitConverter.DoubleToUInt64Bits(value));

    private void Balance(string name, double cameIn, double wentOut, double slack)
    {
        if (!(Math.Abs(cameIn - wentOut) <= BalanceTolerance * cameIn + slack))
        {
            throw Imbalance(name, cameIn, wentOut);
        }
    }

    private RunFailedException Imbalance(string name, double cameIn, double wentOut) =>
        RunFailedException.Broke(
            "kernel",
            state.Clock.Slot,
            $"the {name} balance does not hold: {cameIn} in, {wentOut} out. Is a setting too large for double precision?"
        );
}
