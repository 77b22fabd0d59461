namespace Wpmec.Sim.Kernel;

/// <summary>Sums the measured slots for each device, and tells what an unstable one lacks.</summary>
internal sealed class DeviceMeter(SlotReport report)
{
    /// <summary>A value that is not finite stands for none.</summary>
    public static readonly (Metric Metric, Func<DeviceMeter, int, double> Value)[] Columns =
    [
        (new("x_m", "x", "m"), (meter, i) => meter.Report.Network.Devices[i].Position.X),
        (new("y_m", "y", "m"), (meter, i) => meter.Report.Network.Devices[i].Position.Y),
        (new("uplink_gain", "Uplink gain", ""), (meter, i) => meter.Best(meter.uplinkGains, i).MeanGain),
        (new("downlink_gain", "Downlink gain", ""), (meter, i) => meter.Best(meter.downlinkGains, i).MeanGain),
        (new("harvested_j", "Harvested", "J"), (meter, i) => meter.harvestedJoules[i]),
        (new("spent_j", "Spent", "J"), (meter, i) => meter.spentJoules[i]),
        (new("arrived_bits", "Arrived", "b"), (meter, i) => meter.arrivedBits[i]),
        (new("local_bits", "Done locally", "b"), (meter, i) => meter.LocalBits[i]),
        (new("delivered_bits", "Done at the edge", "b"), (meter, i) => meter.Report.DeliveredBits[i]),
        (new("unfinished_bits", "Unfinished", "b"), (meter, i) => meter.UnfinishedBits(i)),
        (new("delay_s", "Delay", "s"), (meter, i) => meter.DelaySeconds(i)),
    ];

    // Gains are many, so a long run samples them. A prime step does not fall in with a periodic load.
    private const int SampleStep = 17;
    private const int FewestSamples = 100;

    // A device lacks energy if it has spent this share of all that it had, or if its battery limits it in this share of the slots.
    private const double MostlySpent = 0.8;
    private const double OftenDrained = 0.25;
    private const double NearlyAlwaysBusy = 0.9;

    private readonly double[] arrivedBits = Padded(report.DeviceCount);
    private readonly double[] unfinishedBitSlots = Padded(report.DeviceCount);
    private readonly double[] harvestedJoules = Padded(report.DeviceCount);
    private readonly double[] spentJoules = Padded(report.DeviceCount);
    private readonly double[] openingJoules = Padded(report.DeviceCount);
    private readonly double[] drainedSamples = Padded(report.DeviceCount);
    private readonly double[] uplinkGains = new double[report.UplinkGains.Length];
    private readonly double[] downlinkGains = new double[report.UplinkGains.Length];
    private readonly int[] busySamples = new int[report.Network.AccessPoints.Count];
    private readonly double[] receivedBits = new double[report.Network.AccessPoints.Count];
    private readonly int step = report.Setup.Slots - report.Setup.WarmupSlots >= SampleStep * FewestSamples ? SampleStep : 1;
    private double[]? interferenceWatts;
    private int untilSample = 1;
    private long samples;

    public double[] LocalBits { get; } = Padded(report.DeviceCount);

    private SlotReport Report => report;

    private double MeasuredSeconds => (report.Setup.Slots - report.Setup.WarmupSlots) * report.Network.Timing.SlotSeconds;

    public void EndWarmup() => report.Closing.Battery.CopyTo(openingJoules, 0);

    public void EndMeasuredSlot()
    {
        var (local, arrived, unfinished, harvested, spent) = (LocalBits, arrivedBits, unfinishedBitSlots, harvestedJoules, spentJoules);
        var (now, view) = (report, report.Closing);
        for (var i = 0; i < local.Length; i += Width)
        {
            Store(local, i, Load(local, i) + Load(now.LocalBits, i));
            Store(arrived, i, Load(arrived, i) + Load(now.ArrivedBits, i));
            Store(unfinished, i, Load(unfinished, i) + Load(view.Backlog, i) + Load(now.InFlightBits, i));
            Store(harvested, i, Load(harvested, i) + Load(now.HarvestedJoules, i));
            Store(spent, i, Load(spent, i) + Load(now.SpentJoules, i));
        }

        if (--untilSample == 0)
        {
            untilSample = step;
            Sample();
        }
    }

    /// <param name="stabilities">Each device's verdict.</param>
    /// <param name="stuckAt">For a device whose bits pile up after their upload, the queue that holds them.</param>
    public DeviceTotals Finish(Stability?[] stabilities, Func<int, int?> stuckAt)
    {
        var devices = Enumerable.Range(0, report.DeviceCount);
        return new DeviceTotals(
            [.. devices.SelectMany(i => Columns.Select(column => (float)column.Value(this, i)))],
            [.. devices.Select(i => (stabilities[i], stabilities[i] == Stability.Unstable ? Diagnose(i, stuckAt(i)) : (Lack?)null))]
        );
    }

    private static void Add(Span<double> sums, ReadOnlySpan<double> values)
    {
        for (var i = 0; i < sums.Length; i += Width)
        {
            Store(sums, i, Load(sums, i) + Load(values, i));
        }
    }

    private double UnfinishedBits(int i) => report.Setup.IsSaturated(i) ? double.NaN : report.Closing.Backlog[i] + report.InFlightBits[i];

