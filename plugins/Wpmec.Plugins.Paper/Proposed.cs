namespace Wpmec.Plugins.Paper;

[Model("proposed", "The online algorithm of He et al.: drift plus penalty, with a matching for uploads and place-holder backlogs.")]
public sealed class Proposed : IScheduler
{
    private readonly ProposedOptions options;
    private readonly DevicePlan plan;
    private readonly Offloading offloading;
    private readonly double marginBits;
    private readonly double[] placeholderBits;
    private readonly double[] queueBits;
    private readonly double[] meanQueueBits;

    public Proposed(ProposedOptions options, RunContext context)
    {
        this.options = options;
        plan = new DevicePlan(options, context.Network);
        offloading = new Offloading(options, context.Network, plan);
        marginBits = options.Margin == 0 ? 0 : options.Margin * Math.Log(options.V) * Math.Log(options.V);
        placeholderBits = context.Publish("placeholder_bits");
        queueBits = Padded(placeholderBits.Length);
        meanQueueBits = Padded(placeholderBits.Length);
    }

    public void Decide(Slot slot, Decision decision)
    {
        if (options.Placeholders)
        {
            AddPlaceholders(slot.BacklogBits);
        }

        plan.Weigh(slot, options.Placeholders ? queueBits : slot.BacklogBits, options.CapToBacklog ? CpuLimit.Backlog : CpuLimit.Hardware);
        plan.ChooseFrequencies(decision.CpuHertz);
        offloading.Decide(slot, decision, wptAlwaysWins: false);
    }

    /// <summary>Algorithm 3: this slot sees Q + q, and the next slot's q follows from it.</summary>
    private void AddPlaceholders(ReadOnlySpan<double> backlog)
    {
        var rate = options.LearningRate;
        var placeholders = placeholderBits.AsSpan();
        for (var i = 0; i < backlog.Length; i += Width)
        {
            var queue = Load(backlog, i) + Load(placeholders, i);
            var mean = Load(meanQueueBits, i) * (1 - rate) + queue * rate;
            Store(queueBits, i, queue);
            Store(meanQueueBits, i, mean);
            Store(placeholders, i, Max(mean - Splat(marginBits), Lanes.Zero));
        }
    }
}
