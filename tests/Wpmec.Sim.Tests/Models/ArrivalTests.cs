using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Wpmec.Sim.Tests;

internal sealed class ArrivalTests : Sandbox
{
    [TestCase("{type: uniform, min: 1 kb, max: 3 kb}", 2000, 0)]
    [TestCase("{type: exponential, mean: 700}", 700, 0)]
    [TestCase("{type: poisson, tasks_per_slot: 0.4, task_size: 2 kb}", 800, 0)]
    [TestCase("{type: poisson, tasks_per_slot: 80, task_size: 10}", 800, 0)]
    [TestCase("{type: on-off, bits: 1000, mean_on_slots: 4, mean_off_slots: 12}", 250, 1 - 1 / 4.0 - 1 / 12.0)]
    public void A_random_model_has_its_mean_and_correlation(string model, double mean, double lagOne)
    {
        var (bits, declaredMean) = Draw(model);

        Assert.That(bits[0].Concat(bits[1]).Average(), Is.EqualTo(mean).Within(2.5).Percent);
        Assert.That(declaredMean, Is.EqualTo(mean).Within(1e-9));
        Assert.That(Samples.AtLag(bits[0], 1), Is.EqualTo(lagOne).Within(0.015));
        Assert.That(Correlation.Pearson(bits[0], bits[1]), Is.InRange(-0.025, 0.025));
    }

    [Test]
    public void Uniform_and_exponential_amounts_follow_their_laws()
    {
        Samples.Follow(Draw("uniform").Bits[0], bits => (bits - 1000) / 1000);
        Samples.Follow(Draw("exponential").Bits[1], bits => 1 - Math.Exp(-bits / 1500));
    }

    [Test]
    public void Task_counts_are_poisson_and_bursts_geometric()
    {
        var tasks = Draw("poisson").Bits[0];
        var bursts = string.Concat(Draw("{type: on-off, mean_on_slots: 4}").Bits[0].Select(bits => bits > 0 ? '#' : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        for (var k = 0; k < 6; k++)
        {
            Assert.That(tasks.Count(bits => bits == 1000 * k) / (double)tasks.Length, Is.EqualTo(Poisson.PMF(1.5, k)).Within(0.006));
            Assert.That(
                bursts.Count(burst => burst.Length == k + 1) / (double)bursts.Length,
                Is.EqualTo(Geometric.PMF(0.25, k + 1)).Within(0.02)
            );
        }
    }

    [Test]
    public void Periodic_arrivals_keep_their_period_start_and_stagger()
    {
        var (bits, mean) = Draw("{type: periodic, bits: 8, period_slots: 4, first_slot: 1, staggered: true}");

        Assert.That(bits[0][..8], Is.EqualTo(new[] { 0, 8, 0, 0, 0, 8, 0, 0 }));
        Assert.That(bits[1][..8], Is.EqualTo(new[] { 0, 0, 0, 8, 0, 0, 0, 8 }));
        Assert.That(mean, Is.EqualTo(2));
    }

    [Test]
    public void Each_group_has_its_own_model_and_scale()
    {
        var run = Observe(
            "slots: 1\narrivals: {type: constant, bits: 10, scale: 3}\ndevices: [{count: 1}, {count: 2, arrivals: {type: constant, bits: 7}}, {count: 1}]"
        );

        Assert.That(run.Bits[0].Arrived, Is.EqualTo(new[] { 30, 7, 7, 30 }));
    }

    private (double[][] Bits, double? Mean) Draw(string arrivals)
    {
        var model = new RunBuilder(Settings($"devices: {{count: 2}}\narrivals: {arrivals}"), seed: 1).BuildArrivals()[0].Arrivals.Model;
        double[][] series = [new double[80_000], new double[80_000]];
        for (var slot = 0; slot < 80_000; slot++)
        {
            var bits = new double[2];
            model.Draw(slot, bits);
            (series[0][slot], series[1][slot]) = (bits[0], bits[1]);
        }

        return (series, model.MeanBitsPerSlot);
    }
}