    /// <summary>Little's law reads the queue at the ends of slots, and so holds only for work that arrives there.</summary>
    private double DelaySeconds(int i)
    {
        var slots = report.Network.Devices[i].HasArrivalsAtAnyTime
            ? report.DeviceTaskDelays![i].Slots / report.DeviceTaskDelays[i].Tasks
            : unfinishedBitSlots[i] / arrivedBits[i];
        return report.Setup.IsSaturated(i) ? double.NaN : slots * report.Network.Timing.SlotSeconds;
    }

    private void Sample()
    {
        samples++;
        Add(uplinkGains, report.UplinkGains);
        Add(downlinkGains, report.DownlinkGains);
        for (var i = 0; i < report.DeviceCount; i++)
        {
            drainedSamples[i] += report.Closing.Battery[i] <= 2 * report.SpentJoules[i] ? 1 : 0;
        }

        for (var accessPoint = 0; accessPoint < busySamples.Length; accessPoint++)
        {
            busySamples[accessPoint] += report.Closing.EdgeBacklog[accessPoint] > 0 ? 1 : 0;
            receivedBits[accessPoint] += report.ReceivedBits[accessPoint];
        }
    }

    /// <summary>The access point with the highest mean gain; -1 if none is in range.</summary>
    private (int AccessPoint, double MeanGain) Best(double[] sums, int device)
    {
        var (best, highest) = (-1, 0.0);
        for (var accessPoint = 0; accessPoint < busySamples.Length; accessPoint++)
        {
            var sum = sums[accessPoint * report.DeviceCount + device];
            (best, highest) = sum > highest ? (accessPoint, sum) : (best, highest);
        }

        return (best, highest / samples);
    }

    private Lack Diagnose(int device, int? stuckAt)
    {
        if (stuckAt >= busySamples.Length)
        {
            return stuckAt == 2 * busySamples.Length ? Lack.CloudCapacity : Lack.Backhaul;
        }

        if (stuckAt is { } accessPoint)
        {
            // What the server does not hold waits for the download window.
            var inServerBits = report.Closing.EdgeBacklog[accessPoint] / report.Network.Devices[device].CyclesPerBit;
            return 2 * inServerBits >= report.HeldBits[accessPoint] ? Lack.EdgeCapacity : Lack.RadioTime;
        }

        var nearest = Best(uplinkGains, device).AccessPoint;
        if (report.Network.SharesBand && report.DeliveredBits[device] > LocalBits[device] && IsJammed(nearest))
        {
            // More energy for all would raise the interference with the signal.
            return Lack.RadioTime;
        }

        var isRadioUnused = !report.DeliveredBits.AsSpan().ContainsAnyExcept(0);
        var hasSpentAll = spentJoules[device] >= MostlySpent * (openingJoules[device] + harvestedJoules[device]);
        return hasSpentAll || drainedSamples[device] >= OftenDrained * samples ? Lack.Energy
            : LocalBits[device] > 0 && CouldWorkAlone(device) ? Lack.Service
            : nearest >= 0 && IsBusy(nearest, device) ? Lack.EdgeCapacity
            : isRadioUnused && nearest >= 0 && report.Network.Devices[device].MaxUploadWatts > 0 ? Lack.Service
            : Lack.RadioTime;
    }

    /// <summary>A server with several cores can always have work and still have a core to spare, so its load counts too.</summary>
    private bool IsBusy(int accessPoint, int device)
    {
        var (network, server) = (report.Network, report.Network.AccessPoints[accessPoint]);
        var hertz = receivedBits[accessPoint] / samples * network.Devices[device].CyclesPerBit / network.Timing.SlotSeconds;
        return busySamples[accessPoint] >= NearlyAlwaysBusy * samples
            && (server.Cores == 1 || hertz >= NearlyAlwaysBusy * server.Cores * server.CpuHertz);
    }

    /// <summary>Whether its CPU and its energy would have done for its whole load, at a steady speed.</summary>
    private bool CouldWorkAlone(int index)
    {
        var device = report.Network.Devices[index];
        var hertz = arrivedBits[index] * device.CyclesPerBit / MeasuredSeconds;
        var joules = Physics.CpuJoules(device, hertz, MeasuredSeconds) + device.IdleWatts * MeasuredSeconds;
        return hertz <= device.MaxCpuHertz && joules <= openingJoules[index] + harvestedJoules[index];
    }

    /// <summary>Whether the devices that belong to other access points, at their mean upload power, are louder at this one than its noise.</summary>
    private bool IsJammed(int accessPoint)
    {
        if (interferenceWatts is null)
        {
            interferenceWatts = new double[busySamples.Length];
            foreach (var device in Enumerable.Range(0, report.DeviceCount).Where(device => report.DeliveredBits[device] > 0))
            {
                var uploaded = report.DeliveredBits[device] / (report.DeliveredBits[device] + LocalBits[device]);
                var own = Best(uplinkGains, device).AccessPoint;
                for (var other = 0; other < interferenceWatts.Length; other++)
                {
                    var gain = other == own ? 0 : uplinkGains[other * report.DeviceCount + device] / samples;
                    interferenceWatts[other] += uploaded * spentJoules[device] / MeasuredSeconds * gain;
                }
            }
        }

        return accessPoint >= 0 && interferenceWatts[accessPoint] > report.Network.AccessPoints[accessPoint].NoiseWatts;
    }
}
