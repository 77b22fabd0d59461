using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Wpmec.Sim.Tests;

internal sealed class ChannelTests : Sandbox
{
    // Five devices 2 m from the access point, so the mean gains are 1.25e-4 up and 2.5e-4 down.
    private const string Ring = "access_points: {positions: [[5, 5]]}\ndevices: {positions: [[7, 5], [3, 5], [5, 7], [5, 3], [7, 5]]}";

    [Test]
    public void Rayleigh_gains_are_exponential_and_independent()
    {
        var (up, down) = Draw("{type: rayleigh}");

        Samples.Follow(up.SelectMany(device => device), gain => 1 - Math.Exp(-gain / 1.25e-4));
        Samples.Follow(down[4], gain => 1 - Math.Exp(-gain / 2.5e-4));
        Assert.That(
            new[]
            {
                Samples.AtLag(up[0], 1),
                Correlation.Pearson(up[0], down[0]),
                Correlation.Pearson(up[0], up[1]),
                Correlation.Pearson(up[0], up[4]),
            },
            Is.All.InRange(-0.02, 0.02)
        );
    }

    [Test]
    public void Rician_gains_follow_the_noncentral_chi_square_law()
    {
        var (up, _) = Draw("{type: rician, k_factor: 4}");

        // A Poisson mixture of gamma laws.
        Samples.Follow(up[4], gain => Enumerable.Range(0, 30).Sum(k => Poisson.PMF(4, k) * Gamma.CDF(k + 1, 5, gain / 1.25e-4)));
        Assert.That(up[0].Average(), Is.EqualTo(1.25e-4).Within(1).Percent);
        Assert.That(Samples.AtLag(up[0], 1), Is.InRange(-0.02, 0.02));
    }

    [TestCase(10)]
    [TestCase(25)]
    public void Gauss_markov_gains_are_exponential_with_the_correlation_of_their_doppler(double hertz)
    {
        var (up, _) = Draw(Invariant($"{{type: gauss-markov, doppler: {hertz}}}"));
        var amplitude = SpecialFunctions.BesselJ(0, 2 * Math.PI * hertz * 0.01);

        Samples.Follow(up.SelectMany(device => device.Where((_, slot) => slot % 40 == 0)), gain => 1 - Math.Exp(-gain / 1.25e-4));
        Assert.That(up.Average(device => Samples.AtLag(device, 1)), Is.EqualTo(Math.Pow(amplitude, 2)).Within(0.01));
        Assert.That(up.Average(device => Samples.AtLag(device, 3)), Is.EqualTo(Math.Pow(amplitude, 6)).Within(0.015));
    }

    [Test]
    public void Shadowing_is_log_normal_and_holds_for_the_run_in_both_directions()
    {
        var (up, down) = Draw(
            "{type: fixed, path_loss_exponent: 0, shadowing: 6 dB}",
            "access_points: {count: 1}\ndevices: {count: 5000}",
            slots: 2
        );

        Samples.Follow(up.Select(device => 10 * Math.Log10(device[0] / 5e-4)), decibels => Normal.CDF(0, 6, decibels));
        Assert.That(down.Select(device => device[1]), Is.EqualTo(up.Select(device => 2 * device[0])).Within(1e-10).Percent);
    }

    [Test]
    public void Reciprocal_links_share_their_fading()
    {
        var (up, down) = Draw("{type: rician, reciprocal: true}", slots: 50);

        Assert.That(down[2], Is.EqualTo(up[2].Select(gain => 2 * gain)).Within(1e-10).Percent.And.Unique);
    }

    [Test]
    public void The_path_loss_stops_at_the_least_distance_and_at_the_range()
    {
        var (up, _) = Draw(
            "{type: fixed, path_loss_exponent: 3, range: 4 m}",
            "access_points: {positions: [[0, 0]]}\ndevices: {positions: [[0, 0], [2, 0], [0, 4], [3, 3]]}",
            slots: 1
        );

        Assert.That(up.Select(device => device[0]), Is.EqualTo(new[] { 0.5, 5e-4 / 8, 5e-4 / 64, 0 }).Within(1e-10).Percent);
    }

    [Test]
    public void Moving_devices_keep_their_speeds_and_gather_as_random_waypoint_predicts()
    {
        // On a line, with the access point at one end, a gain gives the position away.
        var (up, _) = Draw(
            "{type: fixed, min_distance: 1e-9, mobility: {min_speed: 5, max_speed: 10}}",
            "network: {area: [10, 1e-6]}\naccess_points: {positions: [[0, 0]]}\ndevices: {count: 3000}",
            slots: 600
        );
        var positions = Array.ConvertAll(up, device => Array.ConvertAll(device, gain => Math.Sqrt(5e-4 / gain)));
        var steps = positions.SelectMany(device => device.Zip(device.Skip(1), (from, to) => Math.Abs(to - from))).ToList();

        // Bettstetter, Resta and Santi (2003): the density is 6x(a − x)/a³. The mean speed over time is the harmonic one.
        Samples.Follow(positions.Select(device => device[^1] / 10), x => x * x * (3 - 2 * x));
        Assert.That(steps.Max(), Is.LessThanOrEqualTo(0.1 + 1e-6));
        Assert.That(steps.Average() / 0.01, Is.EqualTo(5 / Math.Log(2)).Within(3).Percent);
    }

    /// <summary>Gains by device and then slot.</summary>
    [Test]
    public void Adding_a_device_changes_no_other_path_or_shadowing()
    {
        double[] GainsOfTwo(int devices)
        {
            var yaml = $"devices: {{count: {devices}}}\nchannel: {{type: fixed, shadowing: 8, mobility: {{min_speed: 5, max_speed: 9}}}}";
            var channel = new RunBuilder(Settings(yaml), seed: 1).BuildChannel().Model;
            var gains = new double[5 * devices];
            Enumerable.Range(0, 1000).ToList().ForEach(slot => channel.Draw(slot, gains, new double[gains.Length]));
            return [.. gains.Chunk(devices).SelectMany(row => row[..2])];
        }

        Assert.That(GainsOfTwo(7), Is.EqualTo(GainsOfTwo(2)).And.Unique);
    }

    private (double[][] Uplink, double[][] Downlink) Draw(string channel, string system = Ring, int slots = 40_000)
    {
        var builder = new RunBuilder(Settings($"{system}\nchannel: {channel}"), seed: 1);
        var (model, count) = (builder.BuildChannel().Model, builder.Network.Devices.Count);
        var (up, down) = (new double[count], new double[count]);
        var series = Enumerable.Range(0, 2 * count).Select(_ => new double[slots]).ToArray();
        for (var slot = 0; slot < slots; slot++)
        {
            model.Draw(slot, up, down);
            for (var i = 0; i < count; i++)
            {
                (series[i][slot], series[count + i][slot]) = (up[i], down[i]);
            }
        }

        return (series[..count], series[count..]);
    }
}
