namespace Wpmec.Plugins.Baselines;

internal static class Rising
{
    /// <summary>Where a rising function reaches a value, from below, or else the nearer end. The ends are above 0.</summary>
    public static double Reach(Func<double, double> rising, double value, double low, double high, double precision = 1e-12)
    {
        if (rising(high) <= value)
        {
            return high;
        }

        while (high > low * (1 + precision))
        {
            var middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = rising(middle) <= value ? (middle, high) : (low, middle);
        }

        return low;
    }
}
