namespace Wpmec.Sim;

/// <summary>Listens to a run, and adds numbers of its own to the results. An instance serves one run, and cannot change it.</summary>
public interface IMetric
{
    /// <summary>Called at the end of each measured slot. Both arguments are reused, so copy what you keep.</summary>
    /// <param name="slot">The state at the slot's end. What it gives "since the previous call" covers the whole slot.</param>
    /// <param name="outcome">What each device did in the slot.</param>
    void Observe(Slot slot, SlotOutcome outcome);

    /// <summary>The same for each slot of the warm-up, for a metric that must know what happened before.</summary>
    void WarmUp(Slot slot, SlotOutcome outcome) { }

    /// <summary>
    /// Called once, after the last slot. Each number becomes a column, and NaN stands for no value.
    /// A name has letters, digits and underscores, and an ending such as <c>_s</c> or <c>_j</c> gives its unit.
    /// </summary>
    IReadOnlyDictionary<string, double> Result();
}
