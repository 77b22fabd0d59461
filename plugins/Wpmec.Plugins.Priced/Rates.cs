namespace Wpmec.Plugins.Priced;

/// <summary>Scalar arithmetic for rates and times. It goes through the vectors' functions, whose results are the same on every machine.</summary>
internal static class Rates
{
    public const double Ln2 = 0.6931471805599453;

    public static double Ln(double value) => Log(Splat(value))[0];

    /// <summary>e to a power, kept finite and above 0.</summary>
    public static double Grown(double nepers) => Exp(Splat(Math.Clamp(nepers, -200, 200)))[0];

    public static double Power(double value, double exponent) => Grown(exponent * Ln(value));

    /// <summary>How much of some time from a slot's start lies in the window that each slot opens after its decision delay.</summary>
    public static double UsableSeconds(Timing timing, double seconds, double window)
    {
        var slots = Math.Floor(Math.Max(0, seconds) / timing.SlotSeconds + 1e-9);
        return double.IsPositiveInfinity(seconds)
            ? seconds
            : slots * window + Math.Clamp(seconds - slots * timing.SlotSeconds - timing.DecisionDelaySeconds, 0, window);
    }

    /// <summary>
    /// The n = ln(1 + SNR) at which a bit is cheapest if the band costs a rent, given in units of the noise over the gain.
    /// It solves eⁿ·(n − 1) + 1 = rent to within a tenth, up to an SNR of 40 dB.
    /// </summary>
    public static double NepersAtRent(double rent) => Ln(1 + Math.Sqrt(rent)) / Ln2;
}
