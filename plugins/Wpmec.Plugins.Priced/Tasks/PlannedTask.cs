namespace Wpmec.Plugins.Priced;

/// <summary>A waiting task, and what the slot's plan makes of it.</summary>
internal sealed class PlannedTask
{
    public WaitingTask Seen { get; set; }

    /// <summary>The bits that are still to be planned for.</summary>
    public double Bits { get; set; }

    public double Cycles => Bits * Seen.CyclesPerBit;

    /// <summary>The time until its deadline.</summary>
    public double SecondsLeft { get; set; }

    /// <summary>The part of that time in which a CPU can run.</summary>
    public double CpuSeconds { get; set; }

    /// <summary>What it costs if the CPU does not take it: its later upload, or else its drop.</summary>
    public double CostElsewhere { get; set; }

    /// <summary>Whether that is its drop.</summary>
    public bool WouldBeDropped { get; set; }

    public bool IsOnCpu { get; set; }

    /// <summary>Its stretch of the CPU's plan.</summary>
    public int Stretch { get; set; }

    /// <summary>What it saves to be rid of it now, for each of its bits.</summary>
    public double WorthPerBit { get; set; }
}
