namespace Wpmec.Plugins.Traces;

/// <summary>Finds the step of a trace that a run's draw replays.</summary>
internal sealed class Playhead
{
    public const string RandomStartHelp = "Starts each run at a slot that its seed chooses. All traces and logs with this share that slot.";

    private readonly RunContext context;
    private readonly bool? startsAtRandom;
    private readonly long steps;
    private readonly int stepsPerSlot;

    public Playhead(TraceOptions options, bool? startsAtRandom, RunContext context, long steps, int stepsPerSlot = 1)
    {
        (this.context, this.startsAtRandom, this.steps, this.stepsPerSlot) = (context, startsAtRandom, steps, stepsPerSlot);
        if (startsAtRandom == true)
        {
            context.TraceStart.Admit(Math.Max(1, steps / stepsPerSlot), context.Slots, options.Repeats);
            if (!options.Repeats && steps / stepsPerSlot == context.Slots)
            {
                context.Warn("random_start has no slot to choose, as the run takes the whole trace; lower slots, or set repeat: true");
            }
        }
    }

    public long At(long draw) => Since(draw) % steps;

    /// <summary>Counts on through the rounds of a trace that repeats.</summary>
    public long Since(long draw)
    {
        if (draw == 0 && startsAtRandom is null && context.TraceStart.Choices > 1)
        {
            context.Warn("it starts at slot 0 and another trace at random; set random_start to true to align them, or to false");
        }

        return draw + (startsAtRandom == true ? context.TraceStart.Slot * stepsPerSlot : 0);
    }
}
