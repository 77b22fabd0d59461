namespace Wpmec.Plugins.Channels;

/// <param name="KFactor">Line-of-sight power over scattered power.</param>
/// <param name="Correlation">Of the scattered amplitude, from one draw to the next, in a first-order process.</param>
/// <param name="CyclesPerDraw">If above 0, the amplitude is a <see cref="ClarkeScatter"/> instead, and this is fD times the time between draws.</param>
internal sealed record Fading(double KFactor, double Correlation, double CyclesPerDraw = 0);

/// <summary>The power |√(K/(K+1)) + √(1/(K+1))·s|² of many links, where the scatter s is CN(0, 1).</summary>
internal sealed class FadingProcess(Fading fading, int links, SeededRandom random)
{
    // Exponential draws come eight at a time, and a remainder costs as much as many of those.
    private readonly double[] powers = new double[(links + 7) / 8 * 8];
    private double[]? scatter;
    private double[] noise = [];
    private ClarkeScatter? clarke;

    /// <summary>The next slot's powers, padded.</summary>
    public double[] Draw()
    {
        if (fading is { KFactor: 0, Correlation: 0, CyclesPerDraw: 0 })
        {
            random.FillExponential(powers);
            return powers;
        }

        var parts = DrawScatter();
        var direct = Splat(Math.Sqrt(fading.KFactor / (fading.KFactor + 1)));
        var spread = Math.Sqrt(0.5 / (fading.KFactor + 1));
        for (var i = 0; i < powers.Length; i += Width)
        {
            var (real, imaginary) = (direct + Load(parts, i) * spread, Load(parts, parts.Length / 2 + i) * spread);
            Store(powers, i, real * real + imaginary * imaginary);
        }

        return powers;
    }

    /// <summary>The next s of each link: the real parts in the first half and the imaginary parts in the second, each with variance 1.</summary>
    public double[] DrawScatter()
    {
        var kept = scatter is null ? 0 : fading.Correlation;
        scatter ??= new double[2 * powers.Length];
        if (fading.CyclesPerDraw > 0)
        {
            (clarke ??= new ClarkeScatter(powers.Length, fading.CyclesPerDraw, random)).Draw(scatter);
        }
        else
        {
            Renew(scatter, kept);
        }

        return scatter;
    }

    /// <summary>s ← ρs + √(1 − ρ²)·w, with w from CN(0, 1).</summary>
    private void Renew(double[] amplitudes, double kept)
    {
        noise = noise.Length > 0 ? noise : new double[amplitudes.Length];
        random.FillNormal(noise);
        var renewed = Math.Sqrt(1 - kept * kept);
        for (var i = 0; i < amplitudes.Length; i += Width)
        {
            Store(amplitudes, i, Load(amplitudes, i) * kept + Load(noise, i) * renewed);
        }
    }
}
