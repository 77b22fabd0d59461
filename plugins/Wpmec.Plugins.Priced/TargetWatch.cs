using System.Globalization;

namespace Wpmec.Plugins.Priced;

/// <summary>Tells the user if the second half of a run missed the target. It is the only part that knows the run's length.</summary>
internal sealed class TargetWatch(RunContext context, double targetSeconds)
{
    private double backlogSum;
    private double arrivedSum;

    public void Add(long slot, double arrivedBits, double backlogBits)
    {
        if (slot >= context.Slots / 2)
        {
            (backlogSum, arrivedSum) = (backlogSum + backlogBits, arrivedSum + arrivedBits);
        }

        if (
            slot == context.Slots - 1
            && arrivedSum > 0
            && backlogSum / arrivedSum * context.Network.Timing.SlotSeconds > 1.2 * targetSeconds
        )
        {
            context.Warn(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"latency stayed more than a fifth above the target of {targetSeconds * 1e3:0.######} ms. "
                )
                    + "Unless the run is very short, that target is out of reach or too costly, and a longer target_delay may save much energy."
            );
        }
    }
}
