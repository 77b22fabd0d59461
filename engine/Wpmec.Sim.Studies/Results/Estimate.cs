using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace Wpmec.Sim.Studies;

/// <summary>A sample's mean, median and 95% Student-t interval for the mean. One value has no interval, and none has nothing.</summary>
internal readonly record struct Estimate(double? Mean, double? Median, double? Low, double? High)
{
    private static readonly ConcurrentDictionary<int, double> Critical = new();

    /// <summary>How many of the sample have a value.</summary>
    public int Count { get; init; }

    /// <summary>The size of the sample, with those that have none.</summary>
    public int Total { get; init; }

    public bool IsPartial => Count > 0 && Count < Total;

    public static Estimate From(IEnumerable<double?> sample)
    {
        var (values, total) = (new List<double>(), 0);
        foreach (var value in sample)
        {
            total++;
            if (value is { } number)
            {
                values.Add(number);
            }
        }

        if (values.Count == 0)
        {
            return new Estimate { Total = total };
        }

        values.Sort();
        var mean = values[0] == values[^1] ? values[0] : values.Sum() / values.Count;
        var median = (values[(values.Count - 1) / 2] + values[values.Count / 2]) / 2;
        var halfWidth = values.Count > 1 ? HalfWidth(values, mean) : (double?)null;
        return new Estimate(mean, median, mean - halfWidth, mean + halfWidth) { Count = values.Count, Total = total };
    }

    private static double HalfWidth(List<double> values, double mean)
    {
        var variance = values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1);
        return Critical.GetOrAdd(values.Count - 1, freedom => StudentT.InvCDF(0, 1, freedom, 0.975)) * Math.Sqrt(variance / values.Count);
    }
}
