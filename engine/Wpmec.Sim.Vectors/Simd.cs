using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Wpmec.Sim.Vectors;

/// <summary>
/// Arithmetic on four doubles at a time. The width is fixed and every operation is exactly rounded,
/// so results have the same bits whichever vector instructions a processor has. The runtime's own vector
/// exponential and sine are avoided: their last bit changes when the compiler optimises them in mid-run.
/// </summary>
internal static class Simd
{
    public const int Width = 4;

    public const ulong OneBits = 0x3FF0000000000000,
        RootHalfBits = 0x3FE6A09E667F3BCD,
        MantissaBits = 0x000FFFFFFFFFFFFF,
        TwoToThe52Bits = 0x4330000000000000;

    private static ReadOnlySpan<double> Reciprocals =>
        [
            0,
            1,
            1.0 / 2,
            1.0 / 3,
            1.0 / 4,
            1.0 / 5,
            1.0 / 6,
            1.0 / 7,
            1.0 / 8,
            1.0 / 9,
            1.0 / 10,
            1.0 / 11,
            1.0 / 12,
            1.0 / 13,
            1.0 / 14,
            1.0 / 15,
            1.0 / 16,
            1.0 / 17,
            1.0 / 18,
            1.0 / 19,
            1.0 / 20,
            1.0 / 21,
        ];

    /// <summary>An array with room for whole vectors.</summary>
    public static double[] Padded(int count) => new double[(count + Width - 1) / Width * Width];

    /// <summary>One property of every item as a padded array. The padding repeats the last value, so it divides safely.</summary>
    public static double[] Column<T>(IReadOnlyList<T> items, Func<T, double> property)
    {
        var column = Padded(items.Count);
        for (var i = 0; i < column.Length; i++)
        {
            column[i] = property(items[Math.Min(i, items.Count - 1)]);
        }

        return column;
    }

    /// <summary>Four values of a padded array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Load(double[] padded, int start) =>
        Vector256.LoadUnsafe(ref Unsafe.Subtract(ref padded[(nuint)(uint)start + (Width - 1)], Width - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double[] padded, int start, Lanes lanes) =>
        lanes.StoreUnsafe(ref Unsafe.Subtract(ref padded[(nuint)(uint)start + (Width - 1)], Width - 1));

    /// <summary>Four values from <paramref name="start"/>, with zeros past the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Load(ReadOnlySpan<double> values, int start) =>
        (ulong)(uint)start + Width <= (uint)values.Length
            ? Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(values), (uint)start)
            : Vector256.Create(
                values[start],
                start + 1 < values.Length ? values[start + 1] : 0,
                start + 2 < values.Length ? values[start + 2] : 0,
                0
            );

