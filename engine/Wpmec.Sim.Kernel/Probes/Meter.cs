using System.Globalization;

namespace Wpmec.Sim.Kernel;

/// <summary>Sums the slots into a run's metrics, and holds each slot to the energy and bit balances.</summary>
internal sealed class Meter(SlotReport report)
{
    // Wider than the constraints' tolerance, by which a decision may overdraw a battery.
    private const double BalanceTolerance = 1e-6;

    private readonly Verdicts verdicts = new(report);
    private readonly Settling settling = new(report.Setup.WarmupSlots, report.Setup.Slots);
    private readonly DeviceMeter devices = new(report);
    private readonly Listeners listeners = new(report);
    private readonly bool hasListeners = report.Setup.Metrics.Count > 0;
    private SlotTotals sum;
    private double battery = report.Closing.Battery.Sum();
    private double backlog = report.Closing.Backlog.Sum();
    private ulong fingerprint;

    public void BeginSlot()
    {
        report.Published.BeginSlot();
        if (report.Slot == report.Setup.WarmupSlots)
        {
            sum = default;
            devices.EndWarmup();
        }
    }

    public void EndSlot()
    {
        ref var slot = ref report.Totals;
        var dust = report.DeviceCount * Referee.EmptyJoules;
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
        if (report.Slot >= report.Setup.WarmupSlots)
        {
            devices.EndMeasuredSlot();
            report.Published.EndMeasuredSlot();
        }

        verdicts.EndSlot();
        settling.EndSlot(report.Slot, slot);
        (hasListeners ? listeners : null)?.EndSlot();
    }

    /// <param name="devicesWaiting">The devices with bits in each of the queues beyond the radios.</param>
    public RunMetrics Finish(ILookup<int, int> devicesWaiting)
    {
        var stabilities = verdicts.Judge(devicesWaiting);
        for (var i = 0; i < report.DeviceCount; i++)
        {
            Hash(report.Closing.Backlog[i]);
            Hash(report.Closing.Battery[i]);
        }

        // The delays are measured on the bits themselves, so this ties that ledger to the totals.
        var finished = Enumerable.Range(0, report.DeviceCount).Select(i => devices.LocalBits[i] + report.DeliveredBits[i]).ToArray();
        var (run, timeless) = (
            new RunSums(report, sum, stabilities, finished),
            finished.Where((_, i) => report.Setup.IsSaturated(i)).Sum()
        );
        Balance("finished-bit", sum.LocalBits + sum.DeliveredBits, run.Delays.Bits + timeless, 1e-12 * sum.BacklogBits + 1e-9);

        var values = Array.ConvertAll(Metric.All, metric => metric.Value!(run));
        var quantiles = Array.ConvertAll(run.Delays.Quantiles, inSlots => inSlots * run.SlotSeconds);
        if (Array.FindIndex(values, value => value is { } number && !double.IsFinite(number)) is >= 0 and var overflowed)
        {
            throw new RunFailedException($"{Metric.All[overflowed].Name} is not finite: a setting is too large for double precision");
        }

        // The first digit is always a letter, so that no spreadsheet reads the hash as a number.
        return new RunMetrics(values, quantiles, (fingerprint | 3UL << 62).ToString("x16", CultureInfo.InvariantCulture))
        {
            Own = listeners.Finish(),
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
            report.Slot,
            $"the {name} balance does not hold: {cameIn} in, {wentOut} out. Is a setting too large for double precision?"
        );
}
