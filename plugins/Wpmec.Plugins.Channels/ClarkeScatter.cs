namespace Wpmec.Plugins.Channels;

/// <summary>
/// Clarke's scattered amplitude: a Gaussian process in continuous time with the correlation J0(2π·fD·t). It is made on a grid of its own,
/// in overlapping blocks from <see cref="DopplerBlock"/>, and each draw interpolates that grid.
/// A sum of a few dozen sinusoids would be cheaper, but its total power is fixed, so a peak is followed by gains that are some percent too low.
/// </summary>
internal sealed class ClarkeScatter(int links, double cyclesPerDraw, SeededRandom random)
{
    private const int Taps = 12;
    private const int Half = DopplerBlock.Length / 2;

    // Four links each: the last samples before this stretch, the stretch, and the half block that waits for its overlap.
    private readonly (Lanes Real, Lanes Imaginary)[][] grids =
    [
        .. Enumerable.Range(0, links / Width).Select(_ => new (Lanes, Lanes)[Taps + DopplerBlock.Length]),
    ];
    private readonly DopplerBlock block = new(random);
    private readonly double[] weights = new double[Taps];
    private long stretch = -2;
    private long draws;

    /// <summary>Writes the next draw's real parts and then its imaginary parts, each with variance 1.</summary>
    public void Draw(double[] scatter)
    {
        var position = Taps + draws++ * cyclesPerDraw * DopplerBlock.SamplesPerCycle;
        var sample = (long)position;
        for (; stretch < sample / Half; stretch++)
        {
            Advance();
        }

        SetWeights(position - sample);
        for (var four = 0; four < grids.Length; four++)
        {
            var (real, imaginary) = (Lanes.Zero, Lanes.Zero);
            var near = grids[four].AsSpan((int)(sample % Half), Taps);
            for (var k = 0; k < Taps; k++)
            {
                (real, imaginary) = (real + near[k].Real * weights[k], imaginary + near[k].Imaginary * weights[k]);
            }

            Store(scatter, four * Width, real);
            Store(scatter, links + four * Width, imaginary);
        }
    }

    private void Advance()
    {
        foreach (var grid in grids)
        {
            grid.AsSpan(Half).CopyTo(grid);
            grid.AsSpan(Taps + Half).Clear();
            block.AddTo(grid.AsSpan(Taps));
        }
    }

    /// <summary>A sinc under a window much like Kaiser's. The spectrum fills only half of the grid's band, so few taps are enough.</summary>
    private void SetWeights(double fraction)
    {
        const int Reach = Taps / 2;
        for (var k = 0; k < Taps; k++)
        {
            var x = k - (Reach - 1) - fraction;
            var window = Math.Exp(Reach * Math.PI / 2 * (Math.Sqrt(1 - x * x / (Reach * Reach)) - 1));
            weights[k] = x == 0 ? 1 : window * double.SinPi(x) / (Math.PI * x);
        }
    }
}
