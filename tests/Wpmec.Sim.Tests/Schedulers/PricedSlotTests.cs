using Wpmec.Sim.Pricing;

namespace Wpmec.Sim.Tests;

internal sealed class PricedSlotTests : OneSlot
{
    private const double Radio = 0.008;
    private const double Compute = 0.009;

    [Test]
    public void The_inner_minimum_equals_brute_force([Values("all", "none", "some")] string withSwipt, [Values] bool isLimited)
    {
        var random = new Random(11);
        var uploads = 0;
        for (var trial = 0; trial < 120; trial++)
        {
            var (n, m, maxHertz, maxWatts) = (random.Next(1, 4), random.Next(1, 4), random.Pick(6e7, 5e8), random.Pick(3e-5, 0.1));
            var swipt = Enumerable.Range(trial, n).Select(i => withSwipt == "all" || (withSwipt == "some" && i % 2 == 0)).ToArray();
            var groups = swipt.Select(has =>
                Invariant($"{{count: 1, swipt: {has}, max_cpu_frequency: {maxHertz}, max_offload_power: {maxWatts}}}")
            );
            var network = new RunBuilder(
                Settings(
                    Invariant(
                        $$"""
                        timing: {decision_delay: 1 ms, download_window: 1 ms}
                        access_points: {count: {{m}}, placement: grid}
                        devices: [{{string.Join(", ", groups)}}]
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
            var best = Enumerable.Range(-1, m + 1).Min(charger => Charging(charger) + Assign(0, 0, charger));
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
            Assert.That(
                slot.DeviceOf.ToArray().Where((device, ap) => device >= 0 && !MayUpload(device, ap, slot.WptAccessPoint)),
                Is.Empty
            );
            uploads += slot.DeviceOf.ToArray().Count(device => device >= 0);

            double Charging(int ap) =>
                ap < 0 ? 0 : 3 * Radio * (1 - Enumerable.Range(0, n).Sum(i => y[i] * 0.51 * gains[(m + ap) * n + i]));

            bool MayUpload(int i, int ap, int charger) => charger < 0 || (swipt[i] && ap != charger);

            double Assign(int i, int taken, int charger) =>
                i == n
                    ? 0
                    : Enumerable
                        .Range(0, m)
                        .Where(ap => (taken >> ap & 1) == 0 && MayUpload(i, ap, charger))
                        .Select(ap => deviceCost[i][ap + 1] + Assign(i + 1, taken | 1 << ap, charger))
                        .Append(deviceCost[i][0] + Assign(i + 1, taken, charger))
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

    [Test]
    public void With_circuit_power_the_plan_is_allowed_and_nearly_that_of_brute_force()
    {
        var random = new Random(12);
        var shortWindows = 0;
        for (var trial = 0; trial < 100; trial++)
        {
            var circuit = random.LogUniform(1e-5, 2e-3);
            var settings = Settings(
                Invariant($"scheduler: priced\naccess_points: {{count: 1}}\ndevices: {{count: 1, circuit_power: {circuit}}}")
            );
            var slot = new PricedSlot(new RunBuilder(settings, seed: 1).Network, withCircuitPower: true);
            var (x, y, gain) = (random.LogUniform(2e-6, 2e-5), random.LogUniform(200, 5000), random.LogUniform(2e-5, 3e-3));
            var (backlog, battery) = (random.LogUniform(300, 1e4), random.Pick(1e-3, random.LogUniform(1e-6, 2e-5)));

            var cost = slot.Minimise([x], [y], [gain, 0], [backlog], [battery]);

            // In frequency, window and the energy that is radiated, the problem is convex.
            var top = Math.Min(Math.Cbrt(battery / 1e-30), Math.Min(5e8, backlog * 1e5));
            var best = Search(
                top,
                hertz =>
                    Search(
                        Math.Clamp((battery - Cpu(hertz)) / circuit, 0, 0.01),
                        seconds =>
                            Search(
                                Math.Clamp(battery - Cpu(hertz) - circuit * seconds, 0, 0.1 * seconds),
                                joules => Cost(hertz, seconds, joules),
                                30
                            ),
                        25
                    ),
                25
            );
            var window = slot.DeviceOf[0] < 0 ? 0 : slot.UploadSeconds[0];
            Assert.That(Cost(slot.Hertz[0], window, slot.Watts[0] * window), Is.EqualTo(cost).Within(1e-4 * Math.Abs(cost)));
            Assert.That(Cpu(slot.Hertz[0]) + (slot.Watts[0] + circuit) * window, Is.LessThanOrEqualTo(battery * (1 + 1e-9)));

            Assert.That(cost, Is.LessThan(best * 0.99));
            shortWindows += window is > 0 and < 0.01 ? 1 : 0;

            double Cost(double hertz, double seconds, double joules)
            {
                var sent = seconds > 0 ? seconds * 1e5 / 1.1 * Math.Log2(1 + joules / seconds * gain / 1e-9) : 0;
                return (1e-6 - x) * Math.Min(sent, backlog - hertz * 1e-5)
                    - x * hertz * 1e-5
                    + y * (Cpu(hertz) + joules + circuit * seconds);
            }
        }

        Assert.That(shortWindows, Is.GreaterThan(10));

        static double Cpu(double hertz) => 1e-30 * hertz * hertz * hertz;
    }

    [Test]
    public void The_sources_are_those_that_gain_the_most([Values] bool swipt, [Values(1, 2, 4)] int allowed)
    {
        var settings = Settings($"network: {{swipt: {swipt}, wpt_sources: {allowed}}}\naccess_points: {{count: 4}}\ndevices: {{count: 1}}");
        var slot = new PricedSlot(new RunBuilder(settings, seed: 1).Network);
        double[] downlink = [3e-3, 1e-3, 5e-3, 4e-3];
        var expected = new[] { 2, 3, 0 }.Take(allowed).ToArray();

        var cost = slot.Minimise([0], [1000], [0, 0, 0, 0, .. downlink]);

        Assert.That(slot.Sources.ToArray(), Is.EqualTo(expected));
        Assert.That(cost, Is.EqualTo(expected.Sum(ap => 0.03 * (1 - 1000 * 0.51 * downlink[ap]))).Within(1e-12));
    }

    /// <summary>The minimum of a convex function from 0 to a limit, by ternary search.</summary>
    private static double Search(double high, Func<double, double> cost, int steps = 60)
    {
        var low = 0.0;
        for (var step = 0; step < steps; step++)
        {
            var (left, right) = (low + (high - low) / 3, high - (high - low) / 3);
            (low, high) = cost(left) < cost(right) ? (low, right) : (left, high);
        }

        return cost(low);
    }
}
