using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace Wpmec.Sim.Tests;

internal sealed class CombinerTests : AntennaBench
{
    private static readonly string[] Combiners = ["mmse", "mr", "zf"];

    [Test]
    public void Rates_are_those_of_the_direct_formula(
        [Values("tdma", "fdma", "noma", "sdma")] string access,
        [ValueSource(nameof(Combiners))] string combining
    )
    {
        var cells = new Cells(new Random(30), access, loudest: 1e4);
        var run = Play(cells, combining);

        for (var slot = 0; slot < Cells.Slots; slot++)
        {
            var expected = cells.Uploads[slot].Select(upload => cells.Bits(slot, upload, combining));
            Near(cells.Uploads[slot].Select(upload => run.Bits[slot].Offloaded[upload.Device]), expected, 1e-8, $"slot {slot}");
        }
    }

    [Test]
    public void Mmse_is_never_below_mr_or_zf([Values("fdma", "noma", "sdma")] string access, [Values(1, 1e8, 1e20)] double loudest)
    {
        var cells = new Cells(new Random(31), access, loudest);
        var bits = Array.ConvertAll(Combiners, combining => Play(cells, combining).Bits.SelectMany(slot => slot.Offloaded).ToList());

        foreach (var other in bits[1..])
        {
            Assert.That(bits[0].Zip(other, (best, rate) => best - rate * (1 - 1e-9)), Is.All.AtLeast(-1e-14).And.Some.GreaterThan(1e-6));
        }
    }

    /// <summary>Device 0 has the vector (1, j, 0), and each has a signal as strong as the noise for a length of 1.</summary>
    [TestCase(1e-3, "parallel", "apart", "0 0 1")]
    [TestCase(1e-3, "zero", "apart", "2 0 1")]
    [TestCase(1e-3, "half", "half", "1 0 0")]
    [TestCase(1e-3, "half", "across", "0 0 0")]
    [TestCase(1e-3, "half", "apart", "1 0.5 1")]
    [TestCase(0, "half", "apart", "1 0 1")] // An open window counts even at 0 W.
    public void Zero_forcing_carries_nothing_on_a_channel_that_it_cannot_separate(
        double secondWatts,
        string second,
        string third,
        string sinrs
    )
    {
        Complex[] Named(string name) =>
            name switch
            {
                "own" => [1, Complex.ImaginaryOne, 0],
                "parallel" => Named("own").Times(new(0.3, -0.7)),
                "half" => [1, 0, 0],
                "across" => [0, 1, 0],
                "apart" => [0, 0, 1],
                _ => [0, 0, 0],
            };
        var run = Together("zf", [1e-3, secondWatts, 1e-3], (_, device, _) => Named(new[] { "own", second, third }[device]).Times(1e-3));

        Assert.That(Sinrs(run), Is.EqualTo(sinrs.Split(' ').Select(Number)).Within(1e-12));
    }

    [Test]
    public void Channels_of_zero_carry_nothing([ValueSource(nameof(Combiners))] string combining) =>
        Assert.That(Sinrs(Together(combining, [1, 1, 1], (_, _, _) => [0, 0, 0])), Is.All.Zero);

    /// <summary>Device 0 has half of its gain of 2e-6 apart from the two loud ones, which are apart from each other in part.</summary>
    [Test]
    public void A_weak_sender_is_heard_beside_enormous_ones(
        [Values("mmse", "zf")] string combining,
        [Values(1e12, 1e30, 1e300)] double watts
    )
    {
        Complex[][] vectors =
        [
            [1, 1, 0],
            [0, 1, 0],
            [0, 1, Complex.ImaginaryOne],
        ];
        var sinrs = Sinrs(Together(combining, [1e-3, watts, watts], (_, device, _) => vectors[device].Times(1e-3)));

        // Beyond a ratio of 1e20, what rounding leaves of a loud sender is louder than the noise.
        Assert.That(sinrs[0], Is.InRange(watts > 1e12 ? 0 : 1 - 1e-9, 1 + 1e-9));
        Assert.That(sinrs[1..], Is.All.InRange(1e14, 2e3 * watts));
    }

    [Test]
    public void The_zero_forcing_limit_counts_the_uploads_of_one_instant_and_access_point([Values("sdma", "noma")] string access)
    {
        Observed Play(double start, int accessPoint) =>
            Bench(
                $"network: {{access: {access}, combining: zf}}\naccess_points: {{count: 2, antennas: 2}}\ndevices: {{count: 3}}",
                (_, decision) =>
                {
                    decision.UploadWindows.Add(new(0, 0, 0, 1) { StartSeconds = 0 });
                    decision.UploadWindows.Add(new(1, 0, 1, 0.5) { StartSeconds = 0 });
                    decision.UploadWindows.Add(new(2, accessPoint, 1, 0.5) { StartSeconds = start });
                }
            );

        Assert.That(new[] { Play(0.5, 0), Play(0.4, 1) }.Select(run => run.Bits[0].Offloaded[2]), Is.All.Positive);
        Assert.That(Failure(() => Play(0.4, 0)), Does.Contain("AP 0 has 3 uploads at 0.4 s, but zero forcing separates at most"));
    }

