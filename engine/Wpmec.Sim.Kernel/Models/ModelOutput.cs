using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Wpmec.Sim.Kernel;

/// <summary>Holds what the models give to their contract.</summary>
internal static class ModelOutput
{
    public delegate void SlotDraw(long slot, Span<double> values);

    /// <summary>Asks a model for an amount for each of its devices.</summary>
    public static void Draw(
        string model,
        SlotDraw draw,
        long slot,
        int[] devices,
        Span<double> values,
        Func<double, FormattableString> told
    )
    {
        values.Clear();
        try
        {
            draw(slot, values);
        }
        catch (Exception exception) when (RunFailedException.IsFailure(exception))
        {
            throw RunFailedException.Threw(model, slot, exception);
        }

        if (FirstInvalid(values) is >= 0 and var invalid)
        {
            throw RunFailedException.Broke(
                model,
                slot,
                $"device {devices[invalid]}: {told(values[invalid])} must be finite and at least 0"
            );
        }
    }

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
