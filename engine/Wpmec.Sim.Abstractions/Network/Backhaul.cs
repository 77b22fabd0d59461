namespace Wpmec.Sim;

/// <summary>An access point's link to the cloud and to the other servers. It sends one job at a time, first in first out.</summary>
public sealed class Backhaul
{
    internal Backhaul() { }

    /// <summary>Its rate; infinity when unlimited.</summary>
    public double BitsPerSecond { get; internal init; }

    /// <summary>The time that a job takes on its way there once it is sent, and its result on the way back.</summary>
    public double LatencySeconds { get; internal init; }

    /// <summary>What it costs to send a bit of a job.</summary>
    public double JoulesPerBit { get; internal init; }
}