    [Test]
    [Category("Slow")]
    public void A_rate_margin_of_zero_loses_nothing(
        [Values("noma", "sdma")] string access,
        [ValueSource(nameof(Combiners))] string combining,
        [Values] bool sharesBand
    )
    {
        var random = new Random(32);
        var cells = new Cells(random, access, loudest: 1e3);
        foreach (var uploads in cells.Uploads)
        {
            uploads.Select(one => one with { Seconds = random.NextDouble() }).ToArray().CopyTo(uploads, 0);
        }

        var run = Play(cells, combining, $"shared_band: {sharesBand}, rate_margin: 0 dB");

        Assert.That(run["lost_bits"], Is.Zero);
        Assert.That(run["offloaded_bits"], Is.GreaterThan(Cells.Slots));
    }

    private Observed Together(string combining, double[] watts, VectorOfPair vectors) =>
        Bench(
            $$"""
            network: {access: sdma, combining: {{combining}} }
            access_points: {antennas: 3}
            devices: {count: 3, max_offload_power: 1e300, battery_capacity: 1e301}
            """,
            (_, decision) => watts.Index().ToList().ForEach(one => decision.Upload(one.Index, 0, one.Item, 1)),
            vectors
        );

    private Observed Play(Cells cells, string combining, string network = "shared_band: true") =>
        Bench(
            $$"""
            slots: {{Cells.Slots}}
            network: {access: {{cells.Access}}, combining: {{combining}}, {{network}} }
            access_points:
              - {count: 1, antennas: 4, noise_power: 1e-9, duplex: full, self_interference: 1e-9}
              - {count: 1, antennas: 2, noise_power: 3e-9}
            devices: {count: 6}
            """,
            (slot, decision) =>
            {
                decision.WptWindows.Add(new(0, 2, 1) { StartSeconds = 0 });
                cells.Uploads[slot.Index].ToList().ForEach(decision.UploadWindows.Add);
            },
            (draw, device, accessPoint) => cells.Vectors[draw][2 * device + accessPoint]
        );

    /// <summary>Random uploads to two access points, of four and of two antennas, that both have 3 nW of noise and self-interference.</summary>
    private sealed class Cells(Random random, string access, double loudest)
    {
        public const int Slots = 40;

        public string Access => access;

        public Complex[][][] Vectors { get; } =
            Each(Slots, _ =>
                Each(12, pair => random.NextVector(pair % 2 == 0 ? 4 : 2).Times(Math.Sqrt(3e-9 * random.LogUniform(0.1, loudest))))
            );

        public UploadWindow[][] Uploads { get; } =
            Each(Slots, _ =>
                Each(6, device => new UploadWindow(device, device / 4, random.LogUniform(0.1, 1), 1) { StartSeconds = 0 })
                    .Select(one => one with { Share = access == "fdma" ? random.LogUniform(0.05, 0.25) : null })
                    .Where(one => one.Device % 4 == 0 || (access != "tdma" && random.Next(4) > 0))
                    .OrderBy(_ => random.Next())
                    .ToArray()
            );

        public double Bits(int slot, UploadWindow own, string combining)
        {
            Column Of(UploadWindow upload) => Column.Build.DenseOfArray(Vectors[slot][2 * upload.Device + own.AccessPoint]);
            var (channel, share) = (Of(own), own.Share ?? 1);
            var identity = Matrix<Complex>.Build.DenseIdentity(channel.Count);
            Matrix<Complex> Sum(IEnumerable<UploadWindow> uploads) =>
                uploads.Aggregate(0 * identity, (sum, one) => sum + one.Watts * Of(one).OuterProduct(Of(one).Conjugate()));

            var others = access == "noma" ? Uploads[slot].SkipWhile(one => one != own) : Uploads[slot];
            var inside = others.Where(one => access is "noma" or "sdma" && one != own && one.AccessPoint == own.AccessPoint).ToList();
            var covariance = share * (3e-9 * identity + Sum(Uploads[slot].Where(one => one.AccessPoint != own.AccessPoint))) + Sum(inside);
            var combiner = combining == "mmse" ? covariance.Inverse() * channel : channel;
            if (combining == "zf" && inside.Count > 0)
            {
                var span = Matrix<Complex>.Build.DenseOfColumnVectors(inside.Select(Of));
                combiner -= span * span.ConjugateTransposeThisAndMultiply(span).Inverse() * span.ConjugateTransposeThisAndMultiply(channel);
            }

            var signal = own.Watts * Math.Pow(combiner.ConjugateDotProduct(channel).Magnitude, 2);
            return share * Math.Log2(1 + signal / combiner.ConjugateDotProduct(covariance * combiner).Real);
        }

        private static T[] Each<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];
    }
}
