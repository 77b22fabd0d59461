namespace Wpmec.Sim.Tests;

internal sealed class MatchingTests
{
    [Test]
    public void The_matching_equals_brute_force_with_any_shape_ties_and_zeros()
    {
        var random = new Random(1);
        for (var shape = 0; shape < 200; shape++)
        {
            var (accessPoints, devices) = (random.Next(1, 7), random.Next(1, 7));
            var matching = new Matching(accessPoints, devices);
            for (var trial = 0; trial < 20; trial++)
            {
                var hasTies = trial % 2 == 0;
                double[] costs =
                [
                    .. Enumerable
                        .Range(0, accessPoints * devices)
                        .Select(_ => hasTies ? random.Next(-3, 2) : random.Pick(0, 1, 1) * (random.NextDouble() - 0.8)),
                ];
                var total = matching.Solve(costs);
                var pairs = matching.DeviceOf.ToArray().Index().Where(pair => pair.Item >= 0).ToList();
                var chosen = pairs.ConvertAll(pair => costs[pair.Index * devices + pair.Item]);

                Assert.That(total, Is.EqualTo(Best(costs, devices, accessPoint: 0, taken: 0)).Within(1e-12));
                Assert.That(chosen.Sum(), Is.EqualTo(total).Within(1e-12));
                Assert.That(chosen, Is.All.Negative);
                Assert.That(pairs.Select(pair => pair.Item), Is.Unique);
            }
        }
    }

    private static double Best(double[] costs, int devices, int accessPoint, int taken) =>
        accessPoint * devices == costs.Length
            ? 0
            : Enumerable
                .Range(0, devices)
                .Where(device => (taken >> device & 1) == 0)
                .Select(device => costs[accessPoint * devices + device] + Best(costs, devices, accessPoint + 1, taken | 1 << device))
                .Append(Best(costs, devices, accessPoint + 1, taken))
                .Min();
}
