using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Wpmec.Sim.Kernel;

internal static class ModelOutput
{
    /// <summary>The index of the first value that is negative, infinite or NaN, or -1.</summary>
    public static int FirstInvalid(ReadOnlySpan<double> values)
    {
        // Read as unsigned integers, all three lie above the largest finite double, so one maximum screens the lot.
        var highest = Vector256<uint>.Zero;
        foreach (var lanes in MemoryMarshal.Cast<double, Vector256<uint>>(values))
        {
            highest = Vector256.Max(highest, lanes);
        }

        var isSuspect = Vector256.GreaterThanOrEqualAny(highest.AsUInt64(), Splat(double.PositiveInfinity).AsUInt64());
        for (var i = isSuspect ? 0 : values.Length / Width * Width; i < values.Length; i++)
        {
            if (!(values[i] >= 0 && values[i] < double.PositiveInfinity))
            {
                return i;
            }
        }

        return -1;
    }
}
