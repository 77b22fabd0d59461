namespace Wpmec.Sim.Tests;

/// <summary>The outside results of ../shared/reference.</summary>
internal static class ReferenceTable
{
    public static List<Dictionary<string, string>> Rows(string name, string folder = "edge")
    {
        var lines = File.ReadAllLines(Needs.Reference($"{folder}/{name}.csv"));
        return [.. lines.Skip(1).Select(line => lines[0].Split(',').Zip(line.Split(',')).ToDictionary())];
    }

    /// <summary>Holds the mean of some independent runs to a value, within four standard errors that are small enough to tell.</summary>
    public static void Meets(IEnumerable<double> runs, double expected, double largestError = 0.02)
    {
        var sample = runs.ToList();
        var (mean, deviation) = MathNet.Numerics.Statistics.Statistics.MeanStandardDeviation(sample);
        var error = deviation / Math.Sqrt(sample.Count);

        TestContext.Out.WriteLine(Invariant($"{mean / expected - 1:P2} ± {error / mean:P2}"));
        Assert.That(error / mean, Is.LessThan(largestError), "The runs must be long enough to tell.");
        Assert.That(mean, Is.EqualTo(expected).Within(4 * error));
    }
}
