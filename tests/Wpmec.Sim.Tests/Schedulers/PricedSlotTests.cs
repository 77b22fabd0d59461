using Wpmec.Sim.Pricing;

namespace Wpmec.Sim.Tests;

internal sealed class PricedSlotTests : OneSlot
{
    private const double Radio = 0.008;
    private const double Compute = 0.009;

    [Test]
    public void The_inner_minimum_equals_brute_force([Values] bool swipt, [Values] bool isLimited)
    {
        var random = new Random(11);
        var uploads = 0;
        for (var trial = 0; trial < 120; trial++)
        {
            var (n, m, maxHertz, maxWatts) = (random.Next(1, 4), random.Next(1, 4), random.Pick(6e7, 5e8), random.Pick(3e-5, 0.1));
            var network = new RunBuilder(
                Settings(
                    Invariant(
                        $$"""
                        network: {swipt: {{swipt}}}
                        timing: {decision_delay: 1 ms, download_window: 1 ms}
                        access_points: {count: {{m}}, placement: grid}
                        devices: {count: {{n}}, max_cpu_frequency: {{maxHertz}}, max_offload_power: {{maxWatts}}}
                        """
                    )
                ),
                seed: 1
            ).Network;
            var (x, y, gains, backlog, battery) = (new double[n], new double[n], new double[2 * n * m], new double[n], new double[n]);
            Fill(x, () => random.LogUniform(7e-7, 1e-5));
            Fill(y, () => random.LogUniform(200, 5000));
            Fill(gains, () => random.Pick(0, 1, 1, 1) * random.LogUniform(1e-5, 3e-3));
            Fill(backlog, () => isLimited ? random.LogUniform(300, 1e4) : double.PositiveInfinity);
            Fill(battery, () => isLimited ? random.LogUniform(1e-7, 2e-5) : double.PositiveInfinity);

            var slot = new PricedSlot(network);
            var cost = isLimited ? slot.Minimise(x, y, gains, backlog, battery) : slot.Minimise(x, y, gains);

            var deviceCost = Enumerable
                .Range(0, n)
                .Select(i => Enumerable.Range(-1, m + 1).Select(ap => BestOfDevice(i, ap)).ToArray())
                .ToArray();
            var best = Enumerable
                .Range(-1, m + 1)
                .Min(charger =>
                    Charging(charger)
                    + Assign(
                        0,
                        charger < 0 ? 0
                            : swipt ? 1 << charger
                            : -1
                    )
                );
            var carriedOut =
                Charging(slot.WptAccessPoint)
                + Enumerable
                    .Range(0, n)
                    .Sum(i =>
                        slot.DeviceOf.IndexOf(i) is var ap && ap >= 0
                            ? Cost(i, ap, slot.Hertz[i], slot.Watts[i])
                            : Cost(i, -1, slot.Hertz[i], 0)
                    );
            Assert.That(new[] { cost, carriedOut }, Is.All.EqualTo(best).Within(1e-5 * Math.Abs(best)));
            Assert.That(slot.SpentJoules.Zip(battery, (spent, level) => spent / level), Is.All.LessThanOrEqualTo(1 + 1e-9));
            uploads += slot.DeviceOf.ToArray().Count(device => device >= 0);

            double Charging(int ap) =>
                ap < 0 ? 0 : 3 * Radio * (1 - Enumerable.Range(0, n).Sum(i => y[i] * 0.51 * gains[(m + ap) * n + i]));

            double Assign(int i, int taken) =>
                i == n
                    ? 0
                    : Enumerable
                        .Range(0, m)
                        .Where(ap => (taken >> ap & 1) == 0)
                        .Select(ap => deviceCost[i][ap + 1] + Assign(i + 1, taken | 1 << ap))
                        .Append(deviceCost[i][0] + Assign(i + 1, taken))
                        .Min();

            double Cost(int i, int ap, double hertz, double watts)
            {
                var local = Math.Min(backlog[i], hertz * Compute / 1000);
                var sent = ap < 0 ? 0 : Math.Min(backlog[i] - local, Radio * 1e5 / 1.1 * Math.Log2(1 + watts * gains[ap * n + i] / 1e-9));
                return 1e-6 * sent - x[i] * (local + sent) + y[i] * (1e-28 * Math.Pow(hertz, 3) * Compute + watts * Radio);
            }

            double BestOfDevice(int i, int ap) =>
                Search(Math.Min(maxHertz, Math.Min(Math.Cbrt(battery[i] / 1e-28 / Compute), backlog[i] * 1000 / Compute)), hertz =>
                    ap < 0 || x[i] <= 1e-6
                        ? Cost(i, ap, hertz, 0)
                        : Search(Math.Clamp((battery[i] - 1e-28 * Math.Pow(hertz, 3) * Compute) / Radio, 0, maxWatts), watts =>
                            Cost(i, ap, hertz, watts)
                        )
                );
        }

        Assert.That(uploads, Is.GreaterThan(20));
    }

    /// <summary>The minimum of a convex function from 0 to a limit, by ternary search.</summary>
    private static double Search(double high, Func<double, double> cost)
    {
        var low = 0.0;
        for (var step = 0; step < 60; step++)
        {
            var (left, right) = (low + (high - low) / 3, high - (high - low) / 3);
            (low, high) = cost(left) < cost(right) ? (low, right) : (left, high);
        }

        return cost(low);
    }
}
