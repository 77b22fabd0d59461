namespace Wpmec.Plugins.Metrics;

/// <summary>A device's age is the time since the arrival of its newest completed task, and is 0 when the run starts.</summary>
[Model("age", "The age of information: its mean over time, and the mean of its peaks.")]
public sealed class Age : IMetric
{
    private readonly RunContext context;
    private readonly Sawtooth?[] devices;
    private double measuredSeconds;

    public Age(RunContext context)
    {
        this.context = context;
        devices = [.. context.Network.Devices.Select(device => device is { HasTasks: true, IsSaturated: false } ? new Sawtooth() : null)];
        var count = devices.Count(device => device is not null);
        if (count == 0)
        {
            throw new InputException(
                "no device has tasks, so none has an age; use arrivals that are not saturated, with at: any_time or devices.stop_when_done"
            );
        }

        if (count < devices.Length)
        {
            context.Warn($"the ages are means over only the {count} of {devices.Length} devices that have tasks");
        }
    }

    public void WarmUp(Slot slot, SlotOutcome outcome) => Follow(slot, isMeasured: false);

    public void Observe(Slot slot, SlotOutcome outcome)
    {
        Follow(slot, isMeasured: true);
        measuredSeconds += context.Network.Timing.SlotSeconds;
    }

    public IReadOnlyDictionary<string, double> Result()
    {
        var all = devices.OfType<Sawtooth>().ToList();
        var updated = all.FindAll(device => device.Peaks > 0);
        if (updated.Count < all.Count)
        {
            context.Warn("some devices completed no fresh task in the measured slots, so age_peak_s leaves them out");
        }

        return new Dictionary<string, double>
        {
            ["age_mean_s"] = all.Average(device => device.Area) / measuredSeconds,
            ["age_peak_s"] = updated.Count > 0 ? updated.Average(device => device.PeakSum / device.Peaks) : double.NaN,
        };
    }

    private void Follow(Slot slot, bool isMeasured)
    {
        foreach (var task in slot.EndedTasks)
        {
            (task.IsDropped ? null : devices[task.Device])?.Complete(task, isMeasured);
        }

        foreach (var device in devices)
        {
            device?.Advance((slot.Index + 1) * context.Network.Timing.SlotSeconds, isMeasured);
        }
    }

    private sealed class Sawtooth
    {
        private double newestArrival;
        private double now;

        public double Area { get; private set; }

        public double PeakSum { get; private set; }

        public long Peaks { get; private set; }

        public void Advance(double until, bool isMeasured) =>
            (Area, now) = (Area + (isMeasured ? (until - now) * ((until + now) / 2 - newestArrival) : 0), until);

        /// <summary>A task that is no fresher than an earlier one leaves the age as it is.</summary>
        public void Complete(EndedTask task, bool isMeasured)
        {
            if (task.ArrivalSeconds > newestArrival)
            {
                Advance(task.EndSeconds, isMeasured);
                (PeakSum, Peaks) = isMeasured ? (PeakSum + (now - newestArrival), Peaks + 1) : (PeakSum, Peaks);
                newestArrival = task.ArrivalSeconds;
            }
        }
    }
}
