using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Column = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace Wpmec.Sim.Kernel;

/// <summary>Another sender, as one upload's receiver hears it. One that is inside is on the same access point and the same share of the band.</summary>
internal readonly record struct Heard(int Device, double Watts, bool IsInside);

/// <summary>Weighs an access point's antennas for one upload.</summary>
internal sealed class Combiner(Network network, Complex[] vectors)
{
    // A channel of which zero forcing leaves less than this share of its length cannot be separated, and carries nothing.
    private const double Inseparable = 1e-12;

    // Against channels of length 1, a noise this weak forces zeros to the last bit, and still makes channels that are alike harmless.
    private const double ZeroForcingNoise = 1e-10;

    // Rounding leaves about 1e-32 of a sender's power, so a combiner gains nothing from a noise far below this share, and could overflow.
    private const double LeastNoise = 1e-28;

    /// <summary>Returns the share of the upload's ‖h‖² that the combiner keeps, and the others' power that it lets in.</summary>
    /// <param name="upload">The window.</param>
    /// <param name="others">The other senders.</param>
    /// <param name="leakWatts">Self-interference, which is alike on all antennas as the noise is.</param>
    public (double GainShare, double InterferenceWatts) Combine(in Window upload, List<Heard> others, double leakWatts)
    {
        var (accessPoint, share) = (upload.AccessPoint, upload.Share);
        if (others.Count == 0 || share == 0)
        {
            return (1, share * leakWatts);
        }

        var own = Along(VectorOf(upload.Device, accessPoint));
        var heard = others.ConvertAll(other =>
            (other, Vector: VectorOf(other.Device, accessPoint), Watts: other.Watts * (other.IsInside ? 1 : share))
        );
        var noiseWatts = Math.Max(
            share * (network.AccessPointArray[accessPoint].NoiseWatts + leakWatts),
            heard.Max(one => LeastNoise * one.Watts * one.Vector.ConjugateDotProduct(one.Vector).Real)
        );
        var direction = network.Combining switch
        {
            Combining.Mr => own,
            Combining.Zf => Reject(own, [.. heard.Where(one => one.other.IsInside).Select(one => Along(one.Vector) / ZeroForcingNoise)]),
            _ => Reject(own, heard.ConvertAll(one => one.Vector * Math.Sqrt(one.Watts / noiseWatts))),
        };
        if (network.Combining == Combining.Zf && !(direction.L2Norm() > Inseparable))
        {
            return (0, 0);
        }

        var combiner = Along(direction);
        return (
            Beams.Power(combiner.ConjugateDotProduct(own)),
            share * leakWatts + heard.Sum(one => one.Watts * Beams.Power(combiner.ConjugateDotProduct(one.Vector)))
        );
    }

    /// <summary>The vector with a length of 1, unless it is 0.</summary>
    private static Column Along(Column vector) => vector.L2Norm() is > 0 and var length ? vector / length : vector;

    /// <summary>
    /// (I + Σ g·gᴴ)⁻¹h. It is the top part of what is left of (h, 0) outside the columns (g, e), which stays exact where the others are
    /// so much louder than the noise that the matrix could not be inverted.
    /// </summary>
    private static Column Reject(Column own, List<Column> others)
    {
        if (others.Count == 0)
        {
            return own;
        }

        var columns = Matrix<Complex>.Build.DenseOfColumnVectors(others).Stack(Matrix<Complex>.Build.DenseIdentity(others.Count));
        var (basis, rest) = (columns.QR(QRMethod.Thin).Q, Column.Build.Dense(columns.RowCount));
        own.CopySubVectorTo(rest, 0, 0, own.Count);

        // The second pass removes what rounding has left of the loud ones.
        rest -= basis * basis.ConjugateTransposeThisAndMultiply(rest);
        rest -= basis * basis.ConjugateTransposeThisAndMultiply(rest);
        return rest.SubVector(0, own.Count);
    }

    private Column VectorOf(int device, int accessPoint)
    {
        var channel = new Amplitudes(vectors, network, accessPoint);
        var amplitudes = new Complex[channel.Antennas];
        for (var antenna = 0; antenna < amplitudes.Length; antenna++)
        {
            amplitudes[antenna] = channel.Of(antenna)[device];
        }

        return Column.Build.Dense(amplitudes);
    }
}
