using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Wpmec.Sim.Tests;

internal sealed class JakesTests : Sandbox
{
    private const string Study = """
        slots: 1000
        access_points: {count: 1}
        devices: {count: 10, max_cpu_frequency: 0, max_offload_power: 1 mW, battery_capacity: 1 J, initial_energy: 100%}
        channel: {type: jakes, uplink_gain: 1e-6, path_loss_exponent: 0}
        arrivals: saturated
        scheduler: {type: max-weight, wpt_share: 0}
        """;

    [TestCase(20, 1)]
    [TestCase(100, 8)]
    public void Each_links_power_has_the_correlation_J0_squared_at_every_lag(double hertz, int updates)
    {
        var links = Draw(Invariant($"doppler: {hertz}"), updates, draws: 100_000);

        foreach (var lag in new[] { 1, 2, 3, 5, 8, 13, 40, 170, 1000, 9000 })
        {
            var expected = Math.Pow(SpecialFunctions.BesselJ(0, Math.Tau * hertz * 0.01 * lag / updates), 2);
            Assert.That(links[..3].Select(link => Samples.AtLag(link, lag)), Is.All.EqualTo(expected).Within(0.04), $"lag {lag}");
        }

        Assert.That(links.Select(link => link.Average()), Is.All.EqualTo(1).Within(0.02));
        Assert.That(links[1..].Select(link => Correlation.Pearson(links[0], link)), Is.All.InRange(-0.04, 0.04));
    }

    [Test]
    public void With_a_strong_direct_path_the_power_follows_the_amplitudes_correlation_J0()
    {
        var links = Draw("doppler: 50, k_factor: 1e6", updates: 4, draws: 100_000);

        foreach (var lag in new[] { 1, 2, 3, 5, 9, 21, 101, 1001 })
        {
            var expected = SpecialFunctions.BesselJ(0, Math.Tau * 50 * 0.0025 * lag);
            Assert.That(links.Average(link => Samples.AtLag(link, lag)), Is.EqualTo(expected).Within(0.02), $"lag {lag}");
        }
    }

    [Test]
    public void One_link_over_time_has_the_Rayleigh_or_Rician_law([Values(0, 4)] double k) =>
        Samples.Follow(Draw(Invariant($"doppler: 3170, k_factor: {k}"), updates: 1, draws: 10_000)[0], power =>
            k == 0 ? 1 - Math.Exp(-power) : Enumerable.Range(0, 30).Sum(n => Poisson.PMF(k, n) * Gamma.CDF(n + 1, k + 1, power))
        );

    [Test]
    public void Every_resolution_samples_the_same_process()
    {
        var random = new Random(22);
        for (var trial = 0; trial < 6; trial++)
        {
            var (options, updates) = (Invariant($"doppler: {random.LogUniform(1, 5000)}"), random.Next(2, 30));

            var fine = Draw(options, updates, 300 * updates)[0].Where((_, draw) => draw % updates == 0);

            Assert.That(fine, Is.EqualTo(Draw(options, 1, 300)[0]).Within(1e-8), options);
        }
    }

    [Test]
    public void Throughput_converges_as_the_resolution_rises()
    {
        var random = new Random(22);
        for (var trial = 0; trial < 4; trial++)
        {
            string[] changes =
            [
                "slots=300",
                $"seed={random.Next(1000)}",
                $"channel.doppler={random.Next(20, 101)}",
                $"timing.decision_delay={random.Pick(0, 3)}ms",
            ];
            var rates = Array.ConvertAll([10, 40, 160], updates =>
                Run(Study, [.. changes, $"timing.channel_updates={updates}"])[Metric.Throughput]!.Value
            );

            Assert.That(
                Math.Abs(rates[2] - rates[1]),
                Is.LessThan(Math.Abs(rates[1] - rates[0]) / 2).And.LessThan(0.02 * rates[2]),
                string.Join(' ', changes)
            );
        }
    }

    /// <summary>
    /// The chosen device has the best of ten exponential powers at the slot's start. A time t later, its amplitude is
    /// J0(2π·fD·t) times that one plus fresh Gaussian scatter, which gives the mean rate by plain sampling.
    /// </summary>
    [TestCase(20, 0)]
    [TestCase(50, 3)]
    [TestCase(100, 0)]
    public void The_Doppler_study_gives_the_rate_of_Clarkes_model(double hertz, double delayMilliseconds)
    {
        var random = new Random(22);
        var expected = Enumerable
            .Range(0, 100_000)
            .Average(_ =>
            {
                var seconds = 0.00025 * random.Next((int)(4 * delayMilliseconds), 40);
                var kept = SpecialFunctions.BesselJ(0, Math.Tau * hertz * seconds);
                var (best, spread) = (-Math.Log(1 - Math.Pow(random.NextDouble(), 0.1)), Math.Sqrt((1 - kept * kept) / 2));
                var power =
                    Math.Pow(Normal.Sample(random, kept * Math.Sqrt(best), spread), 2) + Math.Pow(Normal.Sample(random, 0, spread), 2);
                return 1e5 / 1.1 * Math.Log2(1 + power) * (1 - delayMilliseconds / 10);
            });

        var run = Run(
            Study,
            "slots=5000",
            "timing.channel_updates=40",
            Invariant($"channel.doppler={hertz}"),
            Invariant($"timing.decision_delay={delayMilliseconds}ms")
        );

        Assert.That(run[Metric.Throughput], Is.EqualTo(expected).Within(2).Percent);
    }

    [TestCase("gauss-markov", 20, 4, true)]
    [TestCase("gauss-markov", 20, 1, false)]
    [TestCase("gauss-markov", 0, 4, false)]
    [TestCase("jakes", 20, 4, false)]
    public void Gauss_markov_warns_where_the_number_of_draws_matters(string type, int hertz, int updates, bool warns)
    {
        var builder = new RunBuilder(
            Settings($"channel: {{type: {type}, doppler: {hertz}}}\ntiming: {{channel_updates: {updates}}}"),
            seed: 1
        );
        builder.BuildChannel();

        Assert.That(builder.Warnings.Exists(warning => warning.Message.Contains("jakes")), Is.EqualTo(warns));
    }

    /// <summary>The powers of five uplinks and then five downlinks, each of mean 1.</summary>
    private double[][] Draw(string options, int updates, int draws)
    {
        var yaml = $$"""
            access_points: {count: 1}
            devices: {count: 5}
            timing: {channel_updates: {{updates}}}
            channel: {type: jakes, uplink_gain: 1, downlink_gain: 1, path_loss_exponent: 0, {{options}}}
            """;
        var (model, gains) = (new RunBuilder(Settings(yaml), seed: 1).BuildChannel().Model, new double[10]);
        var links = Array.ConvertAll(gains, _ => new double[draws]);
        for (var draw = 0; draw < draws; draw++)
        {
            model.Draw(draw, gains.AsSpan(0, 5), gains.AsSpan(5));
            for (var link = 0; link < links.Length; link++)
            {
                links[link][draw] = gains[link];
            }
        }

        return links;
    }
}