    /// <summary>Writes the lanes that fit from <paramref name="start"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Span<double> values, int start, Lanes lanes)
    {
        if ((ulong)(uint)start + Width <= (uint)values.Length)
        {
            lanes.StoreUnsafe(ref MemoryMarshal.GetReference(values), (uint)start);
            return;
        }

        values[start] = lanes[0];
        if (start + 1 < values.Length)
        {
            values[start + 1] = lanes[1];
        }

        if (start + 2 < values.Length)
        {
            values[start + 2] = lanes[2];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Splat(double value) => Vector256.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Min(Lanes a, Lanes b) => Vector256.MinNative(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Max(Lanes a, Lanes b) => Vector256.MaxNative(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Sqrt(Lanes a) => Vector256.Sqrt(a);

    /// <summary>a·b + c, rounded once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes MultiplyAdd(Lanes a, Lanes b, Lanes c) =>
        Fma.IsSupported || !Sse2.IsSupported ? Vector256.FusedMultiplyAdd(a, b, c) : WithoutFma.MultiplyAdd(a, b, c);

    /// <summary>A mask of the lanes where a &gt; b. Like <see cref="AtMost"/>, it is false for NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Above(Lanes a, Lanes b) => Vector256.GreaterThan(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes AtMost(Lanes a, Lanes b) => Vector256.LessThanOrEqual(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Positive(Lanes a) => Vector256.GreaterThan(a, Lanes.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Where(Lanes mask, Lanes then, Lanes otherwise) => Vector256.ConditionalSelect(mask, then, otherwise);

    /// <summary>The value where the mask is set, and zero elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Only(Lanes mask, Lanes value) => mask & value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(Lanes mask) => mask.ExtractMostSignificantBits() != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool All(Lanes mask) => mask.ExtractMostSignificantBits() == (1 << Width) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Lanes a)
    {
        var halves = a.GetLower() + a.GetUpper();
        return halves[0] + halves[1];
    }

    /// <summary>The sum of a padded array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(double[] padded)
    {
        var sum = Lanes.Zero;
        foreach (var lanes in MemoryMarshal.Cast<double, Lanes>(padded.AsSpan()))
        {
            sum += lanes;
        }

        return Sum(sum);
    }

    /// <summary>The lowest lane, in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Least(Lanes a)
    {
        if (!Vector256.IsHardwareAccelerated)
        {
            // With 128-bit vectors, as on ARM64, the runtime shuffles four lanes one by one.
            var half = Vector128.MinNative(a.GetLower(), a.GetUpper());
            half = Vector128.MinNative(half, Vector128.Shuffle(half, Vector128.Create(1L, 0)));
            return Vector256.Create(half, half);
        }

        a = Min(a, Vector256.Shuffle(a, Vector256.Create(2L, 3, 0, 1)));
        return Min(a, Vector256.Shuffle(a, Vector256.Create(1L, 0, 3, 2)));
    }

    /// <summary>The natural logarithm of positive, normal numbers, to a few units in the last place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Log(Lanes x) => Fma.IsSupported || !Sse2.IsSupported ? FusedLog(x) : WithoutFma.Log(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes FusedLog(Lanes x)
    {
        // x = 2^e · m with m in [√½, √2), and ln m = 2 artanh s with s = (m − 1)/(m + 1).
        var shifted = x.AsUInt64() + Vector256.Create(OneBits - RootHalfBits);
        var exponent = ((shifted >>> 52) | Vector256.Create(TwoToThe52Bits)).AsDouble() - Splat((1L << 52) + 1023.0);
        var m = ((shifted & Vector256.Create(MantissaBits)) + Vector256.Create(RootHalfBits)).AsDouble();
        var s = (m - Lanes.One) / (m + Lanes.One);
        var z = s * s;
        var z2 = z * z;
        var even = MultiplyAdd(
            z2,
            MultiplyAdd(z2, MultiplyAdd(z2, MultiplyAdd(z2, Splat(2.0 / 19), Splat(2.0 / 15)), Splat(2.0 / 11)), Splat(2.0 / 7)),
            Splat(2.0 / 3)
        );
        var odd = MultiplyAdd(z2, MultiplyAdd(z2, MultiplyAdd(z2, Splat(2.0 / 17), Splat(2.0 / 13)), Splat(2.0 / 9)), Splat(2.0 / 5));
        return MultiplyAdd(s * z, MultiplyAdd(z, odd, even), MultiplyAdd(exponent, Splat(0.6931471805599453), s + s));
    }

    /// <summary>e to the power of numbers up to 700, to a few units in the last place. Below −700 it is that of −700.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Exp(Lanes x)
    {
        // x = k·ln 2 + r. Adding 1.5·2⁵² rounds k and leaves it in the low bits; ln 2 comes in two parts, for precision.
        const double Rounder = 1.5 * (1L << 52);
        x = Max(x, Splat(-700));
        var rounded = MultiplyAdd(x, Splat(1.4426950408889634), Splat(Rounder));
        var k = rounded - Splat(Rounder);
        var r = MultiplyAdd(k, Splat(-2.3190468138462996e-17), MultiplyAdd(k, Splat(-0.6931471805599453), x));
        var sum = Lanes.One;
        for (var term = 13; term > 0; term--)
        {
            sum = MultiplyAdd(r * Reciprocals[term], sum, Lanes.One);
        }

        return (sum.AsUInt64() + (rounded.AsUInt64() << 52)).AsDouble();
    }

    /// <summary>The sine and cosine of angles from −π to π, to about 1e-15.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Lanes Sine, Lanes Cosine) SinCos(Lanes angle)
    {
        // Taylor's series for half the angle, which is then doubled.
        var half = angle * 0.5;
        var (minusSquare, sine, cosine) = (-half * half, Lanes.One, Lanes.One);
        for (var term = 20; term > 0; term -= 2)
        {
            sine = MultiplyAdd(minusSquare * (Reciprocals[term] * Reciprocals[term + 1]), sine, Lanes.One);
            cosine = MultiplyAdd(minusSquare * (Reciprocals[term - 1] * Reciprocals[term]), cosine, Lanes.One);
        }

        sine *= half;
        return (sine * cosine * 2, (cosine - sine) * (cosine + sine));
    }

    /// <summary>The cube root of numbers from 0 to 1e200, to about one unit in the last place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Cbrt(Lanes x)
    {
        // A third of the bit pattern is within 4%; two Halley steps and one of Newton's finish it.
        var third = x.AsUInt64() >>> 2;
        third += third >>> 2;
        third += third >>> 4;
        third += third >>> 8;
        third += third >>> 16;
        var root = (third + Vector256.Create(0x2A9F7893782DA1CEUL)).AsDouble();
        var cube = root * root * root;
        root *= (cube + x + x) / (cube + cube + x);
        cube = root * root * root;
        root *= (cube + x + x) / (cube + cube + x);
        root += (x / (root * root) - root) * (1.0 / 3);
        return Only(Positive(x), root);
    }
}
