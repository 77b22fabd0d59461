namespace Wpmec.Plugins.Channels;

/// <param name="KFactor">Line-of-sight power over scattered power.</param>
/// <param name="Correlation">Of the scattered amplitude, from one slot to the next.</param>
internal sealed record Fading(double KFactor, double Correlation);

/// <summary>The power |√(K/(K+1)) + √(1/(K+1))·s|² of many links, where s ← ρs + √(1 − ρ²)·w and s, w are CN(0, 1).</summary>
internal sealed class FadingProcess(Fading fading, int links, SeededRandom random)
{
    // Exponential draws come eight at a time, and a remainder costs as much as many of those.
    private readonly double[] powers = new double[(links + 7) / 8 * 8];

    // The real parts of s, then the imaginary parts, each with variance 1.
    private double[]? scatter;
    private double[] noise = [];

    /// <summary>The next slot's powers, padded.</summary>
    public double[] Draw()
    {
        if (fading is { KFactor: 0, Correlation: 0 })
        {
            random.FillExponential(powers);
            return powers;
        }

        var kept = scatter is null ? 0 : fading.Correlation;
        if (scatter is null)
        {
            scatter = new double[2 * powers.Length];
            noise = new double[scatter.Length];
        }

        random.FillNormal(noise);
        var renewed = Math.Sqrt(1 - kept * kept);
        for (var i = 0; i < scatter.Length; i += Width)
        {
            Store(scatter, i, Load(scatter, i) * kept + Load(noise, i) * renewed);
        }

        var direct = Splat(Math.Sqrt(fading.KFactor / (fading.KFactor + 1)));
        var spread = Math.Sqrt(0.5 / (fading.KFactor + 1));
        for (var i = 0; i < powers.Length; i += Width)
        {
            var (real, imaginary) = (direct + Load(scatter, i) * spread, Load(scatter, scatter.Length / 2 + i) * spread);
            Store(powers, i, real * real + imaginary * imaginary);
        }

        return powers;
    }
}
