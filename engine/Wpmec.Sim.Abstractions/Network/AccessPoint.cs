namespace Wpmec.Sim;

/// <summary>An access point: a power transmitter, a receiver and an edge server.</summary>
public sealed class AccessPoint
{
    internal AccessPoint() { }

    /// <summary>Where it stands.</summary>
    public Position Position { get; internal init; }

    /// <summary>The highest power of wireless power transfer (PT,max).</summary>
    public double MaxWptWatts { get; internal init; }

    /// <summary>The noise power on its band (σ²), above 0.</summary>
    public double NoiseWatts { get; internal init; }

    /// <summary>The edge server's energy per CPU cycle (η).</summary>
    public double JoulesPerCycle { get; internal init; }

    /// <summary>The edge server's speed; infinity when unlimited.</summary>
    public double CpuHertz { get; internal init; }

    /// <summary>The power with which it sends results.</summary>
    public double DownloadWatts { get; internal init; }

    /// <summary>Whether it may receive during its own WPT.</summary>
    public bool IsFullDuplex { get; internal init; }

    /// <summary>The share of its WPT power that adds to its own noise.</summary>
    public double SelfInterference { get; internal init; }
}
