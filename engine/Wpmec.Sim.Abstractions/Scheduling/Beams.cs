using System.Numerics;

namespace Wpmec.Sim;

/// <summary>The vectors from one access point to all devices, as they lie in a slot.</summary>
internal readonly ref struct Amplitudes(ReadOnlySpan<Complex> all, Network network, int accessPoint)
{
    private readonly ReadOnlySpan<Complex> all = all;

    public int Devices { get; } = network.DeviceArray.Length;

    public int Antennas { get; } = network.AccessPointArray[accessPoint].Antennas;

    /// <summary>A value per device.</summary>
    public ReadOnlySpan<Complex> Of(int antenna) => all.Slice((antenna * network.AccessPointArray.Length + accessPoint) * Devices, Devices);
}

/// <summary>Energy beams: what they deliver, and the best one.</summary>
internal static class Beams
{
    // Each round squares the ratio of the two highest eigenvalues. After this many, they differ by rounding alone.
    private const int MostSquarings = 56;
    private const int MostOnStack = 512;

    public static double Power(Complex amplitude) => amplitude.Real * amplitude.Real + amplitude.Imaginary * amplitude.Imaginary;

    /// <summary>Writes Σ|hᵀw|² for each device.</summary>
    public static void Gains(Amplitudes channel, ReadOnlySpan<Complex> beams, Span<double> gains)
    {
        var sums = channel.Devices <= MostOnStack ? stackalloc Complex[channel.Devices] : new Complex[channel.Devices];
        gains.Clear();
        for (; !beams.IsEmpty; beams = beams[channel.Antennas..])
        {
            sums.Clear();
            for (var antenna = 0; antenna < channel.Antennas; antenna++)
            {
                var amplitudes = channel.Of(antenna);
                for (var i = 0; i < sums.Length; i++)
                {
                    sums[i] += amplitudes[i] * beams[antenna];
                }
            }

            for (var i = 0; i < sums.Length; i++)
            {
                gains[i] += Power(sums[i]);
            }
        }
    }

    /// <summary>
    /// Writes the top eigenvector of Σ y·h̄hᵀ, and returns its eigenvalue. It is written out because a library's full decomposition
    /// takes several times as long as the rest of a slot.
    /// </summary>
    public static double Best(Amplitudes channel, ReadOnlySpan<double> weights, Span<Complex> beam)
    {
        // With X = √y·hᵀ as rows, XᴴX and XXᴴ have the same top eigenvalue, so the smaller of the two is enough.
        var (devices, antennas) = (channel.Devices, channel.Antennas);
        var (size, depth) = (Math.Min(devices, antennas), Math.Max(devices, antennas));
        var length = size * depth + 2 * size * size;
        var room = length <= MostOnStack ? stackalloc Complex[length] : new Complex[length];
        var rows = room[..(size * depth)];
        for (var antenna = 0; antenna < antennas; antenna++)
        {
            var amplitudes = channel.Of(antenna);
            for (var i = 0; i < devices; i++)
            {
                var entry = amplitudes[i] * Math.Sqrt(weights[i]);
                rows[antennas <= devices ? antenna * devices + i : i * antennas + antenna] =
                    antennas <= devices ? Complex.Conjugate(entry) : entry;
            }
        }

        var top = TopOfGram(rows, size, room.Slice(size * depth, size * size), room[^(size * size)..]);
        for (var antenna = 0; antenna < antennas; antenna++)
        {
            beam[antenna] = antennas <= devices ? top[antenna] : Complex.Zero;
            for (var i = 0; antennas > devices && i < devices; i++)
            {
                beam[antenna] += Complex.Conjugate(rows[i * antennas + antenna]) * top[i];
            }
        }

        Normalise(beam[..antennas]);
        var gains = devices <= MostOnStack ? stackalloc double[devices] : new double[devices];
        Gains(channel, beam[..antennas], gains);
        var eigenvalue = 0.0;
        for (var i = 0; i < devices; i++)
        {
            eigenvalue += weights[i] * gains[i];
        }

        return eigenvalue;
    }

    /// <summary>A multiple of the top eigenvector of RRᴴ. Squaring that matrix again and again leaves only this vector in its columns.</summary>
    private static Span<Complex> TopOfGram(ReadOnlySpan<Complex> rows, int size, Span<Complex> matrix, Span<Complex> next)
    {
        var trace = Gram(rows, size, matrix);
        for (var round = 0; round < MostSquarings && trace > 0; round++)
        {
            foreach (ref var entry in matrix)
            {
                entry = new Complex(entry.Real / trace, entry.Imaginary / trace);
            }

            // One less this is about twice the ratio of the two highest eigenvalues, which this round has squared again.
            trace = Gram(matrix, size, next);
            next.CopyTo(matrix);
            if (trace > 1 - 1e-7)
            {
                break;
            }
        }

        var strongest = 0;
        for (var k = 1; k < size; k++)
        {
            strongest = matrix[k * size + k].Real > matrix[strongest * size + strongest].Real ? k : strongest;
        }

        for (var k = 0; k < size; k++)
        {
            next[k] = matrix[k * size + strongest];
        }

        return next[..size];
    }

    /// <summary>Writes RRᴴ, and returns its trace.</summary>
    private static double Gram(ReadOnlySpan<Complex> rows, int size, Span<Complex> product)
    {
        var (depth, trace) = (rows.Length / size, 0.0);
        for (var a = 0; a < size; a++)
        {
            var left = rows.Slice(a * depth, depth);
            for (var b = 0; b <= a; b++)
            {
                var right = rows.Slice(b * depth, depth);
                var (real, imaginary) = (0.0, 0.0);
                for (var k = 0; k < left.Length; k++)
                {
                    real += left[k].Real * right[k].Real + left[k].Imaginary * right[k].Imaginary;
                    imaginary += left[k].Imaginary * right[k].Real - left[k].Real * right[k].Imaginary;
                }

                (product[b * size + a], product[a * size + b]) = (new Complex(real, -imaginary), new Complex(real, imaginary));
            }

            trace += product[a * size + a].Real;
        }

        return trace;
    }

    /// <summary>Where no beam delivers anything, the first antenna sends alone.</summary>
    private static void Normalise(Span<Complex> beam)
    {
        var power = 0.0;
        foreach (var weight in beam)
        {
            power += Power(weight);
        }

        for (var k = 0; k < beam.Length; k++)
        {
            beam[k] =
                power > 1e-300 ? beam[k] * (1 / Math.Sqrt(power))
                : k == 0 ? Complex.One
                : Complex.Zero;
        }
    }
}
