using System.Runtime.CompilerServices;

namespace Wpmec.Sim.Vectors;

/// <summary>The physics formulas, four devices at a time. The public scalar forms call these.</summary>
internal static class LanePhysics
{
    public const double Ln2 = 0.6931471805599453;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes CpuJoules(Lanes coefficient, Lanes hertz, double seconds) => coefficient * hertz * hertz * hertz * seconds;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes LocalBits(Lanes cyclesPerBit, Lanes hertz, double seconds) => hertz * seconds / cyclesPerBit;

    /// <summary>The wanted frequency, lowered where the energy does not pay for it. Comparing cubes spares most roots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes AffordableHertz(Lanes wanted, Lanes coefficient, Lanes joules, double seconds)
    {
        var tooCostly = Above(CpuJoules(coefficient, wanted, seconds), joules);
        return Any(tooCostly) ? Where(tooCostly, Cbrt(joules / (coefficient * seconds)), wanted) : wanted;
    }

    /// <summary>
    /// The lower of a limit and the positive root of cubic·f³ + square·f² = constant, which splits a battery between CPU and radio.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes CubicRoot(Lanes cubic, Lanes square, Lanes constant, Lanes limit, Lanes wanted)
    {
        var falling = wanted & Above((cubic * limit + square) * limit * limit, constant);
        if (!Any(falling))
        {
            return limit;
        }

        // The left side is convex and rising, so Newton's method falls to the root from any upper bound.
        var root = Where(falling, Min(limit, Sqrt(constant / square)), limit);
        while (Any(falling))
        {
            var step = ((cubic * root + square) * root * root - constant) / ((cubic * root * 3 + square * 2) * root);
            root -= Only(falling & Positive(step), step);
            falling &= Above(step, root * 1e-8);
        }

        return root;
    }

    /// <summary>The payload rate, given the bandwidth net of overhead (W/v) and the signal-to-noise ratio.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes BitsPerSecond(Lanes netBandwidth, Lanes signalToNoise) => netBandwidth * (1 / Ln2) * Log(Lanes.One + signalToNoise);
}
