namespace Wpmec.Plugins.Channels;

/// <summary>
/// Gaussian noise with Clarke's spectrum, by an inverse Fourier transform. It fades in and out as a sine, so blocks that overlap by half keep a steady power.
/// The transform is written out because it takes four links at once.
/// </summary>
internal sealed class DopplerBlock(SeededRandom random)
{
    public const int Length = 2048;
    public const int SamplesPerCycle = 4;
    public const int Cycles = Length / SamplesPerCycle;

    private static readonly (double Sin, double Cos)[] Turns =
    [
        .. Enumerable.Range(0, Length).Select(k => double.SinCosPi((double)k / Length)),
    ];

    // Each frequency from −fD to fD, at its bit-reversed place, with the root of the spectrum's share around it.
    private static readonly (int Place, double Amplitude)[] Bins =
    [
        .. Enumerable
            .Range(-Cycles, 2 * Cycles + 1)
            .Select(k => (Reversed((k + Length) % Length), Math.Sqrt(ShareBelow(k + 0.5) - ShareBelow(k - 0.5)))),
    ];

    private readonly (Lanes Real, Lanes Imaginary)[] values = new (Lanes, Lanes)[Length];
    private readonly double[] noise = new double[2 * Width * Bins.Length];

    /// <summary>Adds a new block for four links.</summary>
    public void AddTo(Span<(Lanes Real, Lanes Imaginary)> grid)
    {
        random.FillNormal(noise);
        Array.Clear(values);
        for (var k = 0; k < Bins.Length; k++)
        {
            var (place, amplitude) = Bins[k];
            values[place] = (Load(noise, 2 * k * Width) * amplitude, Load(noise, (2 * k + 1) * Width) * amplitude);
        }

        Transform();
        for (var k = 0; k < Length; k++)
        {
            grid[k].Real += values[k].Real * Turns[k].Sin;
            grid[k].Imaginary += values[k].Imaginary * Turns[k].Sin;
        }
    }

    private static double ShareBelow(double bin) => Math.Asin(Math.Clamp(bin / Cycles, -1, 1)) / Math.PI;

    private static int Reversed(int index) =>
        Enumerable.Range(0, int.Log2(Length)).Aggregate(0, (reversed, bit) => 2 * reversed + (index >> bit & 1));

    private void Transform()
    {
        for (var half = 1; half < Length; half *= 2)
        {
            var stride = Length / half;
            for (var start = 0; start < Length; start += 2 * half)
            {
                for (var k = 0; k < half; k++)
                {
                    ref var even = ref values[start + k];
                    ref var odd = ref values[start + k + half];
                    var (sin, cos) = Turns[k * stride];
                    var (real, imaginary) = (odd.Real * cos - odd.Imaginary * sin, odd.Real * sin + odd.Imaginary * cos);
                    (odd.Real, odd.Imaginary) = (even.Real - real, even.Imaginary - imaginary);
                    (even.Real, even.Imaginary) = (even.Real + real, even.Imaginary + imaginary);
                }
            }
        }
    }
}
