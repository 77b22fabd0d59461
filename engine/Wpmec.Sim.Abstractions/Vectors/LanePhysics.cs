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

    /// <summary>The payload rate, given the bandwidth net of overhead (W/v) and the signal-to-noise ratio.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes BitsPerSecond(Lanes netBandwidth, Lanes signalToNoise) => netBandwidth * (1 / Ln2) * Log(Lanes.One + signalToNoise);
}
