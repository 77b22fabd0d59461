namespace Wpmec.Sim;

/// <summary>What happened in a slot. Every span has a value per device.</summary>
public sealed class SlotOutcome
{
    internal SlotOutcome(int deviceCount) =>
        (Local, Offloaded, Delivered, Harvested, Spent) = (
            new double[deviceCount],
            new double[deviceCount],
            new double[deviceCount],
            new double[deviceCount],
            new double[deviceCount]
        );

    /// <summary>The bits that the device computed itself.</summary>
    public ReadOnlySpan<double> LocalBits => Local;

    /// <summary>The bits that it uploaded.</summary>
    public ReadOnlySpan<double> OffloadedBits => Offloaded;

    /// <summary>The uploaded bits whose result came back.</summary>
    public ReadOnlySpan<double> DeliveredBits => Delivered;

    /// <summary>The energy that it harvested, with what a full battery could not take.</summary>
    public ReadOnlySpan<double> HarvestedJoules => Harvested;

    /// <summary>The energy that it spent.</summary>
    public ReadOnlySpan<double> SpentJoules => Spent;

    internal double[] Local { get; }

    internal double[] Offloaded { get; }

    internal double[] Delivered { get; }

    internal double[] Harvested { get; }

    internal double[] Spent { get; }
}
