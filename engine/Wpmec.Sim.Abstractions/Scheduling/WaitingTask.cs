namespace Wpmec.Sim;

/// <summary>A task that has bits at its device.</summary>
public readonly struct WaitingTask
{
    /// <summary>The bits that are neither computed nor sent.</summary>
    public double Bits { get; internal init; }

    /// <summary>The time since it arrived; 0 in its first slot.</summary>
    public double AgeSeconds { get; internal init; }

    /// <summary>Whether the device's CPU has computed some of it.</summary>
    public bool IsBegunLocally { get; internal init; }

    /// <summary>The access point to which some of it was last sent, or null.</summary>
    public int? AccessPoint { get; internal init; }
}
