namespace Wpmec.Sim;

/// <summary>The one random slot at which a run's traces start. It is final once all the run's models are constructed.</summary>
internal sealed class TraceStart(long seed)
{
    private long longestLoop;
    private long? fewestChoices;
    private double? share;

    public long Slot { get; private set; }

    /// <summary>The number of slots from which <see cref="Slot"/> is drawn; 0 if no trace starts at random.</summary>
    public long Choices => fewestChoices ?? longestLoop;

    /// <summary>Narrows the start so that this trace, too, lasts for the run.</summary>
    public void Admit(long traceSlots, long runSlots, bool repeats)
    {
        if (repeats)
        {
            longestLoop = Math.Max(longestLoop, traceSlots);
        }
        else
        {
            fewestChoices = Math.Min(fewestChoices ?? long.MaxValue, traceSlots - runSlots + 1);
        }

        share ??= new SeededRandom(seed, "trace start").NextDouble();
        Slot = (long)(share * Choices);
    }
}
