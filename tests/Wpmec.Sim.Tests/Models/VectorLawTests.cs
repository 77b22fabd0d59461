using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Wpmec.Sim.Tests;

/// <summary>The laws of the geometric channels' vectors, as the kernel shows and uses them.</summary>
internal sealed class VectorLawTests : AntennaBench
{
    private const string Flat = "path_loss_exponent: 0, uplink_gain: 1e-6, downlink_gain: 4e-6";

    [TestCase(2, "rayleigh")]
    [TestCase(5, "rayleigh")]
    [TestCase(3, "gauss-markov, doppler: 0.3827")] // J0 is 0 there.
    public void A_lone_uploads_gain_is_gamma_and_isotropic_power_has_the_mean_gain(int antennas, string type)
    {
        var run = Bench(
            $"slots: 100\naccess_points: {{antennas: {antennas}}}\ndevices: {{count: 50}}\nchannel: {{type: {type}, {Flat}}}",
            (_, decision) => decision.TransferPower(0, 1, 1)
        );

        Samples.Follow(run.Gains.SelectMany(slot => slot.Uplink), gain => Gamma.CDF(antennas, 1, gain / 1e-6));
        Samples.Follow(run.Joules.SelectMany(slot => slot.Harvested), watts => Gamma.CDF(antennas, antennas, watts / 4e-6));
    }

    [Test]
    [Category("Slow")]
    public void Zero_forcing_loses_one_antenna_for_each_other_sender([Range(1, 4)] int senders)
    {
        var run = Bench(
            $"slots: 1000\nnetwork: {{access: sdma, combining: zf}}\naccess_points: {{antennas: 4}}\ndevices: {{count: 4}}\nchannel: {{type: rayleigh, {Flat}}}",
            (_, decision) => Enumerable.Range(0, senders).ToList().ForEach(device => decision.Upload(device, 0, 1e-3, 1))
        );

        Samples.Follow(Enumerable.Range(0, 1000).Select(slot => Sinrs(run, slot)[slot % senders]), sinr => Gamma.CDF(5 - senders, 1, sinr));
    }

    [Test]
    public void A_beam_gives_its_own_device_all_the_antennas_and_another_one([Values] bool isOwnBeam)
    {
        var run = Bench(
            $"slots: 2000\naccess_points: {{antennas: 4}}\ndevices: {{count: 2}}\nchannel: {{type: rayleigh, {Flat}}}",
            (slot, decision) => Beam(decision, slot.DownlinkOf(isOwnBeam ? 0 : 1).Matched())
        );

        Samples.Follow(run.Joules.Select(slot => slot.Harvested[0]), watts => Gamma.CDF(isOwnBeam ? 4 : 1, 1, watts / 4e-6));
    }

    /// <summary>The device is 7 m away, of which 2 m are along −x, so the line of sight is exp(+jπ·m·2/7).</summary>
    [TestCase("fixed", double.PositiveInfinity)]
    [TestCase("rician, k_factor: 3", 3)]
    [TestCase("gauss-markov, k_factor: 1, doppler: 0.3827", 1)]
    public void Vectors_have_the_line_of_sight_and_the_scatter_of_their_k_factor(string type, double kFactor)
    {
        var (up, down) = (new List<Complex[]>(), new List<Complex[]>());
        Bench(
            $$"""
            slots: 4000
            access_points: {positions: [[5, 1]], height: 6, antennas: 4}
            devices: {positions: [[3, 4]]}
            channel: {type: {{type}}, uplink_gain: 49e-6, downlink_gain: 196e-6}
            """,
            (slot, _) =>
            {
                up.Add(slot.UplinkOf(0).Times(1e3));
                down.Add(slot.DownlinkOf(0).Times(0.5e3));
            }
        );
        var scattered = 1 / (kFactor + 1);

        foreach (var (vectors, antenna) in new[] { up, down }.SelectMany(_ => Enumerable.Range(0, 4), (vectors, m) => (vectors, m)))
        {
            var sight = Complex.FromPolarCoordinates(Math.Sqrt(1 - scattered), Math.PI * antenna * 2 / 7);
            var rest = vectors.ConvertAll(vector => vector[antenna] - sight);
            Assert.That((rest.Aggregate(Complex.Add) / rest.Count).Magnitude, Is.LessThan(3.5 * Math.Sqrt(scattered / rest.Count) + 1e-12));
            Assert.That(rest.Power() / rest.Count, Is.EqualTo(scattered).Within(4 * scattered / Math.Sqrt(rest.Count) + 1e-24));
        }
    }

