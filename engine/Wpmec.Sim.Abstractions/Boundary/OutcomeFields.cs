namespace Wpmec.Sim.Boundary;

/// <summary>What a metric is told of a slot, beside the observed fields.</summary>
internal static class OutcomeFields
{
    public static readonly Field<Slot>[] All =
    [
        Of("local_bits", "bit", "The work that the device computed itself in the slot.", outcome => outcome.Local),
        Of("offloaded_bits", "bit", "The work that it uploaded.", outcome => outcome.Offloaded),
        Of("delivered_bits", "bit", "The uploaded work whose result came back.", outcome => outcome.Delivered),
        Of("harvested_j", "J", "The energy that it harvested, with what a full battery could not take.", outcome => outcome.Harvested),
        Of("spent_j", "J", "The energy that it spent.", outcome => outcome.Spent),
    ];

    private static Field<Slot> Of(string name, string unit, string meaning, Func<SlotOutcome, double[]> column) =>
        new(name, unit, meaning) { Shape = [Dimension.Device], Storage = slot => column(slot.Outcome) };
}
