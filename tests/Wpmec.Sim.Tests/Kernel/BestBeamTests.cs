using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Wpmec.Sim.Tests;

/// <summary>The routine that is written out for speed, against the library's decomposition.</summary>
internal sealed class BestBeamTests : AntennaBench
{
    [Test]
    public void It_has_the_top_eigenvalue_and_vector(
        [Values(1, 2, 4, 9, 40)] int devices,
        [Values(1, 4, 16)] int antennas,
        [Values(1e-3, 1e-30)] double gain
    )
    {
        var random = new Random(33);
        Compare(devices, antennas, gain, _ => random.NextVector(antennas), () => random.Next(4) == 0 ? 0 : random.LogUniform(1e-3, 1e3));
    }

    /// <summary>The rows of a Fourier matrix are orthogonal and equally long, so the weights are the eigenvalues.</summary>
    [Test]
    public void Equal_or_close_eigenvalues_do_no_harm([Values(3, 6)] int devices, [Values(0, 1e-15, 1e-9, 1e-4)] double gap)
    {
        var random = new Random(34);
        Compare(
            devices,
            antennas: 6,
            gain: 1e-6,
            device =>
                Enumerable.Range(0, 6).Select(m => Complex.FromPolarCoordinates(1, Math.Tau * m * device / 6)).Times(random.NextTurn()),
            () => 1 + gap * random.Next(3)
        );
    }

    [TestCase(2, 0, 1)]
    [TestCase(5, 0, 1)]
    [TestCase(2, 1, 0)]
    [TestCase(5, 1, 0)]
    public void Where_nothing_can_be_gained_any_beam_of_length_one_serves(int devices, double weight, double amplitude) =>
        Compare(devices, antennas: 3, gain: 1e-6, _ => [amplitude, amplitude, 0], () => weight);

    [TestCase(new[] { 1.0 }, 3, "weights needs a value for each of the 2 devices, and has 1")]
    [TestCase(new[] { 1, -1.0 }, 3, "finite and at least 0")]
    [TestCase(new[] { 1, double.NaN }, 3, "finite and at least 0")]
    [TestCase(new[] { 1, double.PositiveInfinity }, 3, "finite and at least 0")]
    [TestCase(new[] { 1, 1.0 }, 2, "beam needs a value for each of the 3 antennas, and has 2")]
    public void It_says_what_is_wrong_with_its_arguments(double[] weights, int antennas, string message) =>
        Assert.That(Refused(slot => Physics.BestBeam(slot, 0, weights, new Complex[antennas])), Does.Contain(message));

    [TestCase(4, 2, "Each beam needs a weight for each of the 3 antennas, and there are 4 weights")]
    [TestCase(0, 2, "there are 0 weights")]
    [TestCase(3, 1, "gains needs a value for each of the 2 devices, and has 1")]
    public void So_does_the_formula_of_the_gains(int weights, int devices, string message) =>
        Assert.That(Refused(slot => Physics.BeamGains(slot, 0, new Complex[weights], new double[devices])), Does.Contain(message));

    private string Refused(Action<Slot> call) =>
        Failure(() => Bench($"access_points: {{antennas: 3}}\ndevices: {{count: 2}}", (slot, _) => call(slot)));

    private void Compare(int devices, int antennas, double gain, Func<int, Complex[]> vectorOf, Func<double> weight) =>
        Bench(
            $"slots: 6\naccess_points: [{{count: 1, antennas: 2}}, {{count: 1, antennas: {antennas}}}]\ndevices: {{count: {devices}}}",
            (slot, _) =>
            {
                var (weights, beam, gains) = (
                    Enumerable.Range(0, devices).Select(_ => weight()).ToArray(),
                    new Complex[antennas],
                    new double[devices]
                );
                var rows = Matrix<Complex>.Build.DenseOfRowArrays(
                    weights.Select((y, i) => slot.DownlinkOf(i, 1).Times(Math.Sqrt(y / gain)))
                );
                var matrix = rows.ConjugateTransposeThisAndMultiply(rows);
                var top = matrix.Evd(Symmetricity.Hermitian).EigenValues.Max(value => value.Real);

                var found = Physics.BestBeam(slot, 1, weights, beam);
                Physics.BeamGains(slot, 1, beam, gains);
                var vector = MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.DenseOfArray(beam);

                Near([found / gain, weights.Zip(gains, (y, one) => y * one).Sum() / gain, beam.Power()], [top, top, 1], 1e-12);
                Assert.That((matrix * vector - top * vector).L2Norm(), Is.AtMost(1e-12 * top));
            },
            (_, device, accessPoint) => accessPoint == 0 ? [1, 1] : vectorOf(device).Times(Math.Sqrt(gain))
        );
}
