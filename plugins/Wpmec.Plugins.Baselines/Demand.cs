namespace Wpmec.Plugins.Baselines;

/// <summary>What a device's deadlines ask of it when a decision takes effect, and what it then has.</summary>
/// <param name="Hertz">The lowest steady frequency that meets them all.</param>
/// <param name="First">The first task that can still be worked on.</param>
/// <param name="FirstDue">When that is due, from the start of this slot.</param>
/// <param name="IsLone">Whether that task is the only one that can still be worked on.</param>
internal readonly record struct Demand(double Hertz, WaitingTask First, double FirstDue, bool IsLone)
{
    /// <summary>What the CPU computes of that task during the decision delay.</summary>
    public double HeadStartBits { get; init; }

    /// <summary>How long the CPU can work until the last deadline.</summary>
    public double UsefulSeconds { get; init; } = double.PositiveInfinity;

    public double BacklogBits { get; init; }

    public double Joules { get; init; }

    /// <summary>The bits that the first deadline waits for.</summary>
    public double FirstBits => double.IsFinite(FirstDue) ? First.Bits - HeadStartBits : 0;

    public double FirstCycles => FirstBits * First.CyclesPerBit;

    /// <summary>The backlog's cycles per bit over the device's.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>The order in which the tasks are to be placed; null if they are served by age.</summary>
    public List<WaitingTask>? Order { get; init; }

    /// <summary>The access point to which some of the first task has been sent, or null.</summary>
    public int? FirstSentTo => First.IsBegun ? First.AccessPoint : null;
}

internal interface IDemandReader
{
    /// <param name="slot">What the scheduler sees.</param>
    /// <param name="index">The device.</param>
    /// <param name="meanwhile">What its CPU does until the decision takes effect.</param>
    Demand Read(Slot slot, int index, (double Hertz, double Seconds) meanwhile);
}
