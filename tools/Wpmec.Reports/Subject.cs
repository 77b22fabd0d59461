namespace Wpmec.Reports;

/// <summary>What a study is about, as its results show. The summary and the automatic figures follow it.</summary>
internal sealed class Subject(StudyResults results)
{
    public const int MostOwnMetrics = 8;

    /// <summary>Results without the devices' energy per slot can only be shown the paper's way.</summary>
    public bool SpendsAtAccessPoints =>
        results.Runs.Any(run => run.Metrics[Metric.Energy] > 0) || !results.Runs.Any(run => run.Metrics[Metric.DeviceEnergy] > 0);

    public bool HasTasks => results.Runs.Any(run => run.Metrics["tasks_arrived"] is not null);

    public bool HasSaturatedDevices => results.Runs.Any(run => run.Metrics["saturated_devices"] > 0);

    /// <summary>Whether some device is not saturated. Older results tell that only by having a verdict.</summary>
    public bool HasQueues =>
        results.Runs.Any(run => run.Metrics[Metric.QueuedDevices] is { } queued ? queued > 0 : run.Metrics.Stability is not null);

    /// <summary>Whether some queue is not one of tasks. Older results do not tell, so there any may be.</summary>
    public bool HasBitQueues =>
        HasQueues && results.Runs.Any(run => !(run.Metrics[Metric.QueuedDevices] <= run.Metrics[Metric.TaskDevices]));

    public bool UsesCloud => results.Runs.Any(run => run.Metrics["cloud_bits"] > 0 || run.Metrics["tasks_dropped_at_cloud"] > 0);

    /// <summary>Flight can cost a thousand times what WPT does, and would hide it in the sum.</summary>
    public bool SpendsOnControls => results.Runs.Any(run => run.Metrics[Metric.ChannelEnergy] > 0);

    public bool HasPackets => results.Runs.Any(run => run.Metrics[Metric.OutageRatio] is not null);

    public bool CanGoOff => results.Runs.Any(run => run.Metrics[Metric.OffRatio] is not null);

    /// <summary>
    /// The measure of how long bits wait. Latency reads the devices' queues at the ends of slots, so it needs the arrivals there,
    /// and would make a backhaul look free.
    /// </summary>
    public string Waiting =>
        results.HasArrivalsAtAnyTime || results.Runs.Any(run => run.Metrics["forwarded_bits"] > 0) ? "delay_mean_s" : Metric.Latency;

    public bool HasUnpaidIdling => results.Runs.Any(run => run.Metrics[Metric.UnpaidIdle] > 0);

    public bool HasVerdicts => results.Runs.Any(run => run.Metrics.Stability is not null);

    /// <summary>The first of the user's own, as a table has no room for more.</summary>
    public IEnumerable<Metric> OwnMetrics => results.ShownMetrics.Take(MostOwnMetrics);

    public IEnumerable<string> Metrics =>
        new[]
        {
            SpendsAtAccessPoints ? Metric.Energy : Metric.DeviceEnergy,
            SpendsOnControls ? Metric.WptEnergy : null,
            HasSaturatedDevices ? Metric.Throughput : null,
            HasTasks ? Metric.DropRatio : null,
            HasTasks ? Metric.TaskDelay : null,
            HasBitQueues ? Waiting : null,
        }
            .OfType<string>()
            .Concat(OwnMetrics.Select(metric => metric.Name));
}
