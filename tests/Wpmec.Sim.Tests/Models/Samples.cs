using MathNet.Numerics.Statistics;

namespace Wpmec.Sim.Tests;

internal static class Samples
{
    /// <summary>A Kolmogorov–Smirnov test at the 0.1% level, for independent draws.</summary>
    public static void Follow(IEnumerable<double> draws, Func<double, double> distribution)
    {
        var sorted = draws.Order().ToList();
        var distance = sorted.Select((draw, k) => Math.Abs(distribution(draw) - (k + 0.5) / sorted.Count)).Max();
        Assert.That(distance, Is.LessThan(1.95 / Math.Sqrt(sorted.Count)));
    }

    public static double AtLag(IReadOnlyList<double> series, int lag) => Correlation.Pearson(series.SkipLast(lag), series.Skip(lag));
}
