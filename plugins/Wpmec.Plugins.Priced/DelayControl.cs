namespace Wpmec.Plugins.Priced;

/// <summary>Finds the backlog to aim for, in slots' worth of load, at which the network's latency comes out at the target.</summary>
internal sealed class DelayControl(double targetSlots)
{
    private const double Memory = 200;
    private const double Gain = 1.0 / 1000;

    // Aiming below an empty queue asks for prices that carry more than the load, which is how bursts are cleared sooner.
    private const double Least = -10;

    private double meanArrivedBits;
    private double correction;

    public double WantedBacklogSlots => targetSlots + correction;

    public void Update(Slot slot)
    {
        Lanes backlog = default,
            arrived = default;
        for (var i = 0; i < slot.BacklogBits.Length; i += Width)
        {
            backlog += Load(slot.BacklogBits, i);
            arrived += Load(slot.ArrivedBits, i);
        }

        meanArrivedBits += (Sum(arrived) - meanArrivedBits) / Math.Clamp(slot.Index, 1, Memory);
        if (meanArrivedBits > 0)
        {
            var error = Math.Max(targetSlots - Sum(backlog) / meanArrivedBits, -targetSlots);
            correction = Math.Clamp(correction + Gain * error, Least - targetSlots, 0.5 * targetSlots);
        }
    }
}
