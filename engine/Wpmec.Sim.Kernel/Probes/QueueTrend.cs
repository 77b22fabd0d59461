namespace Wpmec.Sim.Kernel;

/// <summary>From best to worst, so that a run's verdict is the highest of its queues'.</summary>
internal enum Stability
{
    Stable,
    Unclear,
    Unstable,
}

/// <summary>Judges one queue against its own noise, from its floors: its lowest level in each block of the run's second half.</summary>
internal static class QueueTrend
{
    public const int MostBlocks = 64;

    /// <summary>Also the coarse scale, at which the ripple of a periodic load no longer counts as noise.</summary>
    public const int FewestBlocks = 8;

    // In standard errors. A queue at exactly its capacity is a random walk, whose drift is about 1; a stable one's is far less.
    private const double SureDrift = 4.5;
    private const double DoubtfulDrift = 2;

    // A share of the inflow. An overload above it cannot hide in a queue's rise and noise together.
    private const double NegligibleRise = 0.01;

    // Likewise. A level that creeps more slowly than this may be following a scheduler that is still adapting.
    private const double SlowestGrowth = 0.002;

    // Von Neumann's ratio is 2 for independent levels. A random walk of 64 steps exceeds 1 less than once in a thousand.
    private const double Reverting = 1;

    // Growth that is nearly all in one half of the window is a start-up that fades, or a burst that has just begun.
    private const double LeastShareOfGrowth = 0.25;

    /// <param name="floors">A power of two of them, from <see cref="FewestBlocks"/>.</param>
    /// <param name="earlyInflow">What joined the queue in the first half of the run.</param>
    /// <param name="lateInflow">What joined it in the second.</param>
    /// <param name="lateSlots">The length of the second.</param>
    /// <param name="finalLevel">What it holds at the end.</param>
    public static Stability Judge(ReadOnlySpan<double> floors, double earlyInflow, double lateInflow, long lateSlots, double finalLevel)
    {
        var inflow = earlyInflow + lateInflow;
        var dust = 1e-12 * inflow + 1e-9;

        // A level is also flat where nothing arrives and nothing is served, so a stable queue must have passed its work on.
        var isServed = finalLevel <= Math.Min(lateInflow + NegligibleRise * inflow, inflow / 2) + dust;
        var verdict = JudgeGrowth(floors, earlyInflow, lateInflow, lateSlots, dust);
        return verdict == Stability.Stable && !isServed ? Stability.Unclear : verdict;
    }

    private static Stability JudgeGrowth(ReadOnlySpan<double> floors, double earlyInflow, double lateInflow, long lateSlots, double dust)
    {
        var (rise, lowest) = (0.0, floors[0]);
        Span<double> coarse = stackalloc double[FewestBlocks];
        coarse.Fill(double.PositiveInfinity);
        for (var block = 0; block < floors.Length; block++)
        {
            lowest = Math.Min(lowest, floors[block]);
            rise = Math.Max(rise, floors[block] - lowest);
            ref var merged = ref coarse[block * FewestBlocks / floors.Length];
            merged = Math.Min(merged, floors[block]);
        }

        if (rise <= dust)
        {
            return Stability.Stable;
        }

        var noise = Noise(floors);
        var drift = Math.Max((floors[^1] - floors[0]) / (noise + dust), (coarse[^1] - coarse[0]) / (Noise(coarse) + dust));
        var (early, late) = (coarse[3] - coarse[0], coarse[7] - coarse[4]);
        var isSteady = Math.Min(early, late) > LeastShareOfGrowth * (early + late);

        // A second half that brought more than the first may only have met a long burst.
        var isMaterial = floors[^1] - floors[0] > Math.Max((lateInflow - earlyInflow) / 2, SlowestGrowth * lateInflow);
        var keepsReturning = floors.Length == MostBlocks && VonNeumannRatio(floors) > Reverting;

        // Eight coarse levels line up by chance in one healthy run of a hundred, with 30 queues, however long it is.
        var staysPut = keepsReturning && rise < lateInflow / lateSlots;
        return drift > SureDrift && isSteady && isMaterial ? Stability.Unstable
            : staysPut ? Stability.Stable
            : drift < DoubtfulDrift && (rise + DoubtfulDrift * noise <= NegligibleRise * lateInflow || keepsReturning) ? Stability.Stable
            : Stability.Unclear;
    }

    /// <summary>The standard deviation of the change from the first level to the last, were the steps independent.</summary>
    private static double Noise(ReadOnlySpan<double> levels)
    {
        var steps = levels.Length - 1;
        var (mean, squares) = ((levels[^1] - levels[0]) / steps, 0.0);
        for (var k = 0; k < steps; k++)
        {
            squares += Math.Pow(levels[k + 1] - levels[k] - mean, 2);
        }

        return Math.Sqrt(squares / (steps - 1) * steps);
    }

    private static double VonNeumannRatio(ReadOnlySpan<double> levels)
    {
        var (mean, steps, spread) = (0.0, 0.0, 0.0);
        foreach (var level in levels)
        {
            mean += level / levels.Length;
        }

        for (var k = 0; k < levels.Length; k++)
        {
            steps += k > 0 ? Math.Pow(levels[k] - levels[k - 1], 2) : 0;
            spread += Math.Pow(levels[k] - mean, 2);
        }

        return steps / spread;
    }
}
