namespace Wpmec.Sim.Kernel;

/// <summary>A finished run's figures. A metric without a value is null.</summary>
/// <param name="Values">A value for each of <see cref="Metric.All"/>.</param>
/// <param name="DelayQuantiles">The delay in seconds at each of <see cref="QuantileShares"/>; empty if no bit finished.</param>
/// <param name="Fingerprint">A hash of the trajectory.</param>
internal sealed record RunMetrics(double?[] Values, double[] DelayQuantiles, string Fingerprint)
{
    public static readonly double[] QuantileShares = [0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999];

    /// <summary>Null if every device is saturated and no access point is unstable.</summary>
    public required Stability? Stability { get; init; }

    /// <summary>Whether the main figures are past their start-up; null in results from before this was judged.</summary>
    public required bool? HasSettled { get; init; }

    /// <summary>Null in results that were read back, which have them apart.</summary>
    public DeviceTotals? Devices { get; init; }

    /// <summary>The ways of the access points that have moved, or null if none has. Results that were read back have them apart.</summary>
    public IReadOnlyDictionary<int, Position[]>? Paths { get; init; }

    /// <summary>What the models warned of during the run.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The numbers of the scenario's metrics and of its scheduler.</summary>
    public IReadOnlyList<OwnValue> Own { get; init; } = [];

    public double? this[string metric] =>
        Metric.IndexOf(metric) is >= 0 and var index ? Values[index] : Own.FirstOrDefault(own => own.Name == metric)?.Value;
}
