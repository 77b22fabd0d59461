namespace Wpmec.Sim.Tests;

internal sealed class VectorTests
{
    [Test]
    public void The_logarithm_and_cube_root_agree_with_the_runtimes_to_the_last_digits()
    {
        var random = new Random(2);
        double[] values =
        [
            .. Enumerable.Range(0, 20_000).Select(k => k % 2 == 0 ? random.LogUniform(1e-150, 1e150) : 0.5 + 1.5 * random.NextDouble()),
        ];

        Assert.That(values.Max(value => Math.Abs(Log(Splat(value))[0] / Math.Log(value) - 1)), Is.LessThan(1e-15));
        Assert.That(values.Max(value => Math.Abs(Cbrt(Splat(value))[0] / Math.Cbrt(value) - 1)), Is.LessThan(1e-15));
        Assert.That((Log(Lanes.One)[0], Cbrt(Lanes.Zero)[0]), Is.EqualTo((0.0, 0.0)));
    }

    [Test]
    public void So_do_the_exponential_sine_and_cosine()
    {
        var steps = Enumerable.Range(-10_000, 20_001).Select(k => k / 1e4).ToList();

        Assert.That(steps.Max(step => Math.Abs(Exp(Splat(700 * step))[0] / Math.Exp(700 * step) - 1)), Is.LessThan(1e-15));
        Assert.That(steps.Max(step => Math.Abs(SinCos(Splat(Math.PI * step)).Sine[0] - Math.Sin(Math.PI * step))), Is.LessThan(2e-15));
        Assert.That(steps.Max(step => Math.Abs(SinCos(Splat(Math.PI * step)).Cosine[0] - Math.Cos(Math.PI * step))), Is.LessThan(2e-15));
    }

    [Test]
    public void The_cubic_is_solved_at_the_scale_of_real_coefficients()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 1000; trial++)
        {
            var (cubic, square, root) = (random.LogUniform(1e-36, 1e-30), random.LogUniform(1e-28, 1e-22), random.LogUniform(1e3, 1e10));
            var constant = (cubic * root + square) * root * root;

            Assert.That(
                LanePhysics.CubicRoot(Splat(cubic), Splat(square), Splat(constant), Splat(1e11), Lanes.AllBitsSet)[0],
                Is.EqualTo(root).Within(1e-11).Percent
            );
        }
    }

    [Test]
    public void Random_streams_differ_by_seed_and_name_and_a_fork_ignores_earlier_draws()
    {
        var used = new SeededRandom(1, "channel");
        var first = used.NextDouble();

        Assert.That(new SeededRandom(1, "channel").NextDouble(), Is.EqualTo(first));
        Assert.That(
            new[]
            {
                new SeededRandom(2, "channel").NextDouble(),
                new SeededRandom(1, "arrivals").NextDouble(),
                used.Fork("a").NextDouble(),
                used.Fork("b").NextDouble(),
                first,
            },
            Is.Unique
        );
        Assert.That(used.Fork("a").NextInt64(), Is.EqualTo(new SeededRandom(1, "channel").Fork("a").NextInt64()));
        Assert.That(Enumerable.Range(0, 1000).Select(_ => used.Next(-2, 3)).Distinct(), Is.EquivalentTo(new[] { -2, -1, 0, 1, 2 }));
    }
}
