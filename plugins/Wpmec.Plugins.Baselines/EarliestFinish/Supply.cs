namespace Wpmec.Plugins.Baselines;

/// <summary>The energy that a plan counts on: some joules now, and a steady harvest from the end of this slot on.</summary>
internal readonly record struct Supply(double Joules, double HarvestWatts, double SlotSeconds)
{
    /// <summary>Of a speed that the energy limits. Each further digit costs three more trials.</summary>
    private const double Precision = 1e-4;

    /// <summary>Below this share of its limit, a speed is not worth seeking.</summary>
    private const double Slowest = 1e-9;

    /// <summary>A device's CPU and radio have half each while both have work.</summary>
    public Supply SharedIf(bool isShared) => isShared ? new(Joules / 2, HarvestWatts / 2, SlotSeconds) : this;

    /// <summary>The highest speed at which some work is paid for by its end, and that end. If none is, the lowest waits for the energy.</summary>
    public (double Speed, double End) Pace(Func<double, (double End, double Joules)> work, double lowest, double highest)
    {
        var supply = this;
        var speed = Rising.Reach(Lateness, 0, Math.Clamp(lowest, Slowest * highest, highest), highest, Precision);
        var (end, joules) = work(speed);
        return (speed, Math.Max(end, PaidAt(joules)));

        double Lateness(double trial) => work(trial) is var (finish, cost) && supply.PaidAt(cost) <= finish ? 0 : 1;
    }

    private double PaidAt(double cost) => cost <= Joules ? 0 : SlotSeconds + (cost - Joules) / HarvestWatts;
}