    [Test]
    [Category("Slow")]
    public void Each_entry_has_the_correlation_of_its_model_and_none_with_the_others([Values("gauss-markov", "jakes")] string type)
    {
        var (up, down) = (new List<Complex[][]>(), new List<Complex[][]>());
        Bench(
            $"slots: 1500\naccess_points: {{antennas: 3}}\ndevices: {{count: 20}}\nchannel: {{type: {type}, doppler: 0.1, {Flat}}}",
            (slot, _) =>
            {
                up.Add([.. Enumerable.Range(0, 3).Select(m => slot.UplinkVectors(0, m).ToArray().Times(1e3))]);
                down.Add([.. Enumerable.Range(0, 3).Select(m => slot.DownlinkVectors(0, m).ToArray().Times(0.5e3))]);
            }
        );
        static Complex Mean(IEnumerable<Complex[][]> a, int m, IEnumerable<Complex[][]> b, int n) =>
            a.Zip(b).SelectMany(pair => pair.First[m].Zip(pair.Second[n], (x, y) => x * Complex.Conjugate(y))).Aggregate(Complex.Add)
            / 30_000;

        // With some 3,000 independent draws among the 30,000, an estimate has a standard error of 0.02.
        for (var m = 0; m < 3; m++)
        {
            foreach (var lag in new[] { 0, 1, 3, 6 })
            {
                var expected =
                    type == "jakes"
                        ? SpecialFunctions.BesselJ(0, 0.1 * Math.Tau * lag)
                        : Math.Pow(SpecialFunctions.BesselJ(0, 0.1 * Math.Tau), lag);
                Assert.That((Mean(up, m, up.Skip(lag), m) - expected).Magnitude, Is.LessThan(0.06), $"antenna {m}, lag {lag}");
            }

            Assert.That(new[] { Mean(up, m, up, (m + 1) % 3).Magnitude, Mean(up, m, down, m).Magnitude }, Is.All.LessThan(0.06));
        }
    }

    [Test]
    public void An_estimate_has_the_true_direction_and_reciprocal_links_share_theirs()
    {
        var errors = new List<double>();
        List<Complex[]> Seen(int decibels)
        {
            var seen = new List<Complex[]>();
            Bench(
                $"slots: 300\nnetwork: {{estimation_error: {decibels}}}\naccess_points: {{antennas: 3}}\nchannel: {{type: rician, reciprocal: true, {Flat}}}",
                (slot, _) =>
                {
                    seen.Add(slot.UplinkOf(0));
                    Near([slot.Uplink(0)[0], 3 * slot.Downlink(0)[0]], [seen[^1].Power(), slot.DownlinkOf(0).Power()]);
                    Assert.That(seen[^1].Unit().Zip(slot.DownlinkOf(0).Unit(), Complex.Subtract).Power(), Is.LessThan(1e-28));
                }
            );
            return seen;
        }

        foreach (var (truth, estimate) in Seen(0).Zip(Seen(3)))
        {
            Assert.That(truth.Unit().Zip(estimate.Unit(), Complex.Subtract).Power(), Is.LessThan(1e-28));
            errors.Add(10 * Math.Log10(estimate.Power() / truth.Power()));
        }

        Samples.Follow(errors, decibels => Normal.CDF(0, 3, decibels));
    }

    [Test]
    public void New_phases_keep_the_fading_and_give_the_sum_of_what_was_observed()
    {
        var (random, expected, seen) = (new Random(1), new List<Complex>(), new List<Complex>());
        Bench(
            $$"""
            slots: 3
            access_points: {count: 2, antennas: 3, height: 2}
            devices: {count: 5}
            channel: {type: rician, mobility: {}, flight: {}, surface: {position: [4, 4], elements: 4, ap_gain: 0.1, device_gain: 0.1} }
            """,
            (slot, decision) =>
            {
                if (slot.Causes != WakeCauses.None)
                {
                    seen.AddRange([.. slot.UplinkAmplitudes, .. slot.DownlinkAmplitudes]);
                    return;
                }

                var phases = Array.ConvertAll(random.NextVector(4), one => one.Phase);
                decision.SetControl("phases", phases);
                decision.WakeAtSeconds = 0.5;
                foreach (var direction in new[] { "uplink", "downlink" })
                {
                    var (sums, cascade) = (
                        slot.ObservedComplex($"{direction}_direct").ToArray(),
                        slot.ObservedComplex($"{direction}_cascade").ToArray()
                    );
                    foreach (var (place, product) in cascade.Index())
                    {
                        sums[place / 40 * 10 + place % 10] += product * Complex.FromPolarCoordinates(1, phases[place / 10 % 4]);
                    }

                    expected.AddRange(sums);
                }
            }
        );

        Assert.That(seen, Has.Count.EqualTo(180));
        Assert.That(seen.Zip(expected, Complex.Subtract).Power(), Is.LessThan(1e-28 * expected.Power()));
    }

    /// <summary>The access point is 7 m from the surface, with 2 m along x; the device is 5 m from it, with 3 m along −x.</summary>
    [Test]
    public void A_surfaces_hops_follow_the_geometry()
    {
        Complex[] cascade = [];
        Bench(
            $$"""
            access_points: {positions: [[7, 8]], height: 6, antennas: 2}
            devices: {positions: [[2, 1]]}
            channel: {surface: {position: [5, 5], elements: 3, ap_gain: 0.49, device_gain: 0.125, device_path_loss_exponent: 3} }
            """,
            (slot, _) => cascade = [.. slot.ObservedComplex("downlink_cascade")]
        );
        var expected =
            from antenna in Enumerable.Range(0, 2)
            from element in Enumerable.Range(0, 3)
            select Complex.FromPolarCoordinates(Math.Sqrt(1e-5), -Math.PI * (antenna * -2 / 7.0 + element * (2 / 7.0 - 0.6)));

        Assert.That(cascade.Zip(expected, (one, other) => (one / other - 1).Magnitude), Has.Exactly(6).LessThan(1e-12));
    }
}
